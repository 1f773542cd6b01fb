// Packs charts into a square, at one scale and with a gap between them. xatlas's packer is not used,
// as it cannot fill a square of a given size, and cannot be stopped.
//
// The square is a grid of cells, and a chart's footprint is one span of cells in each of its rows.
// Charts go in from the largest, each at the first place where it fits.
import { nextCorner } from '../../scene/geometry.js';
import { sum } from '../../mesh/triangles.js';
import type { Progress } from '../progress.js';
import { cornerArea, type Chart } from './charts.js';

const MAX_GRID = 512;
/** Texels between charts in a map of 1024: enough for two mip levels, before dilation's help. */
const GAP_PER_TEXEL = 4 / 1024;
/** With very many charts the gap shrinks, so that gaps alone take no more than this share of the map. */
const MAX_GAP_SHARE = 0.1;
const MIN_GAP = 2;
/** So many of the largest charts search the whole square. The others go on from the last one's row. */
const THOROUGH_CHARTS = 300;
/** The search for the scale stops when it is known within this ratio. */
const SCALE_PRECISION = 1.02;

interface Footprint {
  /** The chart, turned and scaled to cells. */
  uvs: Float64Array;
  lefts: Int32Array;
  rights: Int32Array;
  width: number;
}

function footprintOf(chart: Chart, quarterTurns: number, scale: number, margin: number): Footprint {
  const uvs = new Float64Array(chart.uvs.length);
  const cos = [1, 0, -1, 0][quarterTurns] * scale;
  const sin = [0, 1, 0, -1][quarterTurns] * scale;
  const min = [Infinity, Infinity];
  const max = [0, 0];
  for (let at = 0; at < uvs.length; at += 2) {
    uvs[at] = cos * chart.uvs[at] - sin * chart.uvs[at + 1];
    uvs[at + 1] = sin * chart.uvs[at] + cos * chart.uvs[at + 1];
  }
  for (let i = 0; i < uvs.length; i++) min[i & 1] = Math.min(min[i & 1], uvs[i]);
  for (let i = 0; i < uvs.length; i++)
    max[i & 1] = Math.max(max[i & 1], (uvs[i] = uvs[i] - min[i & 1] + margin));
  const [width, height] = max.map((value) => Math.floor(value + margin) + 1);

  const lefts = new Int32Array(height).fill(width);
  const rights = new Int32Array(height);
  for (let corner = 0; corner < uvs.length / 2; corner++) {
    const x = uvs[corner * 2];
    const y = uvs[corner * 2 + 1];
    const dx = uvs[nextCorner(corner) * 2] - x;
    const dy = uvs[nextCorner(corner) * 2 + 1] - y;
    const last = Math.min(height - 1, Math.max(y, y + dy) + margin);
    for (let row = Math.max(0, Math.floor(Math.min(y, y + dy) - margin)); row <= last; row++) {
      // The part of the edge that is within the margin of this row.
      const from = x + dx * (dy ? Math.min(Math.max((row - margin - y) / dy, 0), 1) : 0);
      const to = x + dx * (dy ? Math.min(Math.max((row + 1 + margin - y) / dy, 0), 1) : 1);
      lefts[row] = Math.min(lefts[row], Math.max(0, Math.floor(Math.min(from, to) - margin)));
      rights[row] = Math.max(
        rights[row],
        Math.min(width, Math.floor(Math.max(from, to) + margin) + 1),
      );
    }
  }
  return { uvs, lefts, rights, width };
}

class Grid {
  readonly side: number;
  /** For each cell, the first taken cell at or after it in its row, and the first free one. */
  readonly #nextTaken: Uint16Array;
  readonly #nextFree: Uint16Array;

  constructor(side: number) {
    this.side = side;
    this.#nextTaken = new Uint16Array(side * side).fill(side);
    this.#nextFree = new Uint16Array(side * side);
    for (let cell = 0; cell < side * side; cell++) this.#nextFree[cell] = cell % side;
  }

