// Which way green points at each cell of a map, where the votes around it are one-sided.
import { subsetsOf } from './subsets.js';
import type { VoteGrid, Votes } from './votes.js';
import { WindowSums } from './windows.js';

/** Ribs over a coarse, curved mesh have a little curl of their own, which leans either way. */
const DOUBT = 0.08;
/** Relief with less agreement than this is partly noise, which looks the same when flipped. */
const FULL_AGREEMENT = 0.5;
/** Such relief is not marked for repair below this amplitude, since compression can reverse it. */
const FAINT = 0.02;
/** The net vote of a cell and its neighbours from which it is marked. */
const MIN_BESIDE = 0.7;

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
    if (sign * subset.sums.netBeside(cell) > MIN_BESIDE) signs[cell] = sign * expected;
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
  const right = totalSupport(levels, 'right');
  const flipped = totalSupport(levels, 'flipped');
  return flipped.relief / (flipped.relief + right.relief || 1);
}

/** The loop size with the most votes for a flipped green. */
export const mostFlipped = (levels: Verdicts[]): Verdicts =>
  levels.reduce((a, b) => (b.flipped.votes > a.flipped.votes ? b : a));
