// Classifies an image by its pixels, and reconstructs Z for normal maps that store only X and Y.
import { maxValue, type Bitmap } from './bitmap.js';

type Texel = [red: number, green: number, blue: number, alpha: number];

const RED = 0;
const GREEN = 1;
const BLUE = 2;
const ALPHA = 3;
const SAMPLE_COUNT = 4096;
/** What JPEG and block compression may add to a channel, as a fraction of its range. */
const NOISE = 0.04;

/** An even sample of texels, scaled to 0–1. Black ones are dropped, as background around UV islands. */
function sampleTexels(bitmap: Bitmap): Texel[] {
  const { width, height, data } = bitmap;
  const white = maxValue(bitmap);
  return Array.from({ length: SAMPLE_COUNT }, (_, i): Texel => {
    // Golden-ratio steps do not alias with a repeating pattern.
    const x = Math.floor(((i * 0.6180339887) % 1) * width);
    const at = (Math.floor((i / SAMPLE_COUNT) * height) * width + x) * 4;
    return [data[at] / white, data[at + 1] / white, data[at + 2] / white, data[at + 3] / white];
  }).filter(([red, green, blue]) => Math.max(red, green, blue) > NOISE);
}

function fraction(texels: Texel[], test: (texel: Texel) => boolean): number {
  return texels.filter(test).length / texels.length;
}

function mean(texels: Texel[], channel: number): number {
  return texels.reduce((sum, texel) => sum + texel[channel], 0) / texels.length;
}

function covariance(texels: Texel[], a: number, b: number): number {
  const meanA = mean(texels, a);
  const meanB = mean(texels, b);
  const sum = texels.reduce((total, texel) => total + (texel[a] - meanA) * (texel[b] - meanB), 0);
  return sum / texels.length;
}

const deviation = (texels: Texel[], channel: number) =>
  Math.sqrt(covariance(texels, channel, channel));

/** How far from unit length the vectors are, on average, if channel `x` holds X and blue holds Z. */
function lengthError(texels: Texel[], x: number): number {
  const error = (texel: Texel) =>
    Math.abs(2 * Math.hypot(texel[x] - 0.5, texel[GREEN] - 0.5, texel[BLUE] - 0.5) - 1);
  return texels.reduce((sum, texel) => sum + error(texel), 0) / texels.length;
}

/** Whether channel `x` and green centre on zero, within `bias`, and lie in the unit disc. */
function holdsXY(texels: Texel[], x: number, bias = 0.15): boolean {
  const inDisc = (texel: Texel) => Math.hypot(texel[x] - 0.5, texel[GREEN] - 0.5) < 0.5 + NOISE;
  const isCentred = (channel: number) => Math.abs(mean(texels, channel) - 0.5) < bias;
  return isCentred(x) && isCentred(GREEN) && fraction(texels, inDisc) > 0.9;
}

/**
 * DXT5nm and its kin move X to alpha, which compresses best. Red and blue then hold a constant, a
 * copy of X or Y, or other data. The alternatives are a normal map with heights or gloss in alpha,
 * and a colour map with opacity there.
 */
function xIsInAlpha(texels: Texel[]): boolean {
  if (!holdsXY(texels, ALPHA)) return false;
  const redIs = (level: (texel: Texel) => number) =>
    fraction(texels, (texel) => Math.abs(texel[RED] - level(texel)) < NOISE) > 0.98;
  if (redIs(() => 1) || redIs(() => 0)) return true;

  // With any other red, alpha and green must behave as slopes do: centred, alike in size, unrelated.
  const [red, green, blue, alpha] = [RED, GREEN, BLUE, ALPHA].map((i) => deviation(texels, i));
  const correlation = (channel: number) =>
    Math.abs(covariance(texels, channel, GREEN)) / (deviation(texels, channel) * green);
  const areAlike = Math.max(alpha, green) < 4 * Math.min(alpha, green);
  if (!holdsXY(texels, ALPHA, 0.06) || !areAlike || correlation(ALPHA) > 0.8) return false;
  const blueIsZ = lengthError(texels, RED) <= Math.min(NOISE, lengthError(texels, ALPHA));
  if (blue > 0.002 && blueIsZ) return false;
  if (red < 0.2 * green) return true;
  const copies = (channel: number) =>
    covariance(texels, RED, channel) > 0.95 * red * deviation(texels, channel) &&
    redIs((texel) => texel[channel]);
  if (copies(GREEN) || copies(ALPHA)) return true;
  // In a colour map, red follows green.
  return !holdsXY(texels, RED) && correlation(RED) < 0.5;
}

