// The sets of votes among which a cell is judged, and the windows that each is summed over.
import type { VoteGrid, Votes } from './votes.js';
import type { Window } from './windows.js';

/** A small window locates a region, and a large one finds a faint bias in a noisy texture. */
const WINDOWS: Window[] = [
  { radius: 1, net: 3, agreement: 0.65, significance: 2.2 },
  { radius: 2, net: 5, agreement: 0.45, significance: 3 },
  { radius: 4, net: 7, agreement: 0.3, significance: 4 },
  { radius: 8, net: 12, agreement: 0.18, significance: 5 },
  { radius: 16, net: 20, agreement: 0.12, significance: 6 },
  { radius: Infinity, net: 4, agreement: 0.08, significance: 4.5 },
];
/** For the steep cells alone. A stamp has few of those, but they agree well. */
const STEEP_WINDOWS: Window[] = [
  { radius: 1, net: 1.8, agreement: 0.7, significance: 1.9 },
  { radius: 3, net: 2.5, agreement: 0.55, significance: 2.4 },
  { radius: 8, net: 4, agreement: 0.45, significance: 3 },
  { radius: 24, net: 5, agreement: 0.35, significance: 3.5 },
  { radius: Infinity, net: 5, agreement: 0.25, significance: 4 },
];
/** For the cells whose vote is strong and exact, as at the corners of bricks. */
const EXACT_WINDOWS: Window[] = [2, 4, 6, 9, 13].map((radius) => ({
  radius,
  net: 4,
  agreement: 0.75,
  significance: 2.6,
}));
const EXACT = { vote: 0.55, agreement: 0.8, amplitude: 0.02 };
/** The amplitude from which a cell is steep: at least `least`, and `relative` to the typical one. */
const STEEP = { least: 0.04, relative: 1.5 };

/** The votes of some cells, and none for the rest. */
function only({ values, weights }: Votes, isKept: (cell: number) => boolean): Votes {
  const ifKept = (value: number, cell: number) => (isKept(cell) ? value : 0);
  return { values: values.map(ifKept), weights: weights.map(ifKept) };
}

/**
 * The steep cells, the exact ones, and then all, which would outnumber those.
 *
 * @param doubt How much of a cell's ribs counts against its agreement, unless its vote is exact.
 */
export function subsetsOf(
  { amplitudes, ribs }: VoteGrid,
  votes: Votes,
  doubt: number,
): [Votes, Window[]][] {
  const { values, weights } = votes;
  let sum = 0;
  let total = 0;
  values.forEach((value, cell) => {
    sum += Math.abs(value) * amplitudes[cell];
    total += Math.abs(value);
  });
  const least = Math.max(STEEP.least, (STEEP.relative * sum) / (total || 1));
  const isExact = (cell: number) =>
    amplitudes[cell] > EXACT.amplitude &&
    Math.abs(values[cell]) >= Math.max(EXACT.vote, EXACT.agreement * weights[cell]);
  const doubted = weights.map(
    (weight, cell) => weight + doubt * ribs[cell] * (1 - Math.abs(values[cell]) / (weight || 1)),
  );
  return [
    [only(votes, (cell) => amplitudes[cell] > least), STEEP_WINDOWS],
    [only(votes, isExact), EXACT_WINDOWS],
    [{ values, weights: doubted }, WINDOWS],
  ];
}
