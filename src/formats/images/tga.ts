import {
  applyPalette,
  BGR,
  BGR555,
  BGRA,
  flipRows,
  ignoreEmptyAlpha,
  maskedLayout,
  type Layout,
} from './layouts.js';
import { checkLength, checkSize, viewOf, type Pixels } from './pixels.js';

const HEADER_BYTES = 18;
const TYPE = { paletted: 1, grey: 3, runLengthFlag: 8 };
const DESCRIPTOR = { alphaBits: 0x0f, rightToLeft: 0x10, topToBottom: 0x20 };
const MAX_RUN = 128;

function colorLayout(bits: number, hasAlpha: boolean): Layout {
  if (bits === 32) return maskedLayout(4, BGRA);
  if (bits === 24) return maskedLayout(3, BGR);
  if (bits === 8) return maskedLayout(1, [0xff, 0, 0, 0]);
  const [red, green, blue] = BGR555;
  return maskedLayout(2, [red, green, blue, bits === 16 && hasAlpha ? 0x8000 : 0]);
}

/** A packet is a count and then one pixel to repeat, or that many pixels. It may span rows. */
function expandRuns(bytes: Uint8Array, start: number, count: number, pixelBytes: number) {
  checkLength(bytes, start + Math.ceil(count / MAX_RUN) * (1 + pixelBytes), 'the pixels');
  const pixels = new Uint8Array(count * pixelBytes);
  for (let at = start, filled = 0; filled < pixels.length;) {
    const repeats = bytes[at] >= MAX_RUN;
    const length = Math.min(((bytes[at++] & 127) + 1) * pixelBytes, pixels.length - filled);
    const stored = repeats ? pixelBytes : length;
    checkLength(bytes, at + stored, 'a run of pixels');
    for (let i = 0; i < length; i++) pixels[filled++] = bytes[at + (repeats ? i % pixelBytes : i)];
    at += stored;
  }
  return pixels;
}

function readPalette(bytes: Uint8Array, start: number, hasAlpha: boolean) {
  if (!bytes[1]) return { palette: new Uint8Array(), end: start };
  const firstIndex = viewOf(bytes).getUint16(3, true);
  const count = viewOf(bytes).getUint16(5, true);
  const layout = colorLayout(bytes[7], hasAlpha);
  const end = start + layout.byteLength(count, 1);
  checkLength(bytes, end, 'the palette');
  const palette = new Uint8Array((firstIndex + count) * 4);
  palette.set(layout.decode(bytes.subarray(start), count, 1), firstIndex * 4);
  return { palette, end };
}

export function decodeTga(bytes: Uint8Array): Pixels {
  const width = viewOf(bytes).getUint16(12, true);
  const height = viewOf(bytes).getUint16(14, true);
  checkSize(width, height);
  const type = bytes[2] & ~TYPE.runLengthFlag;
  const bits = bytes[16];
  const descriptor = bytes[17];
  if (type === TYPE.paletted && bits !== 8)
    throw new Error(`its palette indices have ${bits} bits`);
  const hasAlpha = (descriptor & DESCRIPTOR.alphaBits) > 0;
  const { palette, end: start } = readPalette(bytes, HEADER_BYTES + bytes[0], hasAlpha);

  const pixelBytes = Math.ceil(bits / 8);
  const end = start + width * height * pixelBytes;
  const isCompressed = bytes[2] & TYPE.runLengthFlag;
  if (!isCompressed) checkLength(bytes, end, 'the pixels');
  const stored = isCompressed
    ? expandRuns(bytes, start, width * height, pixelBytes)
    : bytes.subarray(start, end);
  const layout =
    type === TYPE.grey && bits === 16
      ? maskedLayout(2, hasAlpha ? [0xff, 0, 0, 0xff00] : [0xffff, 0, 0, 0])
      : colorLayout(bits, hasAlpha);
  const data =
    type === TYPE.paletted ? applyPalette(stored, palette) : layout.decode(stored, width, height);
  ignoreEmptyAlpha(data);

  // Reversing all the pixels mirrors both ways.
  const isMirrored = (descriptor & DESCRIPTOR.rightToLeft) > 0;
  if (isMirrored)
    new (data instanceof Uint8Array ? Uint32Array : BigUint64Array)(
      data.buffer as ArrayBuffer,
    ).reverse();
  if (isMirrored === (descriptor & DESCRIPTOR.topToBottom) > 0) flipRows(data, width);
  return { width, height, data };
}
