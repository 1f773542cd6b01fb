// A block is the pixels of one chunk: a tile, or a run of rows. This file has the simple compressions.
import { bytesOf } from '../../../scene/bytes-of.js';
import { inflate } from '../inflate.js';
import { damaged } from '../pixels.js';
import { SAMPLE_TYPE, type Channel } from './header.js';

export interface Block {
  width: number;
  height: number;
  channels: Channel[];
}

/** One channel of a block, row by row. A `Uint16Array` holds the bits of halves. */
export type Plane = Uint32Array | Uint16Array | Float32Array;

/** Returns a plane for each of the block's channels. */
export type Decompress = (packed: Uint8Array, block: Block) => Plane[];

export const rawBytes = ({ width, height, channels }: Block): number =>
  channels.reduce((sum, { size }) => sum + width * height * size, 0);

export const emptyPlanes = ({ width, height, channels }: Block): Plane[] =>
  channels.map(({ type }) => new [Uint32Array, Uint16Array, Float32Array][type](width * height));

/** Uncompressed, a block has each channel's first row, then each channel's second, and so on. */
export const splitRows: Decompress = (raw, block) => {
  if (raw.length !== rawBytes(block)) throw damaged();
  const planes = emptyPlanes(block);
  const targets = planes.map(bytesOf);
  for (let y = 0, at = 0; y < block.height; y++) {
    for (const target of targets) {
      const length = target.length / block.height;
      target.set(raw.subarray(at, (at += length)), y * length);
    }
  }
  return planes;
};

/** Undoes the filter of ZIP and RLE, which store the differences of the even bytes, then the odd. */
export function unfilter(deltas: Uint8Array): Uint8Array<ArrayBuffer> {
  const raw = new Uint8Array(deltas.length);
  for (let start = 0, at = 0, value = 128; start < 2; start++)
    for (let i = start; i < raw.length; i += 2) raw[i] = value = (value + deltas[at++] - 128) & 255;
  return raw;
}

/** A negative count is followed by that many bytes, and any other by a byte to write count + 1 times. */
export function expandRuns(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0, to = 0; to < length;) {
    const count = (packed[at++] << 24) >> 24;
    const [stored, run] = count < 0 ? [-count, -count] : [1, count + 1];
    if (at + stored > packed.length || to + run > length) throw damaged();
    for (let i = 0; i < run; i++) bytes[to++] = packed[count < 0 ? at + i : at];
    at += stored;
  }
  return bytes;
}

export const rle: Decompress = (packed, block) =>
  splitRows(unfilter(expandRuns(packed, rawBytes(block))), block);

export const zip: Decompress = (packed, block) =>
  splitRows(unfilter(inflate(packed, rawBytes(block))), block);

/** Each row holds its samples' differences as byte planes, high byte first. Floats keep 24 bits. */
export const pxr24: Decompress = (packed, block) => {
  const { width, height } = block;
  const channels = block.channels.map((channel) =>
    channel.type === SAMPLE_TYPE.float ? { ...channel, size: 3 } : channel,
  );
  const bytes = inflate(packed, rawBytes({ width, height, channels }));
  const planes = emptyPlanes(block);
  const bits = planes.map((plane) =>
    plane instanceof Float32Array ? new Uint32Array(plane.buffer) : plane,
  );
  for (let y = 0, at = 0; y < height; y++) {
    for (const [channel, { size }] of channels.entries()) {
      for (let x = 0, value = 0; x < width; x++) {
        let delta = 0;
        for (let i = 0; i < size; i++) delta = (delta << 8) | bytes[at + i * width + x];
        value = (value + (size === 3 ? delta << 8 : delta)) | 0;
        bits[channel][y * width + x] = value;
      }
      at += size * width;
    }
  }
  return planes;
};
