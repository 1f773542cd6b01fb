// Finds the values by which a float height map marks texels that have no height, such as the
// background of a depth pass or the voids in elevation data.
import { heightRange } from '../../scene/images/heights.js';

/** The usual markers of elevation formats, and the largest half float and 16-bit integer. */
const MARKERS = [-9999, -32767, -32768, -99999, -999999, 65504, 65535];
/** No height in any unit is this large. Blender's depth pass gives its background 10¹⁰. */
const HUGE = 1e9;

/**
 * How far outside the other heights a value must lie to be a marker, in multiples of their range.
 * Infinity if it cannot be one.
 */
function gapNeeded(value: number, isExtreme: boolean): number {
  if (Math.abs(value) >= HUGE) return 1;
  // A sea floor may come close to −9999.
  if (Math.abs(value) >= 9999 && MARKERS.includes(value)) return 0.1;
  if (!isExtreme) return Infinity;
  // A signed 16-bit image's −32768 is read as −1, which is 3.7 times as far from 0 as Everest is.
  if (Math.abs(value + 1) < 1e-4) return 3;
  // A camera's far plane may be any number, so it must stand further off than any real plateau.
  return Math.abs(value) >= 100 ? 100 : Infinity;
}

export interface NoData {
  /** 1 for each texel that has a height. */
  hasHeight: Uint8Array;
  /** How many have none. */
  count: number;
  /** The lowest and highest marker, or the only one. */
  markers: number[];
}

/** Undefined if every texel has a height. */
export function findNoData(heights: Float32Array): NoData | undefined {
  const [min, max] = heightRange(heights);
  const gapFor = (value: number) => gapNeeded(value, value === min || value === max);
  if (gapFor(min) === Infinity && gapFor(max) === Infinity) return undefined;
  // A value that may be a marker is judged against those that cannot be.
  const [lowest, highest] = heightRange(heights.filter((value) => gapFor(value) === Infinity));
  const isMarker = (value: number) =>
    highest > lowest
      ? Math.max(lowest - value, value - highest) > gapFor(value) * (highest - lowest)
      : // With no range to compare with, only a certain marker counts, and not just beside the level.
        gapFor(value) <= 1 && Math.abs(value - lowest) > Math.abs(value) / 2;
  const markers = heights.filter(isMarker);
  if (markers.length === 0 || markers.length === heights.length) return undefined;
  return {
    hasHeight: new Uint8Array(heights.length).map((_, texel) => Number(!isMarker(heights[texel]))),
    count: markers.length,
    markers: [...new Set(heightRange(markers))],
  };
}