/** The channel that holds X, if the texels are normals with no Z. Y is always in green. */
function channelOfX(texels: Texel[]): number | undefined {
  if (xIsInAlpha(texels)) return ALPHA;
  const blueIsEmpty = fraction(texels, (texel) => texel[BLUE] < NOISE) > 0.98;
  return blueIsEmpty && holdsXY(texels, RED) ? RED : undefined;
}

/** Whether this is a normal map that stores only X and Y: BC5, an empty blue channel, or DXT5nm. */
export function lacksZ(bitmap: Bitmap): boolean {
  return bitmap.twoChannel === true || channelOfX(sampleTexels(bitmap)) !== undefined;
}

/**
 * What an image holds. `grey` is certainly not a normal map. `normals` includes those that are in
 * object space, lack Z, or went through an sRGB curve. `color` is anything else, such as a photo.
 */
export function imageContent(bitmap: Bitmap): 'grey' | 'normals' | 'color' {
  const texels = sampleTexels(bitmap);
  const isGrey = ([red, green, blue]: Texel) =>
    Math.max(red, green, blue) - Math.min(red, green, blue) < NOISE;
  // Some bakers fill the space between islands with grey, so only the coloured texels can tell.
  const colored = texels.filter((texel) => !isGrey(texel));
  if (colored.length <= 0.02 * texels.length) return xIsInAlpha(texels) ? 'normals' : 'grey';
  if (lacksZ(bitmap)) return 'normals';

  const isUnit = ([red, green, blue]: Texel) =>
    Math.abs(2 * Math.hypot(red - 0.5, green - 0.5, blue - 0.5) - 1) < 2 * NOISE;
  const [red, green, blue] = [0, 1, 2].map((channel) => mean(colored, channel));
  const facesOut = blue > 0.7 && blue > Math.max(red, green) + 0.15 && Math.abs(red - green) < 0.12;
  return facesOut || fraction(colored, isUnit) > 0.85 ? 'normals' : 'color';
}

/** A copy whose blue is the Z that makes each normal unit length, in every mip level. */
export function rebuildZ(bitmap: Bitmap): Bitmap {
  const white = maxValue(bitmap);
  const xAt = bitmap.twoChannel ? RED : (channelOfX(sampleTexels(bitmap)) ?? RED);
  const rebuild = (source: Bitmap['data']) => {
    const data = source.slice();
    for (let at = 0; at < data.length; at += 4) {
      const x = (2 * source[at + xAt]) / white - 1;
      const y = (2 * source[at + 1]) / white - 1;
      data[at] = source[at + xAt];
      data[at + 2] = Math.round(((Math.sqrt(Math.max(0, 1 - x * x - y * y)) + 1) / 2) * white);
      if (xAt === ALPHA) data[at + 3] = white;
    }
    return data;
  };
  const mips = bitmap.mips?.map(rebuild);
  return { ...bitmap, data: rebuild(bitmap.data), mips, float: undefined };
}

/**
 * An image made ready for a normal slot: Z is rebuilt if the file left it out, and `twoChannel`
 * then records that. Any other image is returned as it is.
 *
 * @example
 * const normalMap = asNormalMap(await decodeImage(bytes, 'wall_bc5.dds'));
 */
export function asNormalMap(bitmap: Bitmap): Bitmap {
  if (bitmap.twoChannel) return rebuildZ(bitmap);
  return lacksZ(bitmap) ? { ...rebuildZ(bitmap), twoChannel: true, emptyBlue: true } : bitmap;
}
