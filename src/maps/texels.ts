import { maxValue, type Bitmap } from '../scene/images/bitmap.js';
import { decodeComponent, encodeComponent } from '../scene/images/normal-encoding.js';
import { InputError } from '../scene/input-error.js';

/** Throws unless the bitmap's data has exactly width × height RGBA texels. */
export function assertBitmapSize({ name, width, height, data, float }: Bitmap): void {
  if (float && float.data.length !== width * height * float.channels)
    throw new InputError(name, `${float.data.length} floats are not ${width}×${height} texels`);
  const sized = [width, height].every((side) => Number.isInteger(side) && side > 0);
  if (sized && data.length === width * height * 4) return;
  throw new InputError(name, `${data.length} values are not ${width}×${height} RGBA texels`);
}

export function assertMaskSize({ width, height }: Bitmap, mask?: Uint8Array): void {
  if (mask && mask.length !== width * height)
    throw new RangeError(`a mask of ${mask.length} bytes does not fit ${width}×${height} texels`);
}

/** A transparent black bitmap with the name and size of `source`, and by default its bit depth. */
export function blankLike(
  source: Omit<Bitmap, 'data'> & Partial<Bitmap>,
  bits = 8 * (source.data?.BYTES_PER_ELEMENT ?? 1),
): Bitmap {
  const { name, width, height } = source;
  const length = width * height * 4;
  const data = bits === 16 ? new Uint16Array(length) : new Uint8Array(length);
  return { name, width, height, data };
}

/**
 * The lower clamp of z in a slope. Near-vertical walls would otherwise dominate, with slopes that are mostly
 * quantisation error.
 */
export const MIN_SLOPE_Z = 0.1;

export const lengthOf = (vector: Float64Array): number =>
  Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);

/** Reads and writes a bitmap's texels as vectors. Texels are indexed in row-major order. */
export class NormalTexels {
  /** The default output of `read`. It is reused, so that a pass over a map allocates nothing. */
  readonly #vector = new Float64Array(3);
  readonly #data: Bitmap['data'];
  readonly #maxCode: number;

  constructor(map: Bitmap) {
    this.#data = map.data;
    this.#maxCode = maxValue(map);
  }

  /** Decodes a texel, without normalising it. */
  read(texel: number, vector: Float64Array = this.#vector): Float64Array {
    vector[0] = decodeComponent(this.#data[texel * 4], this.#maxCode);
    vector[1] = decodeComponent(this.#data[texel * 4 + 1], this.#maxCode);
    vector[2] = decodeComponent(this.#data[texel * 4 + 2], this.#maxCode);
    return vector;
  }

  /** Normalises and stores a vector. A zero vector is stored as +Z. */
  writeUnit(texel: number, vector: Float64Array): void {
    const length = lengthOf(vector);
    for (let axis = 0; axis < 3; axis++) {
      const component = length > 0 ? vector[axis] / length : Number(axis === 2);
      this.#data[texel * 4 + axis] = encodeComponent(component, this.#maxCode);
    }
  }
}

const greatestCommonDivisor = (a: number, b: number): number =>
  b === 0 ? a : greatestCommonDivisor(b, a % b);

/**
 * A low-discrepancy permutation of 0 … `count` − 1, with a golden-ratio stride. Any prefix is an
 * even sample, which does not alias with periodic patterns.
 */
export function* scattered(count: number): Generator<number> {
  let step = Math.round(count * 0.6180339887);
  while (greatestCommonDivisor(count, step) > 1) step++;
  for (let i = 0, value = 0; i < count; i++, value = (value + step) % count) yield value;
}
