// A seeded watershed on a map's green channel. It grows texels that are known to need a flip, and
// texels that are known not to, until they meet where green crosses zero and a flip leaves no seam.

export const FLIP = -1;
export const KEEP = 1;

export type Visit = (neighbour: number, texel: number) => void;

/** Visits a texel's four neighbours, in a map of `count` texels. */
export function forNeighbours(texel: number, width: number, count: number, visit: Visit): void {
  if (texel % width > 0) visit(texel - 1, texel);
  if (texel % width < width - 1) visit(texel + 1, texel);
  if (texel >= width) visit(texel - width, texel);
  if (texel + width < count) visit(texel + width, texel);
}

/** How much the step between two values of green grows if one of them is flipped: 0 to 254. */
export const seamCost = (a: number, b: number) => Math.max(0, Math.abs(a + b) - Math.abs(a - b));

/** Turns every 0 in `labels` into `FLIP` or `KEEP`, growing first across the costliest edges. */
export function watershed(labels: Int8Array, green: Int8Array, width: number): void {
  // A queue for each cost. An entry is a texel, complemented if it is to be flipped.
  const queues = Array.from({ length: 255 }, () => ({ entries: [] as number[], head: 0 }));
  const offered = new Int16Array(labels.length).fill(-1);
  let top = 0;
  const offer: Visit = (neighbour, texel) => {
    const cost = seamCost(green[texel], green[neighbour]);
    if (labels[neighbour] !== 0 || cost <= offered[neighbour]) return;
    offered[neighbour] = cost;
    queues[cost].entries.push(labels[texel] === FLIP ? ~neighbour : neighbour);
    top = Math.max(top, cost);
  };
  labels.forEach((label, texel) => label && forNeighbours(texel, width, labels.length, offer));
  while (top >= 0) {
    const queue = queues[top];
    if (queue.head === queue.entries.length) {
      queue.head = queue.entries.length = 0;
      top--;
      continue;
    }
    const entry = queue.entries[queue.head++];
    const texel = entry < 0 ? ~entry : entry;
    if (labels[texel] !== 0) continue;
    labels[texel] = entry < 0 ? FLIP : KEEP;
    forNeighbours(texel, width, labels.length, offer);
  }
}
