// What the image decoders share. They throw plain errors, and `decodeImage` adds the file's name.
import { formatCount } from '../../scene/format-number.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { reasonOf } from '../../scene/input-error.js';
import { LIMITS } from '../limits.js';

export type Pixels = Omit<Bitmap, 'name'>;

export function checkSize(width: number, height: number): void {
  const size = `its header says ${width}×${height} pixels`;
  if (!(width > 0 && height > 0)) throw new Error(size);
  if (Math.max(width, height) > LIMITS.imageSide || width * height > LIMITS.imagePixels) {
    const { imageSide, imagePixels } = LIMITS;
    throw new Error(
      `${size}; the limits are ${formatCount(imageSide)} a side and ${formatCount(imagePixels)} in all`,
    );
  }
}

/** Throws unless the file reaches `end`, which `part` needs. */
export function checkLength(bytes: Uint8Array, end: number, part: string): void {
  if (end <= bytes.length) return;
  throw new Error(
    `cut off at byte ${formatCount(bytes.length)}: ${part} should run to byte ${formatCount(end)}`,
  );
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Runs `work`, and starts any error's message with `place`, such as "strip 4". */
export async function inPart<T>(place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw new Error(`${place}: ${reasonOf(cause)}`, { cause });
  }
}

export const damaged = (): Error => new Error('its compressed pixels are damaged');

export interface EncodeImageOptions {
  /** Whether to store alpha. By default it is stored unless every pixel is opaque. */
  alpha?: boolean;
}
