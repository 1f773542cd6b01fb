// The verdicts of all loop sizes on one grid, and connected regions of a grid.
import { NormalTexels } from '../../../maps/texels.js';
import type { Relief } from '../slope-fields.js';
import type { Verdicts } from '../verdicts.js';
import { CELL } from '../votes.js';

const SMALL_LOOP = 4;

/** A sign for each square of `CELL` texels: the verdict of the finest loops that have one there. */
export class CellGrid {
  readonly columns: number;
  readonly rows: number;
  readonly signs: Int8Array;
  /** 1 where loops of up to `SMALL_LOOP` texels say that green is flipped. */
  readonly located: Uint8Array;
  /** How much green varies within each cell, on its scale of −1 to 1. */
  readonly ranges: Float32Array;
  readonly #width: number;

  constructor(relief: Relief, levels: Verdicts[]) {
    const { width, height } = relief.map;
    const columns = (this.columns = Math.ceil(width / CELL));
    this.rows = Math.ceil(height / CELL);
    this.#width = width;
    this.signs = new Int8Array(columns * this.rows);
    this.located = new Uint8Array(this.signs.length);
    this.ranges = this.#greenRanges(relief);
    for (const { grid, signs } of levels) {
      if (!signs.some(Boolean)) continue;
      // A coarse cell may straddle a border that finer ones have located.
      const [nearRight, nearFlipped] = [1, -1].map((sign) => this.near(sign, grid.loopSize >> 1));
      this.signs.forEach((known, cell) => {
        const x = Math.floor((cell % columns) / grid.loopSize);
        const y = Math.floor(cell / columns / grid.loopSize);
        const sign = x < grid.columns && y < grid.rows ? signs[y * grid.columns + x] : 0;
        if (sign < 0 && grid.loopSize <= SMALL_LOOP) this.located[cell] = 1;
        if (known === 0 && !(sign > 0 ? nearFlipped : nearRight)[cell]) this.signs[cell] = sign;
      });
    }
  }

  #greenRanges({ map, lookup }: Relief): Float32Array {
    const texels = new NormalTexels(map);
    const lows = new Float32Array(this.signs.length).fill(1);
    const highs = new Float32Array(this.signs.length).fill(-1);
    for (let texel = 0; texel < map.width * map.height; texel++) {
      if (lookup?.covers(texel) === false) continue;
      const cell = this.cellOf(texel);
      const green = texels.read(texel)[1];
      lows[cell] = Math.min(lows[cell], green);
      highs[cell] = Math.max(highs[cell], green);
    }
    return highs.map((high, cell) => Math.max(0, high - lows[cell]));
  }

  cellOf(texel: number): number {
    const x = texel % this.#width;
    return Math.floor((texel - x) / this.#width / CELL) * this.columns + Math.floor(x / CELL);
  }

  /** 1 for each cell that has this sign up to `reach` cells away. */
  near(sign: number, reach: number): Uint8Array {
    const mask = new Uint8Array(this.signs.length).map((_, cell) =>
      Number(this.signs[cell] === sign),
    );
    return dilated(mask, this.columns, reach);
  }
}

/** A mask of `columns` columns, grown by `reach` along both axes. */
export function dilated(mask: Uint8Array, columns: number, reach: number): Uint8Array {
  const rows = mask.length / columns;
  const grow = (from: Uint8Array, lines: number, stride: number, length: number, step: number) => {
    const to = new Uint8Array(from.length);
    for (let line = 0; line < lines; line++) {
      for (let i = 0, last = -Infinity; i < length + reach; i++) {
        if (i < length && from[line * stride + i * step]) last = i;
        if (i >= reach && i - last <= 2 * reach) to[line * stride + (i - reach) * step] = 1;
      }
    }
    return to;
  };
  return grow(grow(mask, rows, columns, columns, 1), columns, 1, rows, columns);
}

export interface Regions {
  /** Each element's region, from 1 to `count`, or 0 outside them all. */
  ids: Uint32Array;
  count: number;
}

export const maskOf = ({ ids }: Regions, isChosen: (id: number) => boolean): Uint8Array =>
  new Uint8Array(ids.length).map((_, at) => Number(ids[at] > 0 && isChosen(ids[at])));

/** Visits the up to four neighbours of an element, in a grid of `length` elements. */
export function forNeighbours(
  at: number,
  length: number,
  columns: number,
  visit: (neighbour: number, at: number) => void,
): void {
  if (at % columns > 0) visit(at - 1, at);
  if (at % columns < columns - 1) visit(at + 1, at);
  if (at >= columns) visit(at - columns, at);
  if (at + columns < length) visit(at + columns, at);
}

/** Numbers the 4-connected regions of a grid of `length` elements. */
export function connectedComponents(
  length: number,
  columns: number,
  isInside: (at: number) => boolean,
): Regions {
  const ids = new Uint32Array(length);
  const open: number[] = [];
  let count = 0;
  const visit = (at: number) => {
    if (ids[at] > 0 || !isInside(at)) return;
    ids[at] = count;
    open.push(at);
  };
  for (let start = 0; start < length; start++) {
    if (ids[start] > 0 || !isInside(start)) continue;
    count++;
    visit(start);
    for (let at = open.pop(); at !== undefined; at = open.pop())
      forNeighbours(at, length, columns, visit);
  }
  return { ids, count };
}
