// The heights that an image holds. The renderer and `fromHeight` both read them here.
import { maxValue, type Bitmap } from './bitmap.js';

const SINGLE_CHANNELS = ['red', 'green', 'blue', 'alpha'] as const;
export const HEIGHT_CHANNELS = ['auto', 'luma', ...SINGLE_CHANNELS] as const;
export type HeightChannel = Exclude<(typeof HEIGHT_CHANNELS)[number], 'auto'>;

type Image = Pick<Bitmap, 'width' | 'data' | 'float' | 'lossy'>;

/** Lossy compression leaks up to this fraction of one channel's variation into the others. */
const LEAK = 0.15;

/** Each channel's highest value minus its lowest. It stops early once `enough` says so. */
function channelSpreads({ width, data, float }: Image, enough: (spreads: number[]) => boolean) {
  const values = float?.data ?? data;
  const [lows, highs] = [Infinity, -Infinity].map((value) => new Float64Array(4).fill(value));
  const spreads = () => Array.from(highs, (high, channel) => Math.max(0, high - lows[channel]));
  for (let row = 0; row < values.length && !enough(spreads()); row += width * 4) {
    for (let at = row; at < row + width * 4; at += 4) {
      // Editors and optimisers discard the colour of transparent texels.
      for (let channel = values[at + 3] === 0 ? 3 : 0; channel < 4; channel++) {
        lows[channel] = Math.min(lows[channel], values[at + channel]);
        highs[channel] = Math.max(highs[channel], values[at + channel]);
      }
    }
  }
  return spreads();
}

/** The only channel that varies, or luma if several do. A constant colour's height is its red. */
export function heightChannel(image: Image): HeightChannel {
  if (image.float?.channels === 1) return 'luma';
  const leak = image.lossy ? LEAK : 0;
  const over = (spreads: number[], limit: number) =>
    SINGLE_CHANNELS.filter((_, channel) => spreads[channel] > limit);
  const white = image.float ? 1 : maxValue(image);
  const spreads = channelSpreads(image, (soFar) => over(soFar, leak * white).length > 1);
  const varying = over(spreads, leak * Math.min(white, Math.max(...spreads)));
  if (varying.length > 0) return varying.length === 1 ? varying[0] : 'luma';
  const [red, green, blue] = image.float?.data ?? image.data;
  return red === green && red === blue ? 'luma' : 'red';
}

const [RED_WEIGHT, BLUE_WEIGHT] = Float32Array.of(0.2126, 0.0722);

/** Rec. 709 luma in 32-bit arithmetic, arranged so that a grey texel gives exactly its value. */
function lumaAt(values: ArrayLike<number>, at: number): number {
  const { fround } = Math;
  const green = values[at + 1];
  const withRed = fround(green + fround(RED_WEIGHT * (values[at] - green)));
  return fround(withRed + fround(BLUE_WEIGHT * (values[at + 2] - green)));
}

/**
 * One height for each texel, where black is 0 and white is `white`. A float image's heights may lie
 * outside that range.
 */
export function readHeights(
  image: Pick<Bitmap, 'data' | 'float'>,
  channel: HeightChannel,
  white = 1,
): Float32Array {
  const { data, float } = image;
  if (float?.channels === 1)
    return float.data.map(channel === 'alpha' ? () => white : (value) => value * white);
  const values = float?.data ?? data;
  const scale = white / (float ? 1 : maxValue(image));
  const heights = new Float32Array(values.length / 4);
  const offset = channel === 'luma' ? -1 : SINGLE_CHANNELS.indexOf(channel);
  for (let i = 0, at = 0; i < heights.length; i++, at += 4) {
    heights[i] = (offset < 0 ? lumaAt(values, at) : values[at + offset]) * scale;
  }
  return heights;
}

export function heightRange(heights: Float32Array): [lowest: number, highest: number] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let i = 0; i < heights.length; i++) {
    lowest = Math.min(lowest, heights[i]);
    highest = Math.max(highest, heights[i]);
  }
  return [lowest, highest];
}
