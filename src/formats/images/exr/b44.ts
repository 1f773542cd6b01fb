// B44 and B44A: each 4×4 cell of halves takes 14 bytes, or 3 if it is flat. Other types are raw.
import { bytesOf } from '../../../scene/bytes-of.js';
import { ByteReader } from '../byte-reader.js';
import { halfValues } from '../floats.js';
import { emptyPlanes, type Block, type Decompress } from './block.js';
import { SAMPLE_TYPE } from './header.js';

const FLAT_SHIFT = 13;

/** A first value, a shift, and 15 six-bit steps: down the first column, then column by column. */
function readCell(reader: ByteReader, cell: Uint16Array): void {
  const [high, low, third] = reader.take(3);
  const shift = third >> 2;
  cell.fill((high << 8) | low);
  if (shift >= FLAT_SHIFT) return;
  const rest = reader.take(11);
  for (let i = 1, bits = third, available = 2, at = 0; i < 16; i++) {
    if (available < 6) [bits, available] = [(bits << 8) | rest[at++], available + 8];
    const step = ((bits >> (available -= 6)) & 63) - 32;
    const to = (i & 3) * 4 + (i >> 2);
    cell[to] = cell[i < 4 ? to - 4 : to - 1] + (step << shift);
  }
}

function readHalves(reader: ByteReader, { width, height }: Block): Uint16Array {
  const plane = new Uint16Array(width * height);
  const cell = new Uint16Array(16);
  for (let top = 0; top < height; top += 4) {
    for (let left = 0; left < width; left += 4) {
      readCell(reader, cell);
      for (let i = 0; i < 16; i++) {
        const x = left + (i & 3);
        const y = top + (i >> 2);
        // The values were mapped so that their order as integers is their order as numbers.
        if (x < width && y < height)
          plane[y * width + x] = cell[i] >> 15 ? cell[i] & 0x7fff : ~cell[i];
      }
    }
  }
  return plane;
}

export const b44: Decompress = (packed, block) => {
  const reader = new ByteReader(packed, 'the B44 data');
  return emptyPlanes(block).map((plane, i) => {
    const { type, perceptuallyLinear } = block.channels[i];
    if (type !== SAMPLE_TYPE.half) {
      bytesOf(plane).set(reader.take(plane.byteLength));
      return plane;
    }
    const halves = readHalves(reader, block);
    if (!perceptuallyLinear) return halves;
    // Such a channel is stored as exp(x / 8).
    return Float32Array.from(halves, (bits) => 8 * Math.log(halfValues()[bits]));
  });
};
