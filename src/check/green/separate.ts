// Repairs what can be separated of a mixed map. Each candidate region is flipped, and kept only if its
// curl falls in all its parts and at every scale. That tests the result itself: curl is the part of a map that no surface
// has, and it grows with the map's error.
import type { MapRepairs } from '../../maps/convert/conversion.js';
import { repairMap } from '../../maps/convert/repairs.js';
import { NormalTexels } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { CellGrid, type Regions } from './cells.js';
import { flippedRegions } from './regions.js';
import type { Relief } from './slope-fields.js';
import { flippedStamps } from './stamps.js';
import type { Verdicts } from './verdicts.js';
import { CELL, type VoteGrid } from './votes.js';

/**
 * The most curl that a flip may add anywhere, relative to what it removes. Without the mesh, a region
 * gains from padding too, which hides the harm that it does on the islands.
 */
const MAX_HARM = {
  flipGreenMask: { onMesh: 0.2, bare: 0.07 },
  flipDetailMask: { onMesh: 0.04, bare: 0.04 },
};
/** A repair of less than this fraction of the flipped relief is not offered. */
const MIN_SEPARABLE = 0.25;

/** How to test a repaired copy of the map as the map was tested. */
export interface Retest {
  /** 1 if green should point up, or −1. */
  green: number;
  votesOf(map: Bitmap): VoteGrid[];
}

/** What flipping each region does. */
interface Trial extends Regions {
  /** The fall in curl, or 0 if the region is not to be flipped. */
  gains: Float64Array;
  /** The sum of the changes to green. */
  changes: Float64Array;
}

const maskOf = ({ ids }: Regions, isChosen: (id: number) => boolean) =>
  new Uint8Array(ids.length).map((_, texel) => Number(ids[texel] > 0 && isChosen(ids[texel])));

/** For each cell of a grid, a region with a texel in it, or else with one in a cell beside it. */
function regionsOfCells({ ids }: Regions, { width }: Bitmap, grid: VoteGrid): Uint32Array {
  const { columns, rows, loopSize } = grid;
  const within = new Uint32Array(columns * rows);
  const cellAt = (at: number, count: number) =>
    Math.min(count - 1, Math.floor(at / loopSize / CELL));
  for (let texel = 0; texel < ids.length; texel++) {
    if (ids[texel] > 0)
      within[cellAt(texel / width, rows) * columns + cellAt(texel % width, columns)] = ids[texel];
  }
  return within.map(
    (id, cell) =>
      id ||
      within[cell + 1] ||
      within[cell + columns] ||
      within[cell - 1] ||
      within[cell - columns] ||
      0,
  );
}

function meanAround(values: Float32Array, columns: number, cell: number): number {
  let sum = 0;
  for (let row = cell - columns; row <= cell + columns; row += columns)
    for (let at = row - 1; at <= row + 1; at++) sum += at in values ? values[at] : 0;
  return sum / 9;
}

function tryFlips(
  { map, lookup }: Relief,
  levels: Verdicts[],
  retest: Retest,
  regions: Regions,
  kind: keyof typeof MAX_HARM,
): Trial {
  const perRegion = () => new Float64Array(regions.count + 1);
  const [falls, rises, changes] = [perRegion(), perRegion(), perRegion()];
  if (regions.count === 0) return { ...regions, gains: falls, changes };
  const repaired = { ...map, ...repairMap(map, { [kind]: maskOf(regions, () => true) }) };
  retest.votesOf(repaired).forEach((after, level) => {
    const before = levels[level].grid;
    const area = before.loopSize ** 2;
    const fall = before.amplitudes.map(
      (_, cell) => area * (before.curlAt(cell, retest.green) - after.curlAt(cell, retest.green)),
    );
    regionsOfCells(regions, map, before).forEach((id, cell) => {
      if (id === 0) return;
      falls[id] += fall[cell];
      // Noise raises the curl of single cells, even where the flip is right.
      rises[id] += Math.max(0, -meanAround(fall, before.columns, cell));
    });
  });
  regions.ids.forEach((id, texel) => {
    if (lookup?.covers(texel) !== false)
      changes[id] += Math.abs(repaired.data[texel * 4 + 1] - map.data[texel * 4 + 1]);
  });
  const gains = falls.map((fall, id) =>
    rises[id] < MAX_HARM[kind][lookup ? 'onMesh' : 'bare'] * fall ? fall : 0,
  );
  return { ...regions, gains, changes };
}

/**
 * A region and the stamps in it compete. Flipping all of its green is exact if it is right, but it may
 * also flip straight relief unseen. So it must earn a larger change with a larger gain.
 */
function choose(regions: Trial, stamps: Trial): MapRepairs {
  const regionOfStamp = new Uint32Array(stamps.count + 1);
  stamps.ids.forEach((stamp, texel) => {
    if (regions.gains[regions.ids[texel]] > 0) regionOfStamp[stamp] = regions.ids[texel];
  });
  const [gains, changes] = [0, 1].map(() => new Float64Array(regions.count + 1));
  regionOfStamp.forEach((id, stamp) => {
    if (stamps.gains[stamp] === 0) return;
    gains[id] += stamps.gains[stamp];
    changes[id] += stamps.changes[stamp];
  });
  const wins = (id: number) =>
    regions.gains[id] > (regions.changes[id] > 1.5 * changes[id] ? 1.15 * gains[id] : 0);
  const flipGreenMask = maskOf(regions, wins);
  const covered = new Set(stamps.ids.filter((stamp, texel) => stamp > 0 && flipGreenMask[texel]));
  const flipDetailMask = maskOf(stamps, (stamp) => stamps.gains[stamp] > 0 && !covered.has(stamp));
  return {
    ...(flipGreenMask.includes(1) && { flipGreenMask }),
    ...(flipDetailMask.includes(1) && { flipDetailMask }),
  };
}

/**
 * `conversion` is absent if too little can be repaired. `separable` is the fraction of the green in
 * flipped cells that it covers.
 */
export function separateFlipped(relief: Relief, levels: Verdicts[], retest: Retest) {
  const cells = new CellGrid(relief.map, levels);
  const conversion = choose(
    tryFlips(relief, levels, retest, flippedRegions(relief, cells), 'flipGreenMask'),
    tryFlips(
      relief,
      levels,
      retest,
      flippedStamps(relief, cells, levels, retest.green),
      'flipDetailMask',
    ),
  );
  const { flipGreenMask, flipDetailMask } = conversion;
  let [flipped, repaired] = [0, 0];
  const texels = new NormalTexels(relief.map);
  for (let texel = 0; texel < relief.map.width * relief.map.height; texel++) {
    if (cells.signs[cells.cellOf(texel)] >= 0 || relief.lookup?.covers(texel) === false) continue;
    const green = Math.abs(texels.read(texel)[1]);
    flipped += green;
    if (flipGreenMask?.[texel] || flipDetailMask?.[texel]) repaired += green;
  }
  const separable = repaired / (flipped || 1);
  return separable < MIN_SEPARABLE ? { separable: 0 } : { conversion, separable };
}
