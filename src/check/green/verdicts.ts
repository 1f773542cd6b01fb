// Which way green points at each cell of a map, where the votes around it are one-sided.
import type { VoteGrid, Votes } from './votes.js';

/**
 * The squares of cells that votes are summed over, until one is clear. A small one locates a stamp,
 * and a large one finds a faint bias in a noisy texture. `net` is the sum of the votes, `agreement`
 * that over their weight, and `significance` that in standard deviations of random votes.
 */
const WINDOWS = [
  { radius: 1, net: 3, agreement: 0.65, significance: 2.2 },
  { radius: 2, net: 5, agreement: 0.45, significance: 3 },
  { radius: 4, net: 7, agreement: 0.3, significance: 4 },
  { radius: 8, net: 12, agreement: 0.18, significance: 5 },
  { radius: 16, net: 20, agreement: 0.12, significance: 6 },
  { radius: Infinity, net: 4, agreement: 0.08, significance: 4.5 },
];
/** A cell of this amplitude counts half in a window, so that dither cannot hide a logo. */
const HALF_AMPLITUDE = 0.05;
/** Relief with less agreement than this is partly noise, which looks the same when flipped. */
const FULL_AGREEMENT = 0.5;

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

const [NET, WEIGHTED, SQUARES, WEIGHT, PER_CELL] = [0, 1, 2, 3, 4];

/** Summed-area tables of a grid's votes. All but `NET` are weighted by amplitude. */
class WindowSums {
  readonly #sums = new Float64Array(PER_CELL);
  readonly #table: Float64Array;
  readonly #grid: VoteGrid;

  constructor(grid: VoteGrid, { values, weights }: Votes) {
    const { columns, rows, amplitudes } = grid;
    const stride = (columns + 1) * PER_CELL;
    const table = (this.#table = new Float64Array(stride * (rows + 1)));
    const sums = this.#sums;
    this.#grid = grid;
    for (let y = 0, cell = 0; y < rows; y++) {
      sums.fill(0);
      for (let x = 0, at = (y + 1) * stride + PER_CELL; x < columns; x++, cell++) {
        const emphasis = amplitudes[cell] / (amplitudes[cell] + HALF_AMPLITUDE);
        sums[NET] += values[cell];
        sums[WEIGHTED] += emphasis * values[cell];
        sums[SQUARES] += (emphasis * values[cell]) ** 2;
        sums[WEIGHT] += emphasis * weights[cell];
        for (let i = 0; i < PER_CELL; i++, at++) table[at] = table[at - stride] + sums[i];
      }
    }
  }

  /** The result is overwritten by the next call. */
  around(cell: number, radius: number): Float64Array {
    const [{ columns, rows }, table] = [this.#grid, this.#table];
    const x = cell % columns;
    const y = (cell - x) / columns;
    const left = Math.max(0, x - radius) * PER_CELL;
    const right = Math.min(columns, x + radius + 1) * PER_CELL;
    const top = Math.max(0, y - radius) * (columns + 1) * PER_CELL;
    const bottom = Math.min(rows, y + radius + 1) * (columns + 1) * PER_CELL;
    for (let i = 0; i < PER_CELL; i++) {
      this.#sums[i] =
        table[bottom + right + i] -
        table[bottom + left + i] -
        table[top + right + i] +
        table[top + left + i];
    }
    return this.#sums;
  }
}

/** The agreement of the smallest clear window around a cell, positive for green up, or else 0. */
function agreementAround(windows: WindowSums, cell: number): number {
  for (const { radius, net, agreement, significance } of WINDOWS) {
    const sums = windows.around(cell, radius);
    const lead = Math.abs(sums[WEIGHTED]);
    const isClear =
      Math.sign(sums[WEIGHTED]) * sums[NET] >= net &&
      lead >= agreement * sums[WEIGHT] &&
      lead ** 2 >= significance ** 2 * sums[SQUARES];
    if (isClear) return sums[WEIGHTED] / sums[WEIGHT];
  }
  return 0;
}

/** @param expected 1 for green up, or −1. */
export function verdictsOf(grid: VoteGrid, votes: Votes, expected: number): Verdicts {
  const windows = new WindowSums(grid, votes);
  const signs = new Int8Array(votes.values.length);
  const [right, flipped] = [0, 1].map(() => ({ votes: 0, sure: 0, relief: 0 }));
  votes.values.forEach((value, cell) => {
    const agreement = value === 0 ? 0 : agreementAround(windows, cell);
    const sign = Math.sign(agreement);
    if (sign === 0) return;
    const support = sign === expected ? right : flipped;
    const vote = sign * value;
    support.votes += vote;
    const certainty = Math.min(1, Math.abs(agreement) / FULL_AGREEMENT);
    if (certainty === 1) support.sure += vote;
    if (vote < 0) return;
    support.relief += vote * certainty * grid.amplitudes[cell] * grid.loopSize ** 2;
    // A large window may reach over a region's border, so the cell's neighbours must agree.
    if (sign * windows.around(cell, 1)[NET] > 0) signs[cell] = sign * expected;
  });
  return { grid, votes, signs, right, flipped };
}

/** The sums over all loop sizes. */
export function totalSupport(levels: Verdicts[], side: Side): Support {
  const sum = (term: keyof Support) => levels.reduce((to, level) => to + level[side][term], 0);
  return { votes: sum('votes'), sure: sum('sure'), relief: sum('relief') };
}
