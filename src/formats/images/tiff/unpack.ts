// From a decompressed strip or tile to its samples: byte order, predictors and packed bits.
import { swapBytes } from '../../files/swap-bytes.js';
import { halfValues } from '../floats.js';
import { PREDICTOR, SAMPLE_FORMAT } from './tags.js';

export interface SampleLayout {
  bits: number;
  format: number;
  predictor: number;
  littleEndian: boolean;
  /** The samples of a pixel that lie side by side. */
  stride: number;
  /** The samples in a row. */
  rowLength: number;
}

type ArrayType = new (buffer: ArrayBuffer) => ArrayLike<number>;

const ARRAYS: Record<number, Record<number, ArrayType | undefined> | undefined> = {
  [SAMPLE_FORMAT.unsigned]: { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array },
  [SAMPLE_FORMAT.signed]: { 8: Int8Array, 16: Int16Array, 32: Int32Array },
  [SAMPLE_FORMAT.float]: { 16: Uint16Array, 32: Float32Array, 64: Float64Array },
};

export function checkSamples({ bits, format, predictor }: SampleLayout): void {
  const isPacked = format === SAMPLE_FORMAT.unsigned && bits > 0 && bits < 16 && bits !== 8;
  if (!isPacked && !ARRAYS[format]?.[bits]) {
    const kind = ['unsigned', 'signed', 'float', 'untyped'][format - 1] ?? 'complex';
    throw new Error(`its ${bits}-bit ${kind} samples are not read`);
  }
  const fits =
    predictor === PREDICTOR.float
      ? format === SAMPLE_FORMAT.float
      : predictor === PREDICTOR.none || (predictor === PREDICTOR.horizontal && !isPacked);
  if (!fits) throw new Error(`predictor ${predictor} is not read for its ${bits}-bit samples`);
}

/** Samples that are not whole bytes, high bit first. Each row starts on a byte. */
function unpackBits(bytes: Uint8Array, { bits, rowLength }: SampleLayout): Uint16Array {
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  return new Uint16Array((bytes.length / rowBytes) * rowLength).map((_, i) => {
    const bit = (i % rowLength) * bits;
    const at = Math.floor(i / rowLength) * rowBytes + (bit >> 3);
    const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    return (window >> (24 - (bit & 7) - bits)) & ((1 << bits) - 1);
  });
}

/** Adds to each value the one `stride` before it in its row. The sums wrap around. */
function accumulate<T extends number | bigint>(
  values: { length: number; [index: number]: T },
  rowLength: number,
  stride: number,
): void {
  for (let row = 0; row < values.length; row += rowLength) {
    for (let i = row + stride; i < row + rowLength; i++)
      (values[i] as number) += values[i - stride] as number;
  }
}

/** Each row holds the differences of its samples' high bytes, then of their next bytes, and so on. */
function undoFloatPredictor(bytes: Uint8Array, { bits, rowLength, stride }: SampleLayout): void {
  const size = bits / 8;
  accumulate(bytes, rowLength * size, stride);
  for (let start = 0; start < bytes.length; start += rowLength * size) {
    const row = bytes.slice(start, start + rowLength * size);
    for (let byte = size - 1, from = 0; byte >= 0; byte--)
      for (let i = 0; i < rowLength; i++) bytes[start + i * size + byte] = row[from++];
  }
}

/** @param bytes All of their buffer, which this changes. */
export function unpackSamples(bytes: Uint8Array, layout: SampleLayout): ArrayLike<number> {
  const { bits, format, predictor, rowLength, stride } = layout;
  const Samples = ARRAYS[format]?.[bits];
  if (!Samples) return unpackBits(bytes, layout);
  const buffer = bytes.buffer as ArrayBuffer;
  if (predictor === PREDICTOR.float) undoFloatPredictor(bytes, layout);
  else if (!layout.littleEndian) swapBytes(bytes, bits / 8);
  if (predictor === PREDICTOR.horizontal) {
    const Words = [Uint8Array, Uint16Array, Uint32Array, BigUint64Array][Math.log2(bits / 8)];
    accumulate<number | bigint>(new Words(buffer), rowLength, stride);
  }
  const samples = new Samples(buffer);
  if (format !== SAMPLE_FORMAT.float || bits !== 16) return samples;
  const halves = halfValues();
  return new Float32Array(samples.length).map((_, i) => halves[samples[i]]);
}
