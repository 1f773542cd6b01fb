import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { rebuildZ } from '../../scene/images/normal-maps.js';
import { linearToSrgb, srgbToLinear } from '../../scene/images/srgb.js';
import { isCubeCorner } from '../background.js';
import { assertMaskSize, blankLike, NormalTexels } from '../texels.js';
import type { MapRepairs } from './conversion.js';
import { flipDetail } from './flip-detail.js';

const CURVES = { undo: srgbToLinear, apply: linearToSrgb };

/**
 * A copy with the sRGB curve and the bit depth converted together, so that values are rounded once.
 */
function recode(map: Bitmap, srgb: MapRepairs['srgb'], bits?: number): Bitmap {
  const result = blankLike(map, bits);
  const source = map.data;
  const target = result.data;
  const sourceMax = maxValue(map);
  const max = maxValue(result);
  if (!srgb && sourceMax === max) {
    target.set(source);
    return result;
  }
  const table = new Uint16Array(sourceMax + 1).map((_, code) => {
    if (srgb) return Math.round(CURVES[srgb](code / sourceMax) * max);
    // The two middle values (127 and 128 at 8 bits) both decode to zero, and must still do so at
    // the new depth.
    return Math.round((Math.abs(2 * code - sourceMax) === 1 ? 0.5 : code / sourceMax) * max);
  });
  for (let at = 0; at < source.length; at++) {
    target[at] = at % 4 === 3 ? Math.round((source[at] * max) / sourceMax) : table[source[at]];
  }
  return result;
}

function flip(map: Bitmap, channel: number, mask?: Uint8Array): void {
  const { data } = map;
  const max = maxValue(map);
  assertMaskSize(map, mask);
  for (let at = channel; at < data.length; at += 4)
    if (!mask || mask[at >>> 2]) data[at] = max - data[at];
}

/**
 * Visits every texel except a black or white background, which padding must still be able to
 * detect.
 */
function forEachNormal(map: Bitmap, visit: (texel: number, texels: NormalTexels) => void): void {
  const texels = new NormalTexels(map);
  for (let texel = 0; texel < map.width * map.height; texel++) {
    if (!isCubeCorner(texels.read(texel))) visit(texel, texels);
  }
}

/** A repaired copy. */
export function repairMap(map: Bitmap, repairs: MapRepairs, bits?: number): Bitmap {
  const result = recode(map, repairs.srgb, bits);
  if (repairs.rebuildZ) {
    const { data } = rebuildZ(result);
    forEachNormal(result, (texel) => {
      for (let at = texel * 4; at < texel * 4 + 4; at++) result.data[at] = data[at];
    });
  }
  if (repairs.flipRed) flip(result, 0);
  if (repairs.flipGreen) flip(result, 1);
  if (repairs.flipGreenMask) flip(result, 1, repairs.flipGreenMask);
  if (repairs.flipDetailMask) flipDetail(result, repairs.flipDetailMask);
  if (repairs.normalize) {
    forEachNormal(result, (texel, texels) => texels.writeUnit(texel, texels.read(texel)));
  }
  return result;
}
