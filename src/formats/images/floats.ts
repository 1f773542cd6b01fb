// What the decoders of floating-point images share.
import { lazy } from '../../scene/cache.js';
import { formatCount } from '../../scene/format-number.js';
import type { FloatPixels } from '../../scene/images/bitmap.js';
import { LIMITS } from '../limits.js';
import { checkSize, type Pixels } from './pixels.js';

/** Larger values are markers, not data: GIS tools write the lowest float where they have none. */
const LARGEST = 1e38;
const SAMPLE_COUNT = 1024;

/** The value of each IEEE 754 half, by its bits. */
export const halfValues = lazy(() =>
  new Float32Array(65536).map((_, bits) => {
    const sign = bits >> 15 ? -1 : 1;
    const exponent = (bits >> 10) & 31;
    const fraction = bits & 1023;
    if (exponent === 31) return fraction ? NaN : sign * Infinity;
    return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
  }),
);

/** Opaque black pixels, if they are within the limits. */
export function allocateFloats(width: number, height: number, channels: 1 | 4): FloatPixels {
  checkSize(width, height);
  const bytes = width * height * channels * Float32Array.BYTES_PER_ELEMENT;
  if (bytes > LIMITS.floatImageBytes) {
    const limit = formatCount(LIMITS.floatImageBytes);
    throw new Error(`its floats take ${formatCount(bytes)} bytes; the limit is ${limit}`);
  }
  const data = new Float32Array(width * height * channels);
  if (channels === 4) for (let i = 3; i < data.length; i += 4) data[i] = 1;
  return { channels, data };
}

/**
 * Gives each sample that is not a number the value of the last one before it in its row, or else of
 * the one above, so that a hole in a terrain is no pit. Returns how many there were.
 */
function fillMissing({ channels, data }: FloatPixels, width: number): number {
  const rowLength = width * channels;
  let missing = 0;
  for (let channel = 0; channel < channels; channel++) {
    let first = channel;
    while (first < data.length && !(Math.abs(data[first]) < LARGEST)) first += channels;
    for (let i = channel; i < data.length; i += channels) {
      if (Math.abs(data[i]) < LARGEST) continue;
      const source = i < first ? first : i - (i % rowLength < channels ? rowLength : channels);
      data[i] = data[source] ?? 0;
      missing++;
    }
  }
  return missing;
}

/** Opaque grey in one channel, which takes a quarter of the memory. */
function compact(float: FloatPixels): FloatPixels {
  const { channels, data } = float;
  if (channels === 1) return float;
  for (let i = 0; i < data.length; i += 4)
    if (data[i] !== data[i + 1] || data[i] !== data[i + 2] || data[i + 3] !== 1) return float;
  const grey = new Float32Array(data.length / 4);
  for (let i = 0; i < grey.length; i++) grey[i] = data[i * 4];
  return { channels: 1, data: grey };
}

/** Whether the pixels are unit vectors from −1 to 1, as float normal maps may be, or background. */
function holdsSignedNormals({ channels, data }: FloatPixels): boolean {
  if (channels === 1) return false;
  const lengths = Array.from({ length: SAMPLE_COUNT }, (_, i) => {
    // Golden-ratio steps do not alias with a repeating pattern.
    const at = Math.floor((((i * 0.6180339887) % 1) * data.length) / 4) * 4;
    return Math.hypot(data[at], data[at + 1], data[at + 2]);
  }).filter((length) => length > 0);
  const units = lengths.filter((length) => Math.abs(length - 1) < 0.05);
  return units.length > 0.85 * lengths.length && data.some((value) => value < -0.01);
}

const toCode = (value: number) => (value <= 0 ? 0 : value >= 1 ? 65535 : value * 65535 + 0.5);

function toCodes(float: FloatPixels): Uint16Array {
  const { channels, data } = float;
  const codes = new Uint16Array((data.length / channels) * 4);
  const [scale, bias] = holdsSignedNormals(float) ? [0.5, 0.5] : [1, 0];
  const step = channels === 4 ? 1 : 0;
  for (let from = 0, to = 0; from < data.length; from += channels, to += 4) {
    for (let i = 0; i < 3; i++) codes[to + i] = toCode(data[from + i * step] * scale + bias);
    codes[to + 3] = step ? toCode(data[from + 3]) : 65535;
  }
  return codes;
}

/** An image from its decoded floats, which it takes over. */
export function fromFloats(width: number, height: number, decoded: FloatPixels): Pixels {
  const missing = fillMissing(decoded, width);
  const float = { ...compact(decoded), ...(missing > 0 && { missing }) };
  return { width, height, data: toCodes(float), float };
}