  /** The leftmost column at which the footprint fits with its top in row `y`, or −1. */
  findColumn({ lefts, rights, width }: Footprint, y: number): number {
    const { side } = this;
    const height = lefts.length;
    if (y + height > side) return -1;
    // After a move, the row that forced it is tested first: it is the likeliest to fail again.
    for (let x = 0, row = height >> 1, passed = 0; x + width <= side;) {
      const start = (y + row) * side;
      const taken = lefts[row] < rights[row] ? this.#nextTaken[start + x + lefts[row]] : side;
      if (taken < x + rights[row]) {
        x = this.#nextFree[start + taken] - lefts[row];
        passed = 0;
      } else if (++passed === height) return x;
      else if (++row === height) row = 0;
    }
    return -1;
  }

  take({ lefts, rights }: Footprint, x: number, y: number): void {
    const { side } = this;
    const nextTaken = this.#nextTaken;
    const nextFree = this.#nextFree;
    lefts.forEach((left, row) => {
      const start = (y + row) * side;
      const from = x + left;
      const to = x + rights[row];
      if (from >= to) return;
      const free = to < side ? nextFree[start + to] : side;
      for (let i = from; i < to; i++) nextTaken[start + i] = i;
      for (let i = from - 1; i >= 0 && nextTaken[start + i] > from; i--)
        nextTaken[start + i] = from;
      for (let i = to - 1; i >= 0 && nextTaken[start + i] === i; i--) nextFree[start + i] = free;
    });
  }
}

/** The charts' UVs from 0 to 1, or undefined if they do not all fit at this scale. */
function packAt(charts: Chart[], side: number, scale: number, margin: number) {
  const grid = new Grid(side);
  const placed: Float64Array[] = [];
  let lastRow = 0;
  for (const chart of charts) {
    const isThorough = placed.length < THOROUGH_CHARTS;
    const firstRow = isThorough ? 0 : lastRow;
    let best: { footprint: Footprint; x: number; y: number } | undefined;
    let bestReach = Infinity;
    for (let turns = 0; turns < (isThorough ? 4 : 2); turns++) {
      const footprint = footprintOf(chart, turns, scale, margin);
      for (let step = 0; step < side && step + footprint.lefts.length < bestReach; step++) {
        const y = (firstRow + step) % side;
        const x = grid.findColumn(footprint, y);
        if (x >= 0) [best, bestReach] = [{ footprint, x, y }, step + footprint.lefts.length];
      }
    }
    if (!best) return undefined;
    const { footprint, x, y } = best;
    grid.take(footprint, x, y);
    lastRow = y;
    placed.push(footprint.uvs.map((value, i) => (value + (i % 2 ? y : x)) / side));
  }
  return placed;
}

/** The charts with UVs from 0 to 1, or undefined if there are too many for a map of `size` texels. */
export async function packCharts(
  unsorted: Chart[],
  size: number,
  progress: Progress,
): Promise<Chart[] | undefined> {
  const areas = new Map(
    unsorted.map((chart) => [
      chart,
      Math.abs(sum(Array.from(chart.triangles, (_, i) => cornerArea(chart.uvs, i)))),
    ]),
  );
  const extents = new Map(
    unsorted.map((chart) => [chart, chart.uvs.reduce((most, value) => Math.max(most, value))]),
  );
  // Long, thin charts are as hard to place as large ones.
  const bulk = (chart: Chart) => (areas.get(chart) ?? 0) + 0.1 * (extents.get(chart) ?? 0) ** 2;
  const charts = unsorted.toSorted((a, b) => bulk(b) - bulk(a));

  const gap = Math.max(
    MIN_GAP,
    size * Math.min(GAP_PER_TEXEL, Math.sqrt(MAX_GAP_SHARE / charts.length)),
  );
  const side = Math.min(size, Math.max(MAX_GRID, Math.ceil(10 * Math.sqrt(charts.length))));
  const margin = (gap / 2) * (side / size);
  const full = side / Math.sqrt(sum([...areas.values()]) || 1);

  let best: Float64Array[] | undefined;
  let fits = 0;
  let fails = full;
  for (let tries = 0; fails > fits * SCALE_PRECISION && fails > full / 64; tries++) {
    await progress.reach(Math.min(1, tries / 6));
    const scale = fits ? Math.sqrt(fits * fails) : 0.72 * fails;
    const placed = packAt(charts, side, scale, margin);
    if (placed) [fits, best] = [scale, placed];
    else fails = scale;
  }
  return best?.map((uvs, i) => ({ ...charts[i], uvs }));
}
