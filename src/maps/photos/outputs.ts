// The images that photometric stereo gives, filled in as tiles are solved.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { decodeComponent, encodeComponent } from '../../scene/images/normal-encoding.js';
import { linearToSrgb } from '../../scene/images/srgb.js';
import { blankLike, lengthOf, NormalTexels, scattered } from '../texels.js';
import { LUMA } from './brightness.js';
import { LIT_PAIR, RESULT_STRIDE } from './solver.js';

/** In `litPairs`, a pixel that is black or masked. */
export const UNLIT = 255;

/** The maps while they are being made. */
export interface SolvedImage {
  /** With green up. */
  normal: Bitmap;
  /** The shader's `litPair` for each pixel. */
  litPairs: Uint8Array;
  /** Linear RGB: the sum of the photographs' colours, and the albedo once a pixel is solved. */
  colors?: Float32Array;
}

export function writeTile(image: SolvedImage, firstPixel: number, solved: Float32Array): void {
  const { normal, litPairs, colors } = image;
  const texels = new NormalTexels(normal);
  const g = new Float64Array(3);
  const opaque = maxValue(normal);
  for (let from = 0, pixel = firstPixel; from < solved.length; from += RESULT_STRIDE, pixel++) {
    for (let axis = 0; axis < 3; axis++) g[axis] = solved[from + axis];
    texels.writeUnit(pixel, g);
    normal.data[4 * pixel + 3] = opaque;
    litPairs[pixel] = g[2] > 0 ? solved[from + LIT_PAIR] : UNLIT;
    if (!colors) continue;
    const at = 3 * pixel;
    const luma = LUMA[0] * colors[at] + LUMA[1] * colors[at + 1] + LUMA[2] * colors[at + 2];
    const gain = lengthOf(g) / (luma || 1);
    for (let channel = 0; channel < 3; channel++) colors[at + channel] *= gain;
  }
}

export function flipGreen(map: Bitmap): void {
  const { data } = map;
  const white = maxValue(map);
  for (let at = 1; at < data.length; at += 4)
    data[at] = encodeComponent(-decodeComponent(data[at], white), white);
}

/** The fraction of the lit pixels that may be clipped to white. */
const CLIPPED = 0.005;

/** The divisor that keeps the albedo from clipping. The lamps' absolute strength is unknown. */
function exposureOf(colors: Float32Array): number {
  const peaks: number[] = [];
  for (const pixel of scattered(colors.length / 3))
    if (peaks.push(Math.max(...colors.subarray(pixel * 3, pixel * 3 + 3))) === 65536) break;
  const lit = Float32Array.from(peaks.filter((peak) => peak > 0)).sort();
  return Math.max(1, lit[Math.floor((1 - CLIPPED) * lit.length)] ?? 0);
}

/** An image of the size and depth of `like`. */
export function albedoImage(
  like: Bitmap,
  colors: Float32Array,
  encoding: 'srgb' | 'linear',
): Bitmap {
  const image = { ...blankLike(like), name: 'albedo' };
  const { data } = image;
  const white = maxValue(image);
  const exposure = exposureOf(colors);
  for (let from = 0, to = 0; from < colors.length; from += 3, to += 4) {
    for (let channel = 0; channel < 3; channel++) {
      const value = Math.min(1, colors[from + channel] / exposure);
      data[to + channel] = Math.round(white * (encoding === 'srgb' ? linearToSrgb(value) : value));
    }
    data[to + 3] = white;
  }
  return image;
}
