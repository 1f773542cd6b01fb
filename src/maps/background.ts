// Separates a map's UV islands from its background by colour and alpha, for use without a mesh.
import { maxValue, type Bitmap } from '../scene/images/bitmap.js';
import { lacksZ } from '../scene/images/normal-maps.js';
import { lengthOf, NormalTexels } from './texels.js';

/**
 * True for black, white or another corner of the RGB cube. These decode to a length of 1.7, which
 * even a faulty normal does not have.
 */
export function isCubeCorner(vector: Float64Array): boolean {
  return Math.abs(vector[0]) > 0.88 && Math.abs(vector[1]) > 0.88 && Math.abs(vector[2]) > 0.88;
}

/**
 * True for a usual clear colour that is not a valid normal: a corner of the RGB cube, or a grey.
 */
export function isBlank(vector: Float64Array): boolean {
  const isGrey = Math.abs(vector[0] - vector[1]) < 0.04 && Math.abs(vector[2] - vector[1]) < 0.04;
  return isCubeCorner(vector) || (isGrey && Math.abs(lengthOf(vector) - 1) > 0.15);
}

/** True for black, allowing for the colour that lossy compression bleeds into it. */
function isNearlyBlack(vector: Float64Array): boolean {
  return Math.max(vector[0], vector[1]) < -0.6 && vector[2] < -0.3 && lengthOf(vector) > 1.25;
}

/**
 * True if alpha is nearly binary, and so is a coverage mask. Otherwise it holds height, gloss or
 * the like.
 */
function alphaIsCoverage(map: Bitmap): boolean {
  const { data } = map;
  const opaqueCode = maxValue(map);
  // An odd stride avoids sampling the same columns in every row of a power-of-two map.
  const stride = 4 * (Math.floor(data.length / 2 ** 18) | 1);
  let clear = 0;
  let opaque = 0;
  let between = 0;
  for (let at = 3; at < data.length; at += stride) {
    if (data[at] === 0) clear++;
    else if (data[at] === opaqueCode) opaque++;
    else between++;
  }
  return clear > 0 && between < opaque / 4;
}

/** Returns a test for texels that are transparent or blank. */
export function backgroundTest(map: Bitmap): (texel: number) => boolean {
  const texels = new NormalTexels(map);
  const { data } = map;
  const usesAlpha = alphaIsCoverage(map);
  // With X in alpha, a valid texel may be grey.
  const isClear = lacksZ(map) ? isCubeCorner : isBlank;
  return (texel) => {
    if (usesAlpha && data[texel * 4 + 3] === 0) return true;
    const vector = texels.read(texel);
    return isClear(vector) || (map.lossy === true && isNearlyBlack(vector));
  };
}

/** Returns a test for texels that are flat, which is what most bakers clear a map to. */
export function flatTest(map: Bitmap): (texel: number) => boolean {
  const texels = new NormalTexels(map);
  return (texel) => {
    const vector = texels.read(texel);
    return vector[0] === 0 && vector[1] === 0;
  };
}

/** How far antialiasing and compression smear the background into an island, in texels. */
const FRINGE = 2;

/**
 * A mask with one byte per texel: 1 on the islands, except where their edges blend into the
 * background.
 */
export function islandMask(map: Bitmap): Uint8Array {
  const { width, height } = map;
  const texels = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  const nearBackground = (x: number, y: number) => {
    for (let row = Math.max(0, y - FRINGE); row <= Math.min(height - 1, y + FRINGE); row++) {
      for (let at = Math.max(0, x - FRINGE); at <= Math.min(width - 1, x + FRINGE); at++) {
        if (isBackground(row * width + at)) return true;
      }
    }
    return false;
  };
  const mask = new Uint8Array(width * height);
  for (let texel = 0; texel < mask.length; texel++) {
    if (isBackground(texel)) continue;
    const isUnit = Math.abs(lengthOf(texels.read(texel)) - 1) < 0.05;
    if (isUnit || !nearBackground(texel % width, Math.floor(texel / width))) mask[texel] = 1;
  }
  return mask;
}
