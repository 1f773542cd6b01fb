// Packs charts into a square, at one scale and with a gap between them.
//
// The square is a grid of cells, and a chart's footprint is one span of cells in each of its rows.
// Charts go in from the largest, each at the first place where it fits.
import { nextCorner } from '../../scene/geometry.js';
import { sum } from '../../mesh/triangles.js';
import type { Progress } from '../progress.js';
import { chartArea, type AlignedChart, type Chart } from './charts.js';

const MAX_GRID = 512;
/** Texels between charts in a map of 1024: enough for two mip levels, before dilation's help. */
const GAP_PER_TEXEL = 4 / 1024;
/** With very many charts the gap shrinks, so that gaps alone take no more than this share of the map. */
const MAX_GAP_SHARE = 0.1;
const MIN_GAP = 2;
/** So many of the largest charts search the whole square. The others go on from the last one's row. */
const THOROUGH_CHARTS = 100;
/** After so many of those, the search goes back to the top, where the smaller ones now fit. */
const RESTART_INTERVAL = 16;
/** The search for the scale stops at a layout that reaches this far down the square. */
const FULL_ENOUGH = 0.95;
/** A chart that is longer than the map may be squeezed by up to this factor, lest it shrink all others. */
const MAX_SQUEEZE = 4;

interface Footprint {
  /** The chart, turned and scaled to cells. */
  uvs: Float64Array;
  lefts: Int32Array;
  rights: Int32Array;
  width: number;
}

/** The grid's side and half the gap, both in cells, and the cells to a unit of the charts. */
interface Spacing {
  side: number;
  margin: number;
  scale: number;
}

