// Finds the regions of a mixed map that can safely be flipped whole. Flipped detail that lies on
// correct relief has no such region, and is left alone.
import { backgroundTest } from '../../maps/background.js';
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { decodeComponent } from '../../scene/images/normal-encoding.js';
import type { SurfaceLookup } from '../map/surface-lookup.js';
import type { Level, Sign } from './classify.js';
import { CELL, MIN_WEIGHT } from './scores.js';
import { FLIP, forNeighbours, KEEP, seamCost, watershed, type Visit } from './watershed.js';

/**
 * The share of a region's green that must lie within `reach` texels of a flipped cell with small
 * loops. Larger cells, or a smaller share, let a stamp claim the correct slope under it.
 */
const EVIDENCE = { share: 0.7, reach: 8, maxLoop: 4 };
/** The most seam cost on a region's border, relative to its green. True regions had under 0.001. */
const MAX_SEAM = 0.015;
/** A fix for less of the flipped green than this would leave the map looking as wrong. */
const MIN_SEPARABLE = 0.25;

/** `seeds` for the watershed, and 1 in `isNear` for each texel near evidence of a flip. */
function texelEvidence(map: Bitmap, levels: Level[], flipped: Sign) {
  const { width, height } = map;
  const seeds = new Int8Array(width * height);
  const isNear = new Uint8Array(width * height);
  for (const { grid, labels } of levels) {
    const around = [-grid.columns, 0, grid.columns].flatMap((row) => [row - 1, row, row + 1]);
    const reach = (CELL * grid.loopSize) / 2 + EVIDENCE.reach;
    labels.forEach((label, cell) => {
      if (label * grid.scores[cell] < MIN_WEIGHT) return;
      const centre = grid.centreOf(cell, map);
      // A cell beside one of the other convention may straddle the border.
      if (around.every((step) => labels[cell + step] !== -label))
        seeds[centre] = label === flipped ? FLIP : KEEP;
      if (label !== flipped || grid.loopSize > EVIDENCE.maxLoop) return;
      const x = centre % width;
      for (let row = centre - x - reach * width; row < centre - x + reach * width; row += width)
        if (row >= 0)
          isNear.fill(1, row + Math.max(0, x - reach), row + Math.min(width, x + reach));
    });
  }
  return { seeds, isNear };
}

/**
 * `mask` is 1 where green is to be flipped, and absent if too little can be. `separable` is the
 * fraction of the green near flipped cells that it covers.
 */
export function flippedRegions(map: Bitmap, levels: Level[], flipped: Sign, mesh?: SurfaceLookup) {
  const count = map.width * map.height;
  const isBackground = backgroundTest(map);
  const white = maxValue(map);
  const green = new Int8Array(count).map((_, texel) =>
    isBackground(texel) ? 0 : Math.round(127 * decodeComponent(map.data[texel * 4 + 1], white)),
  );
  const { seeds: labels, isNear } = texelEvidence(map, levels, flipped);
  watershed(labels, green, map.width);

  // Connected components of the texels to flip. Region 0 is all the rest.
  const ids = new Uint32Array(count);
  const regions = [{ total: 0, near: 0, seam: 0, isSafe: false }];
  const used = (texel: number) => (mesh?.covers(texel) === false ? 0 : Math.abs(green[texel]));
  for (let start = 0; start < count; start++) {
    if (labels[start] !== FLIP || ids[start] > 0) continue;
    const region = { ...regions[0] };
    ids[start] = regions.push(region) - 1;
    const open = [start];
    const visit: Visit = (neighbour, texel) => {
      if (labels[neighbour] === FLIP && ids[neighbour] === 0) {
        ids[neighbour] = ids[start];
        open.push(neighbour);
      } else if (labels[neighbour] === KEEP && used(texel) && used(neighbour)) {
        region.seam += seamCost(green[texel], green[neighbour]);
      }
    };
    for (let texel = open.pop(); texel !== undefined; texel = open.pop()) {
      region.total += used(texel);
      region.near += used(texel) * isNear[texel];
      forNeighbours(texel, map.width, count, visit);
    }
    const { total, near, seam } = region;
    region.isSafe = seam < MAX_SEAM * total && near > EVIDENCE.share * total;
  }

  // A region that is correct at some scale, by one standard deviation, has two layers.
  for (const { grid } of levels) {
    const sums = new Float64Array(regions.length);
    const squares = sums.slice();
    grid.scores.forEach((score, cell) => {
      const id = ids[grid.centreOf(cell, map)];
      sums[id] += flipped * score * grid.reliefAt(cell);
      squares[id] += (score * grid.reliefAt(cell)) ** 2;
    });
    regions.forEach((region, id) => (region.isSafe &&= sums[id] >= -Math.sqrt(squares[id])));
  }

  const nearIn = (some: typeof regions) => some.reduce((sum, { near }) => sum + near, 0);
  const separable = nearIn(regions.filter(({ isSafe }) => isSafe)) / (nearIn(regions) || 1);
  if (separable < MIN_SEPARABLE) return { separable: 0 };
  const isFlipped = (texel: number) => regions[ids[texel]].isSafe && green[texel] !== 0;
  return { mask: new Uint8Array(count).map((_, texel) => Number(isFlipped(texel))), separable };
}
