// PIZ: 16-bit words are renumbered densely, put through a Haar wavelet, and Huffman coded.
import { bytesOf } from '../../../scene/bytes-of.js';
import { ByteReader } from '../byte-reader.js';
import { damaged } from '../pixels.js';
import { emptyPlanes, rawBytes, type Block, type Decompress } from './block.js';
import { decodeHuffman } from './huffman.js';

const BITMAP_BYTES = 65536 / 8;

/** Turns the mean at `a` and the difference at `b` back into two values. */
type Lift = (words: Uint16Array, a: number, b: number) => void;

const lift14: Lift = (words, a, b) => {
  const difference = (words[b] << 16) >> 16;
  words[a] += (difference & 1) + (difference >> 1);
  words[b] = words[a] - difference;
};

/** Modulo 2¹⁶, for values too large for the signed form. */
const lift16: Lift = (words, a, b) => {
  const difference = words[b];
  words[b] = words[a] - (difference >> 1);
  words[a] = difference + words[b] - 0x8000;
};

/** In place, from the coarsest level to the finest. `stride` words lie between two pixels. */
function inverseWavelet(words: Uint16Array, { width, height }: Block, stride: number, lift: Lift) {
  for (let cell = 1 << (31 - Math.clz32(Math.min(width, height))); cell > 1; cell >>= 1) {
    const half = cell >> 1;
    const right = half * stride;
    const down = half * stride * width;
    for (let y = 0; y + half <= height; y += cell) {
      for (let x = 0; x + half <= width; x += cell) {
        // Cells at the edges may have only one column or one row.
        const wide = x + cell <= width;
        const tall = y + cell <= height;
        const at = (y * width + x) * stride;
        if (tall) lift(words, at, at + down);
        if (tall && wide) lift(words, at + right, at + right + down);
        if (wide) lift(words, at, at + right);
        if (tall && wide) lift(words, at + down, at + right + down);
      }
    }
  }
}

/** The words that occur in the block, in order, from their bitmap. Zero always counts. */
function readUsedWords(reader: ByteReader): Uint16Array {
  const first = reader.uint(2);
  const last = reader.uint(2);
  if (last >= BITMAP_BYTES) throw damaged();
  const bitmap = reader.take(Math.max(0, last - first + 1));
  const used = new Uint16Array(65536);
  let count = 1;
  for (let bit = first ? 0 : 1; bit < bitmap.length * 8; bit++)
    if (bitmap[bit >> 3] & (1 << (bit & 7))) used[count++] = first * 8 + bit;
  return used.subarray(0, count);
}

export const piz: Decompress = (packed, block) => {
  const reader = new ByteReader(packed, 'the PIZ data');
  const used = readUsedWords(reader);
  const words = decodeHuffman(reader.take(reader.uint(4)), rawBytes(block) / 2);
  const lift = used.length <= 1 << 14 ? lift14 : lift16;
  let at = 0;
  return emptyPlanes(block).map((plane) => {
    const own = words.subarray(at, (at += plane.byteLength / 2));
    // The low and high words of 32-bit samples are transformed apart.
    const stride = plane.BYTES_PER_ELEMENT / 2;
    for (let i = 0; i < stride; i++) inverseWavelet(own.subarray(i), block, stride, lift);
    for (let i = 0; i < own.length; i++) own[i] = used[own[i]];
    bytesOf(plane).set(bytesOf(own));
    return plane;
  });
};
