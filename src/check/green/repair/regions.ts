// Outlines the flipped regions of a mixed map, to the texel. A seeded watershed grows the cells whose
// convention is known until they meet where green crosses zero, since a flip leaves no seam there.
import { backgroundTest } from '../../../maps/background.js';
import { maxValue } from '../../../scene/images/bitmap.js';
import { decodeComponent } from '../../../scene/images/normal-encoding.js';
import type { Relief } from '../slope-fields.js';
import {
  connectedComponents,
  dilated,
  forNeighbours,
  type CellGrid,
  type Regions,
} from './cells.js';

const PRIORITIES = 32;
/** How far, in cells, a flipped region spreads over smooth or unused texels with no evidence. */
const REACH = 16;
/** The range of green within which a cell is smooth: under three 8-bit steps. */
const SMOOTH_RANGE = 0.02;
/** The least of a region's green that must lie in cells known to be flipped, or near them. */
const MIN_KNOWN = 0.6;
/** The most that a flip may add to the steps in green at a region's border, relative to its green. */
const MAX_SEAM = 0.015;

/** A map's green in 8-bit steps from zero. The background is zero. */
class GreenImage {
  readonly values: Int8Array;
  readonly width: number;

  constructor({ map }: Relief) {
    const isBackground = backgroundTest(map);
    const white = maxValue(map);
    this.width = map.width;
    this.values = new Int8Array(map.width * map.height).map((_, texel) =>
      isBackground(texel) ? 0 : Math.round(127 * decodeComponent(map.data[texel * 4 + 1], white)),
    );
  }

  /** How much the step between two texels grows if one of them is flipped. */
  seam(a: number, b: number): number {
    const { values } = this;
    return Math.abs(values[a] + values[b]) - Math.abs(values[a] - values[b]);
  }
}

/** The sign of each texel that is certain: 1 to leave it, −1 to flip it, and otherwise 0. */
function seeds(green: GreenImage, cells: CellGrid): Int8Array {
  const nearRight = cells.near(1, 2);
  const nearFlipped = cells.near(-1, 2);
  const inReach = cells.near(-1, REACH);
  const certain = cells.signs.map((sign, cell) => {
    if (sign !== 0) return (sign > 0 ? nearFlipped : nearRight)[cell] ? 0 : sign;
    return Number(cells.ranges[cell] <= SMOOTH_RANGE && !inReach[cell]);
  });
  return green.values.map((_, texel) => certain[cells.cellOf(texel)]);
}

/** Gives every other texel a sign, in place: first across the edges where a seam would be worst. */
function flood(green: GreenImage, signs: Int8Array): void {
  // Each entry is a texel, complemented if it is to be flipped.
  const queues = Array.from({ length: PRIORITIES }, (): number[] => []);
  const heads = new Uint32Array(PRIORITIES);
  const offered = new Int8Array(signs.length).fill(-1);
  let top = 0;
  const offer = (neighbour: number, texel: number) => {
    if (signs[neighbour] !== 0) return;
    const priority = Math.max(0, Math.min(PRIORITIES - 1, green.seam(texel, neighbour) >> 1));
    if (priority <= offered[neighbour]) return;
    offered[neighbour] = priority;
    queues[priority].push(signs[texel] > 0 ? neighbour : ~neighbour);
    top = Math.max(top, priority);
  };
  const spread = (texel: number) => forNeighbours(texel, signs.length, green.width, offer);
  signs.forEach((sign, texel) => sign !== 0 && spread(texel));
  while (top >= 0) {
    if (heads[top] === queues[top].length) {
      heads[top] = queues[top].length = 0;
      top--;
      continue;
    }
    const entry = queues[top][heads[top]++];
    const texel = entry < 0 ? ~entry : entry;
    if (signs[texel] !== 0) continue;
    signs[texel] = entry < 0 ? -1 : 1;
    spread(texel);
  }
}

/**
 * For each region, as fractions of its green: how much lies near flipped cells (`known`), how much on
 * evidence from small loops (`located`), and what a flip would add to the steps at its border (`seams`).
 */
function measure({ ids, count }: Regions, green: GreenImage, cells: CellGrid, { lookup }: Relief) {
  const isKnown = cells.near(-1, REACH / 2);
  const isLocated = dilated(cells.located, cells.columns, 1);
  const [totals, known, located, seams] = [0, 1, 2, 3].map(() => new Float64Array(count + 1));
  const cross = (neighbour: number, texel: number) => {
    if (ids[neighbour] === 0 && lookup?.covers(neighbour) !== false)
      seams[ids[texel]] += Math.max(0, green.seam(texel, neighbour));
  };
  ids.forEach((id, texel) => {
    if (id === 0 || lookup?.covers(texel) === false) return;
    const amount = Math.abs(green.values[texel]);
    const cell = cells.cellOf(texel);
    totals[id] += amount;
    known[id] += amount * isKnown[cell];
    located[id] += amount * isLocated[cell];
    forNeighbours(texel, ids.length, green.width, cross);
  });
  const fractions = (sums: Float64Array) => sums.map((sum, id) => sum / (totals[id] || 1));
  return { known: fractions(known), located: fractions(located), seams: fractions(seams) };
}

/**
 * The regions in which all of green seems flipped, less those that spread far beyond the evidence or
 * whose flip would leave a seam.
 *
 * @param share The flipped part of the relief. Where it is most, few sound cells hold the flood back,
 *   and so at least as much of a region must lie on evidence from small loops.
 */
export function flippedRegions(relief: Relief, cells: CellGrid, share: number): Regions {
  const green = new GreenImage(relief);
  const signs = seeds(green, cells);
  flood(green, signs);
  const regions = connectedComponents(signs.length, green.width, (texel) => signs[texel] < 0);
  const { known, located, seams } = measure(regions, green, cells, relief);
  const isSafe = (id: number) =>
    seams[id] < MAX_SEAM && known[id] > MIN_KNOWN && (share < MIN_KNOWN || located[id] >= share);
  const ids = regions.ids.map((id, texel) => (isSafe(id) && green.values[texel] !== 0 ? id : 0));
  return { ...regions, ids };
}
