// Tries a repair on each of some regions, and accepts it only if the region's curl falls in all its
// parts and at every scale. That tests the result itself: curl is the part of a map that no surface
// has, and it grows with the map's error.
import { repairMap } from '../../../maps/convert/repairs.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import type { Relief } from '../slope-fields.js';
import type { Verdicts } from '../verdicts.js';
import { CELL, type VoteGrid } from '../votes.js';
import { maskOf, type Regions } from './cells.js';

/**
 * The most curl that a flip may add anywhere, relative to what it removes. Without the mesh, a region
 * gains from padding too, which hides the harm that it does on the islands.
 */
const MAX_HARM = {
  flipGreenMask: { onMesh: 0.2, bare: 0.03 },
  flipDetailMask: { onMesh: 0.035, bare: 0.01 },
};
/** The rise in curl, relative to the relief, that noise gives even where a flip is right. */
const CHANCE = 0.15;

/** How to test a repaired copy of the map as the map was tested. */
export interface Retest {
  /** 1 if green should point up, or −1. */
  green: number;
  votesOf(map: Bitmap): VoteGrid[];
}

/** What flipping each region does. */
export interface Trial extends Regions {
  /** The fall in curl, or 0 if the region is not to be flipped. */
  gains: Float64Array;
  /** The sum of the changes to green. */
  changes: Float64Array;
}

/** For each cell of the finest grid, a region with a texel in it. */
function finestRegions({ ids }: Regions, { width }: Bitmap, { columns, rows }: VoteGrid) {
  const within = new Uint32Array(columns * rows);
  for (let y = 0, texel = 0; texel < ids.length; y++) {
    const first = Math.min(rows - 1, Math.floor(y / CELL)) * columns;
    for (let x = 0; x < width; x++, texel++)
      if (ids[texel] > 0) within[first + Math.min(columns - 1, Math.floor(x / CELL))] = ids[texel];
  }
  return within;
}

/** For each cell of a grid, a region within it, or else within a cell beside it. */
function regionsOfCells(finest: Uint32Array, finestColumns: number, grid: VoteGrid): Uint32Array {
  const { columns, rows, loopSize } = grid;
  const within = new Uint32Array(columns * rows);
  finest.forEach((id, cell) => {
    const x = Math.min(columns - 1, Math.floor((cell % finestColumns) / loopSize));
    const y = Math.min(rows - 1, Math.floor(cell / finestColumns / loopSize));
    if (id > 0) within[y * columns + x] = id;
  });
  const steps = [0, 1, columns, -1, -columns];
  return within.map(
    (_, cell) => within[cell + (steps.find((step) => within[cell + step] > 0) ?? 0)],
  );
}

function meanAround(values: Float32Array, columns: number, cell: number): number {
  let sum = 0;
  for (let row = cell - columns; row <= cell + columns; row += columns)
    for (let at = row - 1; at <= row + 1; at++) sum += at in values ? values[at] : 0;
  return sum / 9;
}

export function tryFlips(
  { map, lookup }: Relief,
  levels: Verdicts[],
  retest: Retest,
  regions: Regions,
  kind: keyof typeof MAX_HARM,
): Trial {
  const perRegion = () => new Float64Array(regions.count + 1);
  const falls = perRegion();
  const rises = perRegion();
  const changes = perRegion();
  if (regions.count === 0) return { ...regions, gains: falls, changes };
  const repaired = { ...map, ...repairMap(map, { [kind]: maskOf(regions, () => true) }) };
  const finest = finestRegions(regions, map, levels[0].grid);
  retest.votesOf(repaired).forEach((after, level) => {
    const before = levels[level].grid;
    const area = before.loopSize ** 2;
    const fall = before.amplitudes.map(
      (_, cell) => area * (before.curlAt(cell, retest.green) - after.curlAt(cell, retest.green)),
    );
    regionsOfCells(finest, levels[0].grid.columns, before).forEach((id, cell) => {
      if (id === 0) return;
      falls[id] += fall[cell];
      const chance = CHANCE * area * meanAround(before.amplitudes, before.columns, cell);
      rises[id] += Math.max(0, -meanAround(fall, before.columns, cell) - chance);
    });
  });
  regions.ids.forEach((id, texel) => {
    if (id > 0 && lookup?.covers(texel) !== false)
      changes[id] += Math.abs(repaired.data[texel * 4 + 1] - map.data[texel * 4 + 1]);
  });
  const gains = falls.map((fall, id) =>
    rises[id] < MAX_HARM[kind][lookup ? 'onMesh' : 'bare'] * fall ? fall : 0,
  );
  return { ...regions, gains, changes };
}
