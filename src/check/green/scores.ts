// Scores each cell of 4×4 loops for the green convention. A loop's curl has two terms, ∂p/∂y and
// ∂q/∂x. They are equal on a height field and opposite if its green is flipped, so the score is
// their correlation.
//
// It is the partial correlation, given ∂p/∂x. Stretched and sheared UVs make
// ∂q/∂x = α ∂p/∂y + β ∂p/∂x, where α is positive whatever the distortion, so the sign needs no mesh.
// It is zero wherever the slopes vary in one direction only: in padding, on an island's border and
// on straight ridges. It is also zero for JPEG's luma error, which adds the same to p and q.

/** The side of a cell, in loops. */
export const CELL = 4;

/** The layout of a loop: the two terms of its curl, then ∂p/∂x and ∂q/∂y. */
export const Loop = { REST: 0, GREEN: 1, P_X: 2, Q_Y: 3 } as const;
export const PER_LOOP = 4;

/** One step of an 8-bit channel. Fainter relief is not visible, whatever the map's bit depth. */
const CODE_STEP = 2 / 255;
/** Added to a cell's signal, so that one good loop of its 16 earns about half a score. */
const PRIOR = 0.8;

/** A cell with less weight than this is mostly noise. */
export const MIN_WEIGHT = 0.1;

/** The scores of a whole map, for loops of one size. */
export class ScoreGrid {
  readonly columns: number;
  readonly rows: number;
  /** From −weight, if the curl vanishes only with green down, to +weight, if only with green up. */
  readonly scores: Float32Array;
  /** The strength of the curl's terms against the noise, from 0 to 1. */
  readonly weights: Float32Array;
  /** The strength of ∂p/∂x and ∂q/∂y, which say nothing of green, in the units of `weights`. */
  readonly axial: Float32Array;
  /** The root mean square of the curl's terms, as a slope. */
  readonly amplitudes: Float32Array;

  /** The size is in loops, and `loopSize` in texels. */
  constructor(
    width: number,
    height: number,
    readonly loopSize: number,
  ) {
    this.columns = Math.ceil(width / CELL);
    this.rows = Math.ceil(height / CELL);
    this.scores = new Float32Array(this.columns * this.rows);
    this.weights = this.scores.slice();
    this.axial = this.scores.slice();
    this.amplitudes = this.scores.slice();
  }

  /** A cell's amplitude times its area. */
  reliefAt(cell: number): number {
    return this.amplitudes[cell] * this.loopSize ** 2;
  }

  /** The texel at a cell's centre. */
  centreOf(cell: number, { width, height }: { width: number; height: number }): number {
    const along = (at: number, side: number) =>
      Math.min(side - 1, (at + 0.5) * CELL * this.loopSize);
    return (
      along(Math.floor(cell / this.columns), height) * width + along(cell % this.columns, width)
    );
  }

  /** Scores one row of cells from its rows of loops. A loop that leaves the islands is NaN. */
  setRow(row: number, loopRows: Float32Array[]): void {
    for (let column = 0; column < this.columns; column++)
      this.#setCell(row * this.columns + column, loopRows, column * CELL * PER_LOOP);
  }

  #setCell(cell: number, loopRows: Float32Array[], first: number): void {
    const end = Math.min(loopRows[0].length, first + CELL * PER_LOOP);
    let energy = 0;
    for (const loops of loopRows) {
      for (let at = first; at < end; at += PER_LOOP)
        energy += loops[at + Loop.REST] ** 2 + loops[at + Loop.GREEN] ** 2 || 0;
    }
    if (energy === 0) return;
    // Quantisation errors add up along a loop's sides. A loop far weaker than its cell's mean is
    // mostly spill from its neighbours, so it is not scaled up to their strength.
    const noise = CODE_STEP ** 2 * this.loopSize;
    const floor = noise + (0.1 * energy) / CELL ** 2;
    // The second moments of a (REST), b (GREEN) and c (P_X).
    let squares = 0;
    let ab = 0;
    let ac = 0;
    let bc = 0;
    let cc = 1e-4;
    let noises = 0;
    let axial = 0;
    for (const loops of loopRows) {
      for (let at = first; at < end; at += PER_LOOP) {
        const a = loops[at + Loop.REST];
        const b = loops[at + Loop.GREEN];
        const c = loops[at + Loop.P_X];
        const signal = a * a + b * b;
        const others = c * c + loops[at + Loop.Q_Y] ** 2;
        if (!(signal + others > 0)) continue;
        // Each loop is normalised, so that a few with high slopes cannot dominate.
        const scale = 1 / (signal + floor + others / 4);
        squares += scale * signal;
        ab += scale * a * b;
        ac += scale * a * c;
        bc += scale * b * c;
        cc += scale * c * c;
        noises += scale * noise;
        axial += scale * others;
      }
    }
    const residual = Math.max(0, squares - (ac * ac + bc * bc) / cc);
    const power = residual + noises / 2 + PRIOR;
    // Weights under 0.4 fall off quadratically: the little that a straight edge leaves is biased.
    const scale = Math.min(1, residual / power / 0.4) / power;
    this.scores[cell] = 2 * (ab - (ac * bc) / cc) * scale;
    this.weights[cell] = residual * scale;
    this.axial[cell] = axial * scale;
    this.amplitudes[cell] = Math.sqrt(energy / 2) / (CELL * this.loopSize);
  }
}

/** Sums over a whole grid, with each cell counted `factor(cell)` times. */
export function totals({ scores, weights, axial }: ScoreGrid, factor?: (cell: number) => number) {
  const sums = { score: 0, magnitude: 0, squares: 0, weight: 0, axial: 0 };
  for (let cell = 0; cell < scores.length; cell++) {
    const times = factor?.(cell) ?? 1;
    sums.score += times * scores[cell];
    sums.magnitude += times * Math.abs(scores[cell]);
    sums.squares += (times * scores[cell]) ** 2;
    sums.weight += times * weights[cell];
    sums.axial += times * axial[cell];
  }
  return sums;
}
