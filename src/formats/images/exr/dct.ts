// The lossy part of DWA: 8×8 cells of cosine coefficients, much as in JPEG.
import { halfValues } from '../floats.js';
import { damaged } from '../pixels.js';
import type { Block } from './block.js';

/** The coefficients of all of a block's lossy channels, as halves, and how many have been read. */
export interface Coefficients {
  dc: Uint16Array;
  ac: Uint16Array;
  dcAt: number;
  acAt: number;
}

/** An AC word with this high byte is a run of zeros. A run of none ends the cell. */
const ZERO_RUN = 0xff;

/** The cell's indices along its anti-diagonals, which alternate in direction. */
const ZIGZAG = Array.from({ length: 64 }, (_, i) => i).sort((a, b) => {
  const [first, second] = [a, b].map((i) => (i >> 3) + (i & 7));
  return first - second || (first % 2 ? a - b : b - a);
});

/** The orthonormal DCT-II basis, by frequency and then position. */
const BASIS = new Float32Array(64).map((_, i) =>
  i < 8 ? Math.sqrt(1 / 8) : Math.cos(((2 * (i & 7) + 1) * (i >> 3) * Math.PI) / 16) / 2,
);

const transposed = new Float32Array(64);

/** The inverse transform of each row, written as a column. Two passes make the 2D transform. */
function inverseRows(from: Float32Array, to: Float32Array): void {
  to.fill(0);
  for (let i = 0; i < 64; i++) {
    if (from[i] === 0) continue;
    for (let x = 0; x < 8; x++) to[x * 8 + (i >> 3)] += from[i] * BASIS[(i & 7) * 8 + x];
  }
}

function readCell(source: Coefficients, dcIndex: number, cell: Float32Array): void {
  const halves = halfValues();
  cell.fill(0)[0] = halves[source.dc[dcIndex]];
  for (let i = 1; i < 64;) {
    if (source.acAt >= source.ac.length) throw damaged();
    const word = source.ac[source.acAt++];
    if (word >> 8 === ZERO_RUN) i += word & 255 || 64;
    else cell[ZIGZAG[i++]] = halves[word];
  }
  inverseRows(cell, transposed);
  inverseRows(transposed, cell);
}

/** From Rec. 709 Y′CbCr, in place. */
function toRgb([first, second, third]: Float32Array[]): void {
  for (let i = 0; i < 64; i++) {
    const luma = first[i];
    const cb = second[i];
    const cr = third[i];
    first[i] = luma + 1.5747 * cr;
    second[i] = luma - 0.1873 * cb - 0.4682 * cr;
    third[i] = luma + 1.8556 * cb;
  }
}

/** Undoes DWA's perceptual curve: a gamma of 2.2 up to 1, and a logarithm above. */
function toLinear(value: number): number {
  const size = Math.abs(value);
  return Math.sign(value) * Math.exp(2.2 * (size <= 1 ? Math.log(size) : size - 1));
}

/** Decodes one channel, or three that are red, green and blue. */
export function decodeDct(
  source: Coefficients,
  { width, height, channels }: Block,
): Float32Array[] {
  const columns = Math.ceil(width / 8);
  const cellCount = columns * Math.ceil(height / 8);
  const dcStart = source.dcAt;
  source.dcAt += cellCount * channels.length;
  if (source.dcAt > source.dc.length) throw damaged();
  const isCurved = channels.length === 3 || !channels[0].perceptuallyLinear;
  const planes = channels.map(() => new Float32Array(width * height));
  const cells = channels.map(() => new Float32Array(64));
  for (let index = 0; index < cellCount; index++) {
    cells.forEach((cell, channel) => readCell(source, dcStart + channel * cellCount + index, cell));
    if (cells.length === 3) toRgb(cells);
    const left = (index % columns) * 8;
    const top = Math.floor(index / columns) * 8;
    cells.forEach((cell, channel) => {
      const plane = planes[channel];
      for (let y = top; y < top + 8 && y < height; y++) {
        for (let x = left, i = (y - top) * 8; x < left + 8 && x < width; x++, i++)
          plane[y * width + x] = isCurved ? toLinear(cell[i]) : cell[i];
      }
    });
  }
  return planes;
}
