// Which way green points at each cell of a map, where the votes around it are one-sided.
import type { VoteGrid, Votes } from './votes.js';
import { WindowSums, type Window } from './windows.js';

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
/** For the cells with a strong and exact vote alone, such as the corners of bricks. */
const EXACT_WINDOWS: Window[] = [2, 4, 6, 9, 13].map((radius) => ({
  radius,
  net: 4,
  agreement: 0.75,
  significance: 2.6,
}));
const EXACT = { vote: 0.55, agreement: 0.8 };
/** The amplitude from which a cell is steep: at least `least`, and `relative` to the typical one. */
const STEEP = { least: 0.04, relative: 1.5 };
/**
 * How much of a cell's ribs counts against its window's agreement, unless its vote is exact. Over a coarse, curved mesh they have
 * a little curl of their own, which leans either way.
 */
const DOUBT = 0.08;
/** Relief with less agreement than this is partly noise, which looks the same when flipped. */
const FULL_AGREEMENT = 0.5;
/** Such relief is not marked for repair below this amplitude, since compression can reverse it. */
const FAINT = 0.02;

export type Side = 'right' | 'flipped';

/** The evidence for one convention. */
export interface Support {
  votes: number;
  /** Those from windows of full agreement. */
  sure: number;
  /** The votes times the area and amplitude of their relief: how much it shows. */
  relief: number;
}

/** The verdicts at one loop size. */
export interface Verdicts {
  grid: VoteGrid;
  votes: Votes;
  /** For each cell: 1 if green is as expected, −1 if it is flipped, and 0 if that is unclear. */
  signs: Int8Array;
  right: Support;
  flipped: Support;
}

/** The votes of some cells, and none for the rest. */
function only({ values, weights }: Votes, isKept: (cell: number) => boolean): Votes {
  const ifKept = (value: number, cell: number) => (isKept(cell) ? value : 0);
  return { values: values.map(ifKept), weights: weights.map(ifKept) };
}

/** The sets of votes that a cell is judged among, in turn. The rest would outnumber the first two. */
function subsetsOf(
  { amplitudes, ribs }: VoteGrid,
  votes: Votes,
  doubt: number,
): [Votes, Window[]][] {
  const { values, weights } = votes;
  let [sum, total] = [0, 0];
  values.forEach((value, cell) => {
    sum += Math.abs(value) * amplitudes[cell];
    total += Math.abs(value);
  });
  const least = Math.max(STEEP.least, (STEEP.relative * sum) / (total || 1));
  const isExact = (cell: number) =>
    amplitudes[cell] > FAINT &&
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

/** @param expected 1 for green up, or −1. */
export function verdictsOf(
  grid: VoteGrid,
  votes: Votes,
  expected: number,
  doubt = DOUBT,
): Verdicts {
  const subsets = subsetsOf(grid, votes, doubt).map(([subset, windows]) => ({
    values: subset.values,
    sums: new WindowSums(grid, subset),
    windows,
  }));
  const signs = new Int8Array(votes.values.length);
  const [right, flipped] = [0, 1].map(() => ({ votes: 0, sure: 0, relief: 0 }));
  votes.values.forEach((value, cell) => {
    let agreement = 0;
    const subset = subsets.find(
      ({ values, sums, windows }) =>
        values[cell] && (agreement = sums.agreementAround(cell, windows)),
    );
    if (!subset) return;
    const sign = Math.sign(agreement);
    const support = sign === expected ? right : flipped;
    const vote = sign * value;
    support.votes += vote;
    const certainty = Math.min(1, Math.abs(agreement) / FULL_AGREEMENT);
    if (certainty === 1) support.sure += vote;
    if (vote < 0) return;
    support.relief += vote * certainty * grid.amplitudes[cell] * grid.loopSize ** 2;
    if (sign !== expected && certainty < 1 && grid.amplitudes[cell] < FAINT) return;
    // A large window may reach over a region's border, so the cell's neighbours must agree.
    if (sign * subset.sums.netBeside(cell) > 0) signs[cell] = sign * expected;
  });
  return { grid, votes, signs, right, flipped };
}

/** The sums over all loop sizes. */
export function totalSupport(levels: Verdicts[], side: Side): Support {
  const sum = (term: keyof Support) => levels.reduce((to, level) => to + level[side][term], 0);
  return { votes: sum('votes'), sure: sum('sure'), relief: sum('relief') };
}

/** The flipped part of the relief that has a verdict. */
export function flippedShare(levels: Verdicts[]): number {
  const [right, flipped] = [totalSupport(levels, 'right'), totalSupport(levels, 'flipped')];
  return flipped.relief / (flipped.relief + right.relief || 1);
}