function footprintOf(chart: AlignedChart, quarterTurns: number, spacing: Spacing): Footprint {
  const { side, margin, scale } = spacing;
  const longest = side - 2 * margin - 1;
  const along = Math.max(Math.min(scale, longest / chart.width), scale / MAX_SQUEEZE);
  const sides = [chart.width * along, chart.height * scale];
  const uvs = new Float64Array(chart.uvs.length);
  const odd = quarterTurns & 1;
  for (let at = 0; at < uvs.length; at += 2) {
    const u = chart.uvs[at] * along;
    const v = chart.uvs[at + 1] * scale;
    uvs[at + odd] = margin + (quarterTurns < 2 ? u : sides[0] - u);
    uvs[at + 1 - odd] = margin + (quarterTurns % 3 === 0 ? v : sides[1] - v);
  }
  const width = Math.floor(sides[odd] + 2 * margin) + 1;
  const height = Math.floor(sides[1 - odd] + 2 * margin) + 1;

  const lefts = new Int32Array(height).fill(width);
  const rights = new Int32Array(height);
  const { indices, outline } = chart;
  for (let i = 0; i < outline.length; i++) {
    const x = uvs[indices[outline[i]] * 2];
    const y = uvs[indices[outline[i]] * 2 + 1];
    const dx = uvs[indices[nextCorner(outline[i])] * 2] - x;
    const dy = uvs[indices[nextCorner(outline[i])] * 2 + 1] - y;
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
  /** For each row, its longest run of free cells. Most places are ruled out by this alone. */
  readonly #longestRuns: Uint16Array;

  /** It has twice as many rows as columns, so that a layout that overflows shows by how much. */
  constructor(side: number) {
    this.side = side;
    this.#nextTaken = new Uint16Array(2 * side * side).fill(side);
    this.#nextFree = new Uint16Array(2 * side * side);
    this.#longestRuns = new Uint16Array(2 * side).fill(side);
    for (let cell = 0; cell < side; cell++) this.#nextFree[cell] = cell;
    for (let row = 1; row < 2 * side; row++) this.#nextFree.copyWithin(row * side, 0, side);
  }

  /** The leftmost column at which the footprint fits with its top in row `y`, or −1. */
  findColumn({ lefts, rights, width }: Footprint, y: number): number {
    const { side } = this;
    const height = lefts.length;
    for (let i = 0, row = height >> 1; i < height; i++, row = row + 1 === height ? 0 : row + 1)
      if (rights[row] - lefts[row] > this.#longestRuns[y + row]) return -1;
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
    for (let row = 0; row < lefts.length; row++) {
      const start = (y + row) * side;
      const from = x + lefts[row];
      const to = x + rights[row];
      if (from >= to) continue;
      for (let i = from; i < to; i++) nextTaken[start + i] = i;
      // The runs of the row are walked, to find those that end at the new span.
      let longest = 0;
      let takenFrom = 0;
      for (let free = nextFree[start]; free < side;) {
        const end = nextTaken[start + free];
        if (free <= from && from < Math.max(end, free + 1)) {
          nextTaken.fill(from, start + free, start + from);
          const after = to < side ? nextFree[start + to] : side;
          nextFree.fill(after, start + (free < from ? from : takenFrom), start + to);
          longest = Math.max(longest, from - free);
          free = after;
          continue;
        }
        longest = Math.max(longest, end - free);
        takenFrom = end;
        free = end < side ? nextFree[start + end] : side;
      }
      this.#longestRuns[y + row] = longest;
    }
  }
}

/** The charts' UVs, and how far down they reach. They fit if that is at most 1. */
function packAt(charts: AlignedChart[], spacing: Spacing) {
  const { side } = spacing;
  const grid = new Grid(side);
  const placed: Float64Array[] = [];
  let firstRow = 0;
  let rows = 0;
  for (const chart of charts) {
    const isThorough = placed.length < THOROUGH_CHARTS;
    let best: { footprint: Footprint; x: number; y: number } | undefined;
    let bottom = 2 * side;
    for (let turns = 0; turns < (isThorough ? 4 : 2); turns++) {
      const footprint = footprintOf(chart, turns, spacing);
      for (let y = firstRow; y + footprint.lefts.length < bottom; y++) {
        const x = grid.findColumn(footprint, y);
        if (x < 0) continue;
        best = { footprint, x, y };
        bottom = y + footprint.lefts.length;
      }
    }
    if (!best) return { placed, reach: 2 };
    const { footprint, x, y } = best;
    grid.take(footprint, x, y);
    rows = Math.max(rows, bottom);
    firstRow = isThorough || placed.length % RESTART_INTERVAL === 0 ? 0 : y;
    placed.push(footprint.uvs.map((value, i) => (value + (i % 2 ? y : x)) / side));
  }
  return { placed, reach: rows / side };
}

/** The charts with UVs from 0 to 1, or undefined if there are too many for a map of `size` texels. */
export async function packCharts(
  unsorted: AlignedChart[],
  size: number,
  progress: Progress,
): Promise<Chart[] | undefined> {
  const areas = unsorted.map((chart) => Math.abs(chartArea(chart)));
  // Long, thin charts are as hard to place as large ones.
  const bulk = (i: number) => areas[i] + 0.1 * unsorted[i].width ** 2;
  const charts = [...areas.keys()].sort((a, b) => bulk(b) - bulk(a)).map((i) => unsorted[i]);

  const gap = Math.max(
    MIN_GAP,
    size * Math.min(GAP_PER_TEXEL, Math.sqrt(MAX_GAP_SHARE / charts.length)),
  );
  const side = Math.min(size, Math.max(MAX_GRID, Math.ceil(10 * Math.sqrt(charts.length))));
  const margin = (gap / 2) * (side / size);
  const full = side / Math.sqrt(sum(areas) || 1);

  let best: Float64Array[] | undefined;
  let fits = 0;
  let fails = full;
  for (let tries = 0, scale = 0.78 * full; fails > 1.02 * fits && scale > full / 64; tries++) {
    await progress.reach(Math.min(1, tries / 4));
    const { placed, reach } = packAt(charts, { side, margin, scale });
    if (reach <= 1) [fits, best] = [scale, placed];
    else fails = scale;
    if (reach <= 1 && reach >= FULL_ENOUGH) break;
    // The rows in use grow about as the charts' area does.
    const guess = scale * (0.985 / reach) ** (fits ? 0.5 : 0.6 + 0.2 * tries);
    const isInside = guess > 1.01 * fits && guess < fails && (tries < 3 || !fits);
    scale = isInside ? guess : (fits + fails) / 2;
  }
  return best?.map((uvs, i) => ({ ...charts[i], uvs }));
}
