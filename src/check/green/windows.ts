// Sums of votes over square windows of cells, and whether they are one-sided.
import type { VoteGrid, Votes } from './votes.js';

/** What a window's votes must reach to be clear. */
export interface Window {
  /** In cells, around the one in its centre. */
  radius: number;
  /** Their sum. */
  net: number;
  /** Their sum over their weight. */
  agreement: number;
  /** Their sum, in standard deviations of the same votes with random signs. */
  significance: number;
}

/** A cell of this amplitude counts half in a window, so that dither cannot hide a logo. */
const HALF_AMPLITUDE = 0.05;

const NET = 0;
const WEIGHTED = 1;
const SQUARES = 2;
const WEIGHT = 3;
const PER_CELL = 4;

/** Summed-area tables of a grid's votes. All but `NET` are weighted by amplitude. */
export class WindowSums {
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
  #around(cell: number, radius: number): Float64Array {
    const { columns, rows } = this.#grid;
    const table = this.#table;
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

  /** The sum of a cell's vote and its neighbours'. */
  netBeside(cell: number): number {
    return this.#around(cell, 1)[NET];
  }

  /** The agreement of the first clear window around a cell, positive for green up, or else 0. */
  agreementAround(cell: number, windows: Window[]): number {
    for (const { radius, net, agreement, significance } of windows) {
      const sums = this.#around(cell, radius);
      const lead = Math.abs(sums[WEIGHTED]);
      const isClear =
        Math.sign(sums[WEIGHTED]) * sums[NET] >= net &&
        lead >= agreement * sums[WEIGHT] &&
        lead ** 2 >= significance ** 2 * sums[SQUARES];
      if (isClear) return sums[WEIGHTED] / sums[WEIGHT];
    }
    return 0;
  }
}
