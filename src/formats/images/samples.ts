// What the OpenEXR, TIFF and TGA encoders share.
import { maxValue } from '../../scene/images/bitmap.js';
import type { Pixels } from './pixels.js';

/** Reads a sample by its index in `data`, on the scale where white is 1. */
export function floatReader(image: Pixels): (index: number) => number {
  const { data, float } = image;
  const white = maxValue(image);
  if (!float) return (index) => data[index] / white;
  if (float.channels === 4) return (index) => float.data[index];
  return (index) => (index % 4 === 3 ? 1 : float.data[index >>> 2]);
}

/** A zlib stream, from the platform's native compressor. */
export async function deflate(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Blocks in flight at once: enough to keep the platform's threads busy, in bounded memory. */
const BATCH = 16;

/** Encodes each run of `rowsPerBlock` rows, and returns the results from the top down. */
export async function encodeBlocks(
  height: number,
  rowsPerBlock: number,
  encode: (top: number, rows: number) => Promise<Uint8Array>,
): Promise<Uint8Array[]> {
  const blocks: Promise<Uint8Array>[] = [];
  for (let top = 0; top < height; top += rowsPerBlock) {
    await blocks.at(-BATCH);
    blocks.push(encode(top, Math.min(rowsPerBlock, height - top)));
  }
  return Promise.all(blocks);
}

/** The little-endian bytes of whole numbers that are each `size` bytes wide. */
export const littleEndian = (size: number, ...values: number[]): number[] =>
  values.flatMap((value) =>
    Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) % 256),
  );
