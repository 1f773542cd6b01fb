// Browsers cut PNGs to 8 bits and may apply their colour profiles. fast-png does neither, but it
// misreads interlaced files of under 8 bits, and inflates as much as a file asks.
import { concatenate } from '../../../scene/concatenate.js';
import { inflate } from '../inflate.js';
import { checkSize, viewOf, type Pixels } from '../pixels.js';
import { readChunks } from './png-chunks.js';
import { unfilterRow } from './png-filter.js';

const PALETTED = 3;
const COLOR_TYPES: Partial<Record<number, { channels: number; depths: number[] }>> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  [PALETTED]: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

/** Each pass's first pixel and spacing: x, y, dx, dy. */
const ONE_PASS = [[0, 0, 1, 1]];
const ADAM7_PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

type Header = ReturnType<typeof readHeader>;
type Samples = Uint8Array | Uint16Array;
/** Writes a row's samples as RGBA, from `at`, with `step` values from one pixel to the next. */
type RowWriter = (samples: Samples, at: number, step: number) => void;

function readHeader(chunk: Uint8Array | undefined) {
  if (chunk?.length !== 13) throw new Error('it has no IHDR chunk');
  const width = viewOf(chunk).getUint32(0);
  const height = viewOf(chunk).getUint32(4);
  checkSize(width, height);
  const [depth, colorType, , , interlaced] = chunk.subarray(8);
  const type = COLOR_TYPES[colorType];
  if (!type?.depths.includes(depth))
    throw new Error(`colour type ${colorType} with ${depth} bits does not exist`);
  return { width, height, depth, colorType, channels: type.channels, interlaced };
}

function listPasses({ width, height, depth, channels, interlaced }: Header) {
  return (interlaced ? ADAM7_PASSES : ONE_PASS)
    .map(([x, y, dx, dy]) => {
      const columns = Math.ceil((width - x) / dx);
      const rows = Math.ceil((height - y) / dy);
      return { x, y, dx, dy, columns, rows, rowBytes: Math.ceil((columns * channels * depth) / 8) };
    })
    .filter((pass) => pass.columns > 0 && pass.rows > 0);
}

/** One number for each sample of a row. Rows of other depths than 8 are unpacked into `scratch`. */
function unpackRow(row: Uint8Array, depth: number, scratch: Uint16Array): Samples {
  if (depth === 8) return row;
  if (depth === 16) {
    for (let i = 0; i < scratch.length; i++) scratch[i] = (row[2 * i] << 8) | row[2 * i + 1];
    return scratch;
  }
  for (let i = 0, bit = 0; i < scratch.length; i++, bit += depth)
    scratch[i] = (row[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
  return scratch;
}

function paletteWriter(data: Samples, colors?: Uint8Array, alphas?: Uint8Array): RowWriter {
  if (!colors) throw new Error('it is paletted but has no PLTE chunk');
  return (samples, at, step) => {
    for (let i = 0; i < samples.length; i++, at += step) {
      const entry = samples[i];
      data[at] = colors[entry * 3];
      data[at + 1] = colors[entry * 3 + 1];
      data[at + 2] = colors[entry * 3 + 2];
      data[at + 3] = alphas?.[entry] ?? 255;
    }
  };
}

/** @param key The tRNS chunk: the one colour that is transparent. */
function directWriter(data: Samples, { channels, depth }: Header, key?: Uint8Array): RowWriter {
  const opaque = depth === 16 ? 65535 : 255;
  const scale = opaque / (2 ** depth - 1);
  const [greenAt, blueAt] = channels < 3 ? [0, 0] : [1, 2];
  const [keyRed, keyGreen, keyBlue] = [0, greenAt, blueAt].map((channel) =>
    key?.length === channels * 2 ? viewOf(key).getUint16(channel * 2) : -1,
  );
  const hasAlpha = channels % 2 === 0;
  return (samples, at, step) => {
    for (let i = 0; i < samples.length; i += channels, at += step) {
      const red = samples[i];
      const green = samples[i + greenAt];
      const blue = samples[i + blueAt];
      data[at] = red * scale;
      data[at + 1] = green * scale;
      data[at + 2] = blue * scale;
      if (hasAlpha) data[at + 3] = samples[i + channels - 1];
      else data[at + 3] = red === keyRed && green === keyGreen && blue === keyBlue ? 0 : opaque;
    }
  };
}

export function decodePng(bytes: Uint8Array): Pixels {
  const { IHDR, PLTE, tRNS, IDAT } = readChunks(bytes);
  const header = readHeader(IHDR[0]);
  const { width, height, depth, channels } = header;
  const passes = listPasses(header);
  const filtered = inflate(
    concatenate(Uint8Array, IDAT),
    passes.reduce((sum, pass) => sum + pass.rows * (pass.rowBytes + 1), 0),
  );

  const data = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * 4);
  const writeRow =
    header.colorType === PALETTED
      ? paletteWriter(data, PLTE[0], tRNS[0])
      : directWriter(data, header, tRNS[0]);
  let at = 0;
  for (const { x, y, dx, dy, columns, rows, rowBytes } of passes) {
    const scratch = new Uint16Array(columns * channels);
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let i = 0; i < rows; i++, at += rowBytes + 1) {
      const row = filtered.subarray(at + 1, at + 1 + rowBytes);
      unfilterRow(filtered[at], row, above, Math.ceil((channels * depth) / 8));
      writeRow(unpackRow(row, depth, scratch), ((y + i * dy) * width + x) * 4, dx * 4);
      above = row;
    }
  }
  return { width, height, data };
}
