// The curl test. The slopes (p, q) of a height field have no curl: ∂p/∂y = ∂q/∂x. In integral form,
// the slope sums to zero around any closed loop, so green's part of that sum must cancel the rest.
// A loop's integral is the sum of those of the loops within it. Summing them with a smooth kernel also
// removes fine detail, so that each level of a pyramid tests shapes of its own size. Rows stream up the
// levels, which keep only their votes.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { Slope, type SlopeField } from './slope-fields.js';
import { CELL, GREEN, P_X, PER_LOOP, Q_Y, REST, VoteGrid } from './votes.js';

/** Loops are 1 to 32 texels wide. */
const LEVELS = 6;
const BAND_ROWS = 128;

type Size = Pick<Bitmap, 'width' | 'height'>;

/** What a row of texels holds for each, as in `Slope`. They are NaN outside the islands. */
const REST_X = 0;
const REST_Y = 1;
const GREEN_X = 2;
const GREEN_Y = 3;
const P = 4;
const Q = 5;
const SIZE = 6;
const PER_TEXEL = 7;

class Level {
  readonly votes: VoteGrid;
  readonly #height: number;
  /** The rows of the current row of cells. */
  readonly #rows: Float32Array[];
  /** The two rows of the next level that are being summed. */
  readonly #merged: Float32Array[];
  readonly #coarser?: Level;
  #row = 0;

  /** The size is in loops, and `loopSize` in texels. */
  constructor(width: number, height: number, loopSize: number, coarser?: Level) {
    this.votes = new VoteGrid(width, height, loopSize);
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
      this.votes.setRow(Math.floor(this.#row / CELL), this.#rows.slice(0, place + 1));
    if (this.#coarser) {
      this.#merge(loops, this.#coarser);
      // The last row stands in for the one below it.
      if (isLast && ++this.#row % 2 === 0) this.#merge(loops, this.#coarser);
    }
    this.#row++;
  }

  /** Applies the kernel [1 3 3 1] / 4 along each axis, so that a row reaches two of the next level. */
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

function readRow(field: SlopeField, firstTexel: number, row: Float32Array): void {
  const slope = new Slope();
  row.fill(NaN);
  for (let texel = firstTexel, at = 0; at < row.length; texel++, at += PER_TEXEL) {
    if (!field(texel, slope)) continue;
    row[at + REST_X] = slope.restX;
    row[at + REST_Y] = slope.restY;
    row[at + GREEN_X] = slope.greenX;
    row[at + GREEN_Y] = slope.greenY;
    row[at + P] = slope.p;
    row[at + Q] = slope.q;
    row[at + SIZE] = slope.size;
  }
}

/** The mean change of a value along a loop's two horizontal sides, and along its vertical ones. */
const across = (top: Float32Array, bottom: Float32Array, at: number) =>
  (top[at + PER_TEXEL] - top[at] + bottom[at + PER_TEXEL] - bottom[at]) / 2;
const down = (top: Float32Array, bottom: Float32Array, at: number) =>
  (bottom[at] - top[at] + bottom[at + PER_TEXEL] - top[at + PER_TEXEL]) / 2;

function integrateLoops(top: Float32Array, bottom: Float32Array, loops: Float32Array): void {
  for (let to = 0, at = 0; to < loops.length; to += PER_LOOP, at += PER_TEXEL) {
    const size = top[at + SIZE];
    loops[to + REST] = (down(top, bottom, at + REST_X) - across(top, bottom, at + REST_Y)) / size;
    loops[to + GREEN] =
      (across(top, bottom, at + GREEN_Y) - down(top, bottom, at + GREEN_X)) / size;
    loops[to + P_X] = across(top, bottom, at + P);
    loops[to + Q_Y] = down(top, bottom, at + Q);
  }
}

/** The votes at each loop size, finest first. */
export function curlVotes({ width, height }: Size, field: SlopeField): VoteGrid[] {
  const levels: Level[] = [];
  for (let level = LEVELS - 1; level >= 0; level--) {
    const columns = (width - 1) >> level;
    const rows = (height - 1) >> level;
    levels.unshift(new Level(columns, rows, 1 << level, levels.at(0)));
  }
  const rows = [0, 1].map(() => new Float32Array(width * PER_TEXEL));
  const loops = new Float32Array((width - 1) * PER_LOOP);
  for (let y = 0; y < height; y++) {
    readRow(field, y * width, rows[y % 2]);
    if (y === 0) continue;
    integrateLoops(rows[1 - (y % 2)], rows[y % 2], loops);
    levels[0].addRow(loops);
  }
  return levels.map(({ votes }) => votes);
}

/** The votes of evenly spaced bands of rows, which hold about `maxTexels` texels in all. */
export function curlVotesInBands(size: Size, field: SlopeField, maxTexels: number): VoteGrid[] {
  const { width, height } = size;
  const bands = Math.ceil(maxTexels / (width * BAND_ROWS));
  if (bands * BAND_ROWS >= height) return curlVotes(size, field);
  const perBand = width * BAND_ROWS;
  const spacing = Math.floor(height / bands);
  const inBands: SlopeField = (texel, slope) => {
    const band = Math.floor(texel / perBand);
    const within = texel % perBand;
    const top = band * spacing + ((spacing - BAND_ROWS) >> 1);
    // Each band's first row is left out, so that no loop joins two bands.
    return within >= width && field(top * width + within, slope);
  };
  return curlVotes({ width, height: bands * BAND_ROWS }, inBands);
}
