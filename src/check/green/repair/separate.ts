// Works out the repair of a mixed map: which regions to flip whole, and which stamps to flip alone.
import type { MapRepairs } from '../../../maps/convert/conversion.js';
import { NormalTexels } from '../../../maps/texels.js';
import type { Relief } from '../slope-fields.js';
import { flippedShare, type Verdicts } from '../verdicts.js';
import { CellGrid, maskOf } from './cells.js';
import { flippedRegions } from './regions.js';
import { flippedStamps } from './stamps.js';
import { tryFlips, type Retest, type Trial } from './trial.js';

/** A repair of less than this fraction of the flipped relief is not offered. */
const MIN_SEPARABLE = 0.25;
/** Relative to its stamps: a region that changes green by more than `change` must exceed `gain`. */
const LARGER = { change: 1.5, gain: 1.15 };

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
    regions.gains[id] >
    (regions.changes[id] > LARGER.change * changes[id] ? LARGER.gain * gains[id] : 0);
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
  const cells = new CellGrid(relief, levels);
  const stamps = flippedStamps(relief, cells, levels[0], retest.green);
  const conversion = choose(
    tryFlips(
      relief,
      levels,
      retest,
      flippedRegions(relief, cells, flippedShare(levels)),
      'flipGreenMask',
    ),
    tryFlips(relief, levels, retest, stamps, 'flipDetailMask'),
  );
  const { flipGreenMask, flipDetailMask } = conversion;
  let flipped = 0;
  let repaired = 0;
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
