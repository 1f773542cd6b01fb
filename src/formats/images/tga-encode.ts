import { maxValue } from '../../scene/images/bitmap.js';
import type { Pixels, EncodeImageOptions } from './pixels.js';
import { isOpaque } from './png/png-encode.js';
import { littleEndian } from './samples.js';

const HEADER_BYTES = 18;
const TRUE_COLOR = 2;
const MAX_SIDE = 65535;
const BGRA = [2, 1, 0, 3];

/** An uncompressed 8-bit TGA. The bottom row comes first, since some engines ignore the origin. */
export function encodeTga(image: Pixels, options: EncodeImageOptions): Uint8Array<ArrayBuffer> {
  const { width, height, data } = image;
  if (Math.max(width, height) > MAX_SIDE)
    throw new RangeError(`a TGA has at most ${MAX_SIDE} pixels a side`);
  const channels = (options.alpha ?? !isOpaque(image)) ? 4 : 3;
  const bytes = new Uint8Array(HEADER_BYTES + width * height * channels);
  bytes[2] = TRUE_COLOR;
  bytes.set([...littleEndian(2, width, height), channels * 8, (channels - 3) * 8], 12);
  const scale = 255 / maxValue(image);
  for (let y = height - 1, at = HEADER_BYTES; y >= 0; y--) {
    for (let pixel = y * width * 4; pixel < (y + 1) * width * 4; pixel += 4)
      for (let i = 0; i < channels; i++) bytes[at++] = data[pixel + BGRA[i]] * scale + 0.5;
  }
  return bytes;
}
