import {
  applyPalette,
  BGR,
  BGR555,
  BGRA,
  flipRows,
  ignoreEmptyAlpha,
  maskedLayout,
  type Masks,
} from './layouts.js';
import { checkLength, checkSize, viewOf, type Pixels } from './pixels.js';

const FILE_HEADER_BYTES = 14;
/** OS/2's header, with 16-bit sizes, and the shortest of Windows's. */
const INFO_BYTES = { core: 12, basic: 40, withAlphaMask: 56 };
const COMPRESSION = { none: 0, rle8: 1, rle4: 2, masks: 3, masksWithAlpha: 6 };
const ESCAPE = { endOfRow: 0, endOfImage: 1, move: 2 };
const ROW_ALIGNMENT = 4;

type Header = ReturnType<typeof readHeader>;

function readHeader(bytes: Uint8Array) {
  checkLength(bytes, FILE_HEADER_BYTES + INFO_BYTES.core, 'the header');
  const view = viewOf(bytes);
  const start = view.getUint32(10, true);
  const infoBytes = view.getUint32(14, true);
  const isCore = infoBytes === INFO_BYTES.core;
  if (!isCore && infoBytes < INFO_BYTES.basic) throw new Error(`its header has ${infoBytes} bytes`);
  checkLength(bytes, FILE_HEADER_BYTES + infoBytes, 'the header');
  const width = isCore ? view.getUint16(18, true) : view.getInt32(18, true);
  const height = isCore ? view.getUint16(20, true) : view.getInt32(22, true);
  checkSize(width, Math.abs(height));
  return {
    start,
    infoBytes,
    width,
    height: Math.abs(height),
    isBottomUp: height > 0,
    bits: view.getUint16(isCore ? 24 : 28, true),
    compression: isCore ? COMPRESSION.none : view.getUint32(30, true),
    paletteLength: isCore ? 0 : view.getUint32(46, true),
  };
}

function readMasks(bytes: Uint8Array, { bits, compression, infoBytes }: Header): Masks {
  if (compression === COMPRESSION.none) return bits === 16 ? BGR555 : bits === 24 ? BGR : BGRA;
  const start = FILE_HEADER_BYTES + INFO_BYTES.basic;
  const hasAlpha =
    compression === COMPRESSION.masksWithAlpha || infoBytes >= INFO_BYTES.withAlphaMask;
  checkLength(bytes, start + (hasAlpha ? 16 : 12), 'the channel masks');
  const mask = (channel: number) => viewOf(bytes).getUint32(start + channel * 4, true);
  return [mask(0), mask(1), mask(2), hasAlpha ? mask(3) : 0];
}

function readPalette(bytes: Uint8Array, { infoBytes, bits, paletteLength }: Header) {
  const layout = maskedLayout(infoBytes === INFO_BYTES.core ? 3 : 4, BGR);
  const count = Math.min(paletteLength || Infinity, 2 ** bits);
  const start = FILE_HEADER_BYTES + infoBytes;
  checkLength(bytes, start + layout.byteLength(count, 1), 'the palette');
  return layout.decode(bytes.subarray(start), count, 1);
}

/** The `i`th palette index of `bits` bits from byte `start`. The first is in the highest bits. */
function indexAt(bytes: Uint8Array, start: number, i: number, bits: number): number {
  return (bytes[start + ((i * bits) >> 3)] >> (8 - bits - ((i * bits) & 7))) & ((1 << bits) - 1);
}

function readIndices(bytes: Uint8Array, { start, width, height, bits }: Header): Uint8Array {
  const rowBytes = Math.ceil((width * bits) / 8 / ROW_ALIGNMENT) * ROW_ALIGNMENT;
  checkLength(bytes, start + rowBytes * (height - 1) + Math.ceil((width * bits) / 8), 'the pixels');
  const indices = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      indices[y * width + x] = indexAt(bytes, start + y * rowBytes, x, bits);
  }
  return indices;
}

/** Pairs of a count and a value. A count of 0 is an escape, or else starts literal indices. */
function expandRuns(bytes: Uint8Array, { start, width, height, bits }: Header): Uint8Array {
  const indices = new Uint8Array(width * height);
  for (let at = start, x = 0, y = 0; y < height;) {
    checkLength(bytes, at + 2, 'a run of pixels');
    const count = bytes[at++];
    const value = bytes[at++];
    if (count > 0) {
      for (let i = 0; i < count && x < width; i++)
        indices[y * width + x++] = indexAt(bytes, at - 1, i % (8 / bits), bits);
    } else if (value === ESCAPE.endOfImage) break;
    else if (value === ESCAPE.endOfRow) [x, y] = [0, y + 1];
    else if (value === ESCAPE.move) {
      checkLength(bytes, at + 2, 'a run of pixels');
      [x, y] = [x + bytes[at++], y + bytes[at++]];
    } else {
      for (let i = 0; i < value && x < width; i++)
        indices[y * width + x++] = indexAt(bytes, at, i, bits);
      at += 2 * Math.ceil((value * bits) / 16);
    }
  }
  return indices;
}

function readPixels(bytes: Uint8Array, header: Header) {
  const { start, width, height, bits, compression } = header;
  const { none, rle8, rle4, masks, masksWithAlpha } = COMPRESSION;
  if ((compression === rle8 && bits === 8) || (compression === rle4 && bits === 4))
    return applyPalette(expandRuns(bytes, header), readPalette(bytes, header));
  if (compression === none && [1, 2, 4, 8].includes(bits))
    return applyPalette(readIndices(bytes, header), readPalette(bytes, header));
  if (![none, masks, masksWithAlpha].includes(compression) || ![16, 24, 32].includes(bits))
    throw new Error(`compression ${compression} with ${bits} bits a pixel is not read`);
  const layout = maskedLayout(bits / 8, readMasks(bytes, header), ROW_ALIGNMENT);
  checkLength(bytes, start + layout.byteLength(width, height), 'the pixels');
  return layout.decode(bytes.subarray(start), width, height);
}

export function decodeBmp(bytes: Uint8Array): Pixels {
  const header = readHeader(bytes);
  const { width, height } = header;
  const data = readPixels(bytes, header);
  ignoreEmptyAlpha(data);
  if (header.isBottomUp) flipRows(data, width);
  return { width, height, data };
}
