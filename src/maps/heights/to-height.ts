// Integrates a tangent-space normal map into heights. A map that a known gradient filter made
// (find-filter.ts) is inverted exactly (undo-filter.ts), and any other is integrated (integrate.ts).
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { heightRange } from '../../scene/images/heights.js';
import { asNormalMap } from '../../scene/images/normal-maps.js';
import { assertChoices } from '../choices.js';
import { assertBitmapSize, assertMaskSize, blankLike } from '../texels.js';
import { findFilters } from './find-filter.js';
import { SIDE_WEIGHTS } from './height-options.js';
import { integrate } from './integrate.js';
import { readSlopes } from './slopes.js';
import { undoFilter } from './undo-filter.js';

export interface ToHeightOptions {
  /** Joins opposite edges, for a map that tiles. The heights then tile too. */
  wrap?: boolean;
  /** Whether the map's green points up (`'opengl'`, the default) or down. */
  green?: 'opengl' | 'directx';
  /** One byte a texel, zero where the map holds no surface. Those texels come out black. */
  mask?: Uint8Array;
  /**
   * Set for normals that were baked or measured, and not made from a height map. By default the map
   * decides, and one that is too smooth to tell is taken to be made from heights.
   */
  measured?: boolean;
  /** Default 16. */
  bits?: 8 | 16;
}

export interface HeightMap {
  /** Grey, from black at the lowest point to white at the highest. */
  image: Bitmap;
  /** The height from black to white as a fraction of the width, as `fromHeight` takes it. */
  depth: number;
}

/** In texels. */
function heightsOf(map: Bitmap, { wrap = false, green, mask, measured }: ToHeightOptions) {
  const read = () => readSlopes(map, green === 'directx', mask);
  const slopes = read();
  if (measured) return integrate(slopes, { wrap, isFiltered: false });
  const { gradients, wrapped } = findFilters(slopes, maxValue(map), wrap);
  const options = { wrap, isFiltered: gradients.length > 0 };
  // Sobel's smoothing has no inverse, and a map that fits both of the others is evidence of neither.
  const invertible = gradients.filter((gradient) => gradient !== 'sobel');
  const isWhole = Math.min(map.width, map.height) >= 4 && !slopes.z.includes(0);
  if (invertible.length !== 1 || !isWhole || (wrap && !wrapped)) return integrate(slopes, options);
  return undoFilter(slopes, SIDE_WEIGHTS[invertible[0]], wrapped) ?? integrate(read(), options);
}

/** Gives the masked texels the height of one that is not, in place, so that they widen no range. */
function maskedHeights(heights: Float32Array, mask: Uint8Array): Float32Array {
  const inside = heights[mask.findIndex(Boolean)] ?? 0;
  for (let texel = 0; texel < mask.length; texel++) if (mask[texel] === 0) heights[texel] = inside;
  return heights;
}

/**
 * The height map whose slopes best fit a tangent-space normal map. It runs on the CPU.
 *
 * @example
 * const { image, depth } = toHeight(normalMap, { wrap: true });
 */
export function toHeight(map: Bitmap, options: ToHeightOptions = {}): HeightMap {
  assertBitmapSize(map);
  assertChoices(options, { green: ['opengl', 'directx'], bits: [8, 16] });
  const { mask, bits = 16 } = options;
  assertMaskSize(map, mask);
  const heights = heightsOf(asNormalMap(map), options);
  const [lowest, highest] = heightRange(mask ? maskedHeights(heights, mask) : heights);
  const range = Math.max(0, highest - lowest);
  const image = blankLike(map, bits);
  const { data } = image;
  const white = maxValue(image);
  for (let texel = 0, at = 0; texel < heights.length; texel++, at += 4) {
    const level = mask?.[texel] === 0 ? 0 : range > 0 ? (heights[texel] - lowest) / range : 0.5;
    data[at] = data[at + 1] = data[at + 2] = Math.round(white * level);
    data[at + 3] = white;
  }
  return { image, depth: range / map.width };
}
