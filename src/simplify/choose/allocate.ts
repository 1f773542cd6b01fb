// Shares bytes among the parts of a file. Errors of independent causes add as squares, and bytes add, so
// the best file takes from each part the option at which a byte buys the same amount of error.

export interface Option {
  bytes: number;
  /** What it adds to the square of the lit difference. */
  error: number;
}

/** Lower is better. */
export type Cost = (total: Option) => number;

/** The options that no other beats in both bytes and error, the smallest first. */
export function paretoFront<T extends Option>(options: T[]): T[] {
  let least = Infinity;
  return options
    .toSorted((a, b) => a.bytes - b.bytes || a.error - b.error)
    .filter(({ error }) => error < least && (least = error) < Infinity);
}

const gain = (from: Option, to: Option) => (from.error - to.error) / (to.bytes - from.bytes);

function convexHull<T extends Option>(front: T[]): T[] {
  const hull: T[] = [];
  for (const option of front) {
    for (
      let n = hull.length;
      n > 1 && gain(hull[n - 2], hull[n - 1]) <= gain(hull[n - 1], option);
      n--
    )
      hull.pop();
    hull.push(option);
  }
  return hull;
}

export const sumOf = (options: Option[]): Option => ({
  bytes: options.reduce((sum, { bytes }) => sum + bytes, 0),
  error: options.reduce((sum, { error }) => sum + error, 0),
});

/** One option of each list. It climbs all their convex hulls by gain, and then tries single changes. */
export function allocate<Lists extends Option[][]>(lists: [...Lists], cost: Cost) {
  const fronts = lists.map(paretoFront);
  const hulls = fronts.map(convexHull);
  const steps = hulls
    .flatMap((hull, list) =>
      hull.slice(1).map((option, i) => ({ list, option, gain: gain(hull[i], option) })),
    )
    .sort((a, b) => b.gain - a.gain);
  const climbed = hulls.map(([smallest]) => smallest);
  let best = [...climbed];
  let least = cost(sumOf(best));
  function consider(choice: Option[]): boolean {
    const own = cost(sumOf(choice));
    if (!(own < least)) return false;
    best = [...choice];
    least = own;
    return true;
  }
  for (const { list, option } of steps) {
    climbed[list] = option;
    consider(climbed);
  }
  for (let improved = true; improved;) {
    const start = best;
    const changes = fronts.flatMap((front, list) =>
      front.map((option) => consider(start.with(list, option))),
    );
    improved = changes.includes(true);
  }
  return best as { [List in keyof Lists]: Lists[List][number] };
}
