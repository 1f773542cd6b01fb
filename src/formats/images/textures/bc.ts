// Block compression BC1 to BC5 (Khronos Data Format Specification, S3TC and RGTC). It is decoded
// here rather than on the GPU, so that it works on every device and checks can read the texels.
import type { Layout } from '../layouts.js';
import { decodeBc7Block } from './bc7.js';

/** Decodes the block at `at` into 16 RGBA texels. */
type BlockDecoder = (bytes: Uint8Array, at: number, texels: Uint8Array) => void;

const RED = 0;
const GREEN = 1;
const ALPHA = 3;
/** Scratch space: four RGBA colours, or eight levels of one channel. */
const palette = new Uint8Array(16);

function setRgb565(entry: number, color: number): void {
  palette[entry * 4] = (color >> 11) * (255 / 31) + 0.5;
  palette[entry * 4 + 1] = ((color >> 5) & 63) * (255 / 63) + 0.5;
  palette[entry * 4 + 2] = (color & 31) * (255 / 31) + 0.5;
  palette[entry * 4 + 3] = 255;
}

/** @param mayCutOut In BC1 alone, endpoints in ascending order mean three colours and transparent. */
function decodeColors(bytes: Uint8Array, at: number, texels: Uint8Array, mayCutOut: boolean): void {
  const first = bytes[at] | (bytes[at + 1] << 8);
  const second = bytes[at + 2] | (bytes[at + 3] << 8);
  const cutsOut = mayCutOut && first <= second;
  setRgb565(0, first);
  setRgb565(1, second);
  for (let k = 0; k < 4; k++) {
    const a = palette[k];
    const b = palette[4 + k];
    palette[8 + k] = cutsOut ? (a + b + 1) / 2 : (2 * a + b + 1) / 3;
    palette[12 + k] = cutsOut ? 0 : (a + 2 * b + 1) / 3;
  }
  for (let i = 0; i < 16; i++) {
    const entry = ((bytes[at + 4 + (i >> 2)] >> (2 * (i & 3))) & 3) * 4;
    for (let k = 0; k < 4; k++) texels[i * 4 + k] = palette[entry + k];
  }
}

/** −127 to 127 as 0 to 255, with zero at 128, where an 8-bit normal map has it. */
const fromSigned = (value: number) => (Math.max(value, -127) + 127) * (255 / 254);

function decodeChannel(
  bytes: Uint8Array,
  at: number,
  texels: Uint8Array,
  channel: number,
  signed = false,
): void {
  const first = signed ? (bytes[at] << 24) >> 24 : bytes[at];
  const second = signed ? (bytes[at + 1] << 24) >> 24 : bytes[at + 1];
  const a = signed ? fromSigned(first) : first;
  const b = signed ? fromSigned(second) : second;
  const steps = first > second ? 7 : 5;
  palette[0] = a + 0.5;
  palette[1] = b + 0.5;
  palette[6] = 0;
  palette[7] = 255;
  for (let i = 1; i < steps; i++) palette[i + 1] = a + ((b - a) * i) / steps + 0.5;
  for (let i = 0, bit = 16; i < 16; i++, bit += 3) {
    const pair = bytes[at + (bit >> 3)] | (bytes[at + ((bit + 2) >> 3)] << 8);
    texels[i * 4 + channel] = palette[(pair >> (bit & 7)) & 7];
  }
}

function makeOpaque(texels: Uint8Array): void {
  for (let i = ALPHA; i < texels.length; i += 4) texels[i] = 255;
}

function blockLayout(blockBytes: number, decodeBlock: BlockDecoder): Layout {
  return {
    lossy: true,
    byteLength: (width, height) => Math.ceil(width / 4) * Math.ceil(height / 4) * blockBytes,
    decode(bytes, width, height) {
      const pixels = new Uint32Array(width * height);
      const block = new Uint32Array(16);
      const texels = new Uint8Array(block.buffer);
      makeOpaque(texels);
      for (let top = 0, at = 0; top < height; top += 4) {
        for (let left = 0; left < width; left += 4, at += blockBytes) {
          decodeBlock(bytes, at, texels);
          for (let y = 0; y < 4 && top + y < height; y++) {
            for (let x = 0; x < 4 && left + x < width; x++)
              pixels[(top + y) * width + left + x] = block[y * 4 + x];
          }
        }
      }
      return new Uint8Array(pixels.buffer);
    },
  };
}

/** @param opaque Whether the transparent colour is plain black, as in BC1 without alpha. */
export const bc1 = (opaque = false): Layout =>
  blockLayout(8, (bytes, at, texels) => {
    decodeColors(bytes, at, texels, true);
    if (opaque) makeOpaque(texels);
  });

export const bc2 = (): Layout =>
  blockLayout(16, (bytes, at, texels) => {
    decodeColors(bytes, at + 8, texels, false);
    for (let i = 0; i < 16; i++)
      texels[i * 4 + ALPHA] = ((bytes[at + (i >> 1)] >> (4 * (i & 1))) & 15) * 17;
  });

export const bc3 = (): Layout =>
  blockLayout(16, (bytes, at, texels) => {
    decodeColors(bytes, at + 8, texels, false);
    decodeChannel(bytes, at, texels, ALPHA);
  });

export const bc4 = (signed = false): Layout =>
  blockLayout(8, (bytes, at, texels) => {
    decodeChannel(bytes, at, texels, RED, signed);
    for (let i = 0; i < texels.length; i += 4) texels[i + 1] = texels[i + 2] = texels[i];
  });

export const bc5 = (signed = false): Layout => ({
  ...blockLayout(16, (bytes, at, texels) => {
    decodeChannel(bytes, at, texels, RED, signed);
    decodeChannel(bytes, at + 8, texels, GREEN, signed);
  }),
  twoChannel: true,
});

export const bc7 = (): Layout => blockLayout(16, decodeBc7Block);
