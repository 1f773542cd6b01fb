// How each accessor of a new glTF is stored under EXT_meshopt_compression. The codec packs the
// differences between neighbouring elements, byte by byte, so it pays for every bit that varies.
import type { GLTF } from '@gltf-transform/core';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { bytesOf } from '../../../../scene/bytes-of.js';
import type { Components } from '../../accessors.js';

/** An accessor's elements, ready for the codec. */
export interface Stream {
  bytes: Uint8Array;
  filter?: 'OCTAHEDRAL' | 'QUATERNION' | 'EXPONENTIAL';
  /** What changes in the accessor. */
  fields?: Partial<GLTF.IAccessor>;
}

const BYTE = 5120;
const UNSIGNED_BYTE = 5121;
const SHORT = 5122;
const UNSIGNED_SHORT = 5123;

/**
 * The step to store some arrays at: `finest`, or a larger power of two if all their values are
 * multiples of that. The filter's 24 bits bound it from below.
 */
export function stepFor(arrays: Components[], finest: number): number {
  let largest = 0;
  for (const values of arrays)
    for (const value of values) largest = Math.max(largest, Math.abs(value));
  const least = Math.max(finest, 2 ** Math.ceil(Math.log2(largest / (2 ** 23 - 1))), 2 ** -100);
  let step = Math.max(least, 2 ** Math.floor(Math.log2(largest)));
  for (const values of arrays)
    for (const value of values) while (step > least && !Number.isInteger(value / step)) step /= 2;
  return step;
}

/** Multiples of a power of two. They decode to floats, so no node or texture has to undo a scale. */
export function onGrid(values: Components, step: number, boundedSize?: number): Stream {
  const exponent = Math.round(Math.log2(step)) << 24;
  const words = new Int32Array(values.length);
  const min = Array<number>(boundedSize ?? 0).fill(Infinity);
  const max = min.map(() => -Infinity);
  for (let i = 0; i < values.length; i++) {
    const steps = Math.round(values[i] / step);
    words[i] = exponent | (steps & 0xffffff);
    if (!boundedSize) continue;
    min[i % boundedSize] = Math.min(min[i % boundedSize], steps * step);
    max[i % boundedSize] = Math.max(max[i % boundedSize], steps * step);
  }
  return { bytes: bytesOf(words), filter: 'EXPONENTIAL', fields: boundedSize ? { min, max } : {} };
}

/** Normals, or tangents with their signs. */
export function directions(values: Components, count: number, bits: number): Stream {
  const size = values.length / count;
  const padded = new Float32Array(count * 4);
  for (let i = 0; i < count; i++)
    for (let k = 0; k < size; k++) padded[i * 4 + k] = values[i * size + k];
  return {
    bytes: MeshoptEncoder.encodeFilterOct(padded, count, bits > 8 ? 8 : 4, bits),
    filter: 'OCTAHEDRAL',
    fields: { componentType: bits > 8 ? SHORT : BYTE, normalized: true },
  };
}

export function rotations(values: Components, bits: number): Stream {
  return {
    bytes: MeshoptEncoder.encodeFilterQuat(Float32Array.from(values), values.length / 4, 8, bits),
    filter: 'QUATERNION',
    fields: { componentType: SHORT, normalized: true },
  };
}

/** Values from 0 to 1, in 8 bits or 16. */
export function fractions(values: Components, isWide: boolean): Stream {
  const codes = new (isWide ? Uint16Array : Uint8Array)(values.length);
  for (let i = 0; i < codes.length; i++) codes[i] = values[i] * (isWide ? 65535 : 255) + 0.5;
  const componentType = isWide ? UNSIGNED_SHORT : UNSIGNED_BYTE;
  return { bytes: bytesOf(codes), fields: { componentType, normalized: true } };
}

/** Four weights a vertex, in bytes that sum to 255 as glTF requires. */
export function weights(values: Components): Stream {
  const stream = fractions(values, false);
  const codes = stream.bytes;
  for (let at = 0; at < codes.length; at += 4) {
    let largest = at;
    for (let i = at + 1; i < at + 4; i++) if (codes[i] > codes[largest]) largest = i;
    codes[largest] += 255 - codes[at] - codes[at + 1] - codes[at + 2] - codes[at + 3];
  }
  return stream;
}

/** Joint indices, with 0 wherever the weight is, as glTF asks. */
export function joints(values: Components, weightCodes?: Uint8Array): Stream {
  const used = Uint16Array.from(values, (joint, i) => (weightCodes?.[i] === 0 ? 0 : joint));
  if (used.some((joint) => joint > 255)) return { bytes: bytesOf(used) };
  return { bytes: Uint8Array.from(used), fields: { componentType: UNSIGNED_BYTE } };
}
