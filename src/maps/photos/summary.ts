// A thumbnail and some sample pixels of a photograph. The falloff and the reflectance are fitted to
// these, before the full images are solved.
import type { SampleArea } from './area.js';
import type { Brightness } from './brightness.js';
import { mean } from './statistics.js';

/** The side of a thumbnail, and the most pixels along a side of one of its blocks that are read. */
export const BLOCKS = 24;
const SAMPLES = 24;

export interface PhotoSummary {
  /** The brightness of the largest code. */
  scale: number;
  /** The mean brightness of each block of the sample's bounds. NaN where it is mostly masked. */
  thumbnail: Float64Array;
  /** The brightness of each of the area's probes, negated if it is clipped to white. */
  probes: Float64Array;
  /** The fraction of those that are darker than in the ambient photograph. */
  belowAmbient: number;
}

function thumbnailOf(brightness: Brightness, { width, bounds, mask }: SampleArea): Float64Array {
  const [left, top, ...sides] = bounds;
  const [sums, counts, totals] = [0, 1, 2].map(() => new Float64Array(BLOCKS ** 2));
  const [columns, rows] = sides.map((side) => Math.min(side, BLOCKS * SAMPLES));
  for (let row = 0.5; row < rows; row++) {
    for (let column = 0.5; column < columns; column++) {
      const x = column / columns;
      const y = row / rows;
      const block = Math.floor(y * BLOCKS) * BLOCKS + Math.floor(x * BLOCKS);
      const pixel = (top + Math.floor(y * sides[1])) * width + left + Math.floor(x * sides[0]);
      totals[block]++;
      if (mask?.[pixel] === 0) continue;
      sums[block] += Math.abs(brightness.read(pixel));
      counts[block]++;
    }
  }
  return sums.map((sum, i) => (counts[i] > totals[i] / 2 ? sum / counts[i] : NaN));
}

export function summarize(brightness: Brightness, area: SampleArea): PhotoSummary {
  return {
    scale: brightness.scale,
    thumbnail: thumbnailOf(brightness, area),
    probes: Float64Array.from(area.probes, (pixel) => brightness.read(pixel)),
    belowAmbient: mean(area.probes.map((pixel) => Number(brightness.isBelowAmbient(pixel)))),
  };
}
