// Measures the curl of a map's slopes (p, q). A height field has none: ∂p/∂y = ∂q/∂x, or in integral
// form, the slope sums to zero around any closed loop. A loop's integral is the sum of those of the
// loops within it. Summing them with a smooth kernel also removes fine detail, so each level of a
// pyramid tests shapes of its own size. Rows stream through the levels, which keep only their scores.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { CELL, Loop, PER_LOOP, ScoreGrid } from './scores.js';
import { PER_TEXEL, Slope, type SlopeField } from './slope-fields.js';

/** Loops are 1 to 16 texels wide. Wider ones changed no answer on real maps. */
const LEVELS = 5;
/** Two rows of the coarsest cells. */
const BAND_ROWS = 128;

type Size = Pick<Bitmap, 'width' | 'height'>;

class Level {
  readonly grid: ScoreGrid;
  readonly #height: number;
  /** The rows of the current row of cells. */
  readonly #rows: Float32Array[];
  /** The two rows of the next level that are being summed. */
  readonly #merged: Float32Array[];
  readonly #coarser?: Level;
  #row = 0;

  /** The size is in loops, and `loopSize` in texels. */
  constructor(width: number, height: number, loopSize: number, coarser?: Level) {
    this.grid = new ScoreGrid(width, height, loopSize);
    this.#height = height;
    this.#rows = Array.from({ length: CELL }, () => new Float32Array(width * PER_LOOP));
    this.#merged = [0, 1].map(() => new Float32Array((width >> 1) * PER_LOOP));
    this.#coarser = coarser;
  }

  addRow(loops: Float32Array): void {
    const place = this.#row % CELL;
    const isLast = this.#row === this.#height - 1;
    this.#rows[place].set(loops);
    if (place === CELL - 1 || isLast)
      this.grid.setRow(Math.floor(this.#row / CELL), this.#rows.slice(0, place + 1));
    if (this.#coarser) {
      this.#merge(loops, this.#coarser);
      // Clamp to the edge: the last row is repeated.
      if (isLast && ++this.#row % 2 === 0) this.#merge(loops, this.#coarser);
    }
    this.#row++;
  }

  /** Applies the kernel [1 3 3 1] / 4 along each axis, so each row adds to two rows of the next level. */
  #merge(loops: Float32Array, coarser: Level): void {
    const [upper, lower] = this.#merged;
    const completes = this.#row % 2 === 0;
    const [upperWeight, lowerWeight] = completes ? [1 / 16, 3 / 16] : [3 / 16, 1 / 16];
    for (let to = 0; to < upper.length; to += PER_LOOP) {
      const before = to > 0 ? -PER_LOOP : 0;
      const after = 2 * (to + PER_LOOP) < loops.length ? 2 * PER_LOOP : PER_LOOP;
      for (let i = 0, at = 2 * to; i < PER_LOOP; i++, at++) {
        const sum = loops[at + before] + 3 * (loops[at] + loops[at + PER_LOOP]) + loops[at + after];
        upper[to + i] += upperWeight * sum;
        lower[to + i] += lowerWeight * sum;
      }
    }
    if (!completes) return;
    if (this.#row > 0) coarser.addRow(upper);
    this.#merged.reverse()[1].fill(0);
  }
}

/** The mean change of a value along a loop's two horizontal sides, and along its vertical ones. */
const across = (top: Float32Array, bottom: Float32Array, at: number) =>
  (top[at + PER_TEXEL] - top[at] + bottom[at + PER_TEXEL] - bottom[at]) / 2;
const down = (top: Float32Array, bottom: Float32Array, at: number) =>
  (bottom[at] - top[at] + bottom[at + PER_TEXEL] - top[at + PER_TEXEL]) / 2;

function integrateLoops(top: Float32Array, bottom: Float32Array, loops: Float32Array): void {
  const { REST_X, REST_Y, GREEN_X, GREEN_Y, P, Q, SIZE } = Slope;
  for (let to = 0, at = 0; to < loops.length; to += PER_LOOP, at += PER_TEXEL) {
    const rest = down(top, bottom, at + REST_X) - across(top, bottom, at + REST_Y);
    const green = across(top, bottom, at + GREEN_Y) - down(top, bottom, at + GREEN_X);
    loops[to + Loop.REST] = rest / top[at + SIZE];
    loops[to + Loop.GREEN] = green / top[at + SIZE];
    loops[to + Loop.P_X] = across(top, bottom, at + P);
    loops[to + Loop.Q_Y] = down(top, bottom, at + Q);
  }
}

function scoreAll({ width, height }: Size, field: SlopeField): ScoreGrid[] {
  const levels: Level[] = [];
  for (let level = LEVELS - 1; level >= 0; level--) {
    const columns = (width - 1) >> level;
    const rows = (height - 1) >> level;
    levels.unshift(new Level(columns, rows, 1 << level, levels.at(0)));
  }
  const rows = [0, 1].map(() => new Float32Array(width * PER_TEXEL));
  const loops = new Float32Array((width - 1) * PER_LOOP);
  for (let y = 0; y < height; y++) {
    const row = rows[y % 2];
    for (let texel = y * width, at = 0; at < row.length; texel++, at += PER_TEXEL)
      if (!field(texel, row, at)) row.fill(NaN, at, at + PER_TEXEL);
    if (y === 0) continue;
    integrateLoops(rows[1 - (y % 2)], row, loops);
    levels[0].addRow(loops);
  }
  return levels.map(({ grid }) => grid);
}

/**
 * The scores at each loop size, finest first. Of a map with over `maxTexels` texels, only about that
 * many are scored, in evenly spaced bands of rows.
 */
export function curlScores(size: Size, field: SlopeField, maxTexels = Infinity): ScoreGrid[] {
  const { width, height } = size;
  const perBand = width * BAND_ROWS;
  const bands = Math.ceil(maxTexels / perBand);
  if (bands * BAND_ROWS >= height) return scoreAll(size, field);
  const spacing = Math.floor(height / bands);
  return scoreAll({ width, height: bands * BAND_ROWS }, (texel, row, at) => {
    const top = Math.floor(texel / perBand) * spacing + ((spacing - BAND_ROWS) >> 1);
    const within = texel % perBand;
    // Each band's first row is left out, so that no loop joins two bands.
    return within >= width && field(top * width + within, row, at);
  });
}
