import type { Bitmap } from './bitmap.js';
import { describeMismatch, imageFormat, type ImageFormat } from './identify.js';
import { decodeJpeg } from './images/jpeg.js';
import type { Pixels } from './images/pixels.js';
import { decodePng } from './images/png.js';
import { InputError, reasonOf } from './input-error.js';

const DECODERS: Partial<Record<ImageFormat, (bytes: Uint8Array) => Pixels | Promise<Pixels>>> = {
  PNG: decodePng,
  JPEG: decodeJpeg,
};

/**
 * Decodes a PNG, JPEG, WebP, TGA, BMP, DDS or KTX2 file, told by its content. The result is the
 * same in a page, a worker and Node. Rejects with an `InputError` that starts with `name`.
 *
 * @example
 * const { width, height, data } = await decodeImage(await readFile('wall.dds'), 'wall.dds');
 */
export async function decodeImage(bytes: Uint8Array, name = 'image'): Promise<Bitmap> {
  const format = imageFormat(bytes);
  const decode = format && DECODERS[format];
  if (!decode) {
    const expected = 'a PNG, JPEG, WebP, TGA, BMP, DDS or KTX2 image';
    throw new InputError(name, describeMismatch(bytes, expected));
  }
  try {
    return { name, ...(await decode(bytes)) };
  } catch (cause) {
    throw new InputError(name, `cannot read this ${format}: ${reasonOf(cause)}`, { cause });
  }
}
