import type { Bitmap } from '../formats/bitmap.js';
import { InputError } from '../formats/input-error.js';

/** Throws unless the bitmap holds the RGBA texels that its size promises. */
export function assertWhole({ name, width, height, data }: Bitmap): void {
  const sized = [width, height].every((side) => Number.isInteger(side) && side > 0);
  if (sized && data.length === width * height * 4) return;
  throw new InputError(name, `${data.length} values are not ${width}×${height} RGBA texels`);
}

/** A transparent black bitmap with the name and size of `model`, and by default its depth. */
export function blankLike(model: Bitmap, bits = model.data.BYTES_PER_ELEMENT * 8): Bitmap {
  const { name, width, height } = model;
  const length = width * height * 4;
  const data = bits === 16 ? new Uint16Array(length) : new Uint8Array(length);
  return { name, width, height, data };
}
