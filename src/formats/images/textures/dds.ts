// DirectDraw Surface. Of an array or a cube map, the first image is read.
import {
  BGR,
  BGRA,
  fromLevels,
  levelSizes,
  maskedLayout,
  plainLayout,
  signedLayout,
  type Layout,
} from '../layouts.js';
import { checkLength, checkSize, viewOf, type Pixels } from '../pixels.js';
import { bc1, bc2, bc3, bc4, bc5, bc7 } from './bc.js';
import { swizzledLayout } from './swizzle.js';

const HEADER_BYTES = 128;
const DX10_HEADER_BYTES = 148;
const OFFSET = {
  height: 12,
  width: 16,
  mipCount: 28,
  flags: 80,
  fourCc: 84,
  bits: 88,
  masks: 92,
  caps2: 112,
};
const FLAG = { alpha: 0x1, fourCc: 0x4, rgb: 0x40, luminance: 0x20000, signed: 0x80000 };
const IS_VOLUME = 0x200000;
const SUPPORTED = 'BC1 to BC5, BC7, and whole numbers of up to 16 bits are read';

/** Each layout with its four-character codes and its DXGI_FORMAT numbers. */
const FORMATS: [names: (string | number)[], layout: () => Layout][] = [
  [['DXT1', 70, 71, 72], bc1],
  [['DXT2', 'DXT3', 73, 74, 75], bc2],
  [['DXT4', 'DXT5', 76, 77, 78], bc3],
  [['ATI1', 'BC4U', 79, 80], bc4],
  [['BC4S', 81], () => bc4(true)],
  // Doom 3's normal maps, which keep red in alpha.
  [['RXGB'], () => swizzledLayout(bc3(), 'agb1')],
  [['ATI2', 'A2XY', 'BC5U', 82, 83], bc5],
  [['BC5S', 84], () => bc5(true)],
  [[97, 98, 99], bc7],
  // Direct3D 9 puts its number for this format, 36, where the code goes.
  [['$\0\0\0', 11], () => plainLayout(4, 2)],
  [[24], () => maskedLayout(4, [0x3ff, 0xffc00, 0x3ff00000, 0xc0000000])],
  [[27, 28, 29], () => plainLayout(4, 1)],
  [[31], () => signedLayout(plainLayout(4, 1), 4)],
  [[37], () => signedLayout(plainLayout(2, 2), 2)],
  // V8U8 and CxV8U8, by their Direct3D 9 numbers.
  [['<\0\0\0', 'u\0\0\0', 51], () => signedLayout(plainLayout(2, 1), 2)],
  [[35], () => plainLayout(2, 2)],
  [[49], () => plainLayout(2, 1)],
  [[56], () => plainLayout(1, 2)],
  [[61], () => plainLayout(1, 1)],
  [[85], () => maskedLayout(2, [0xf800, 0x7e0, 0x1f, 0])],
  [[87, 90, 91], () => maskedLayout(4, BGRA)],
  [[88, 92, 93], () => maskedLayout(4, BGR)],
];

function namedLayout(name: string | number): Layout {
  const format = FORMATS.find(([names]) => names.includes(name));
  if (format) return format[1]();
  const label = typeof name === 'number' ? `DXGI format ${name}` : `format ${JSON.stringify(name)}`;
  throw new Error(`it is in ${label}; ${SUPPORTED}`);
}

/** V8U8, Q8W8V8U8 or V16U16. */
function bumpLayout(bits: number, red: number, green: number): Layout {
  if (red === 0xff && green === 0xff00 && (bits === 16 || bits === 32))
    return signedLayout(plainLayout(bits / 8, 1), bits / 8);
  if (red === 0xffff && bits === 32) return signedLayout(plainLayout(2, 2), 2);
  throw new Error(`its signed ${bits}-bit pixels are not V8U8, Q8W8V8U8 or V16U16`);
}

function readLayout(bytes: Uint8Array): { layout: Layout; start: number } {
  const field = (offset: number) => viewOf(bytes).getUint32(offset, true);
  const flags = field(OFFSET.flags);
  if (flags & FLAG.fourCc) {
    const code = String.fromCharCode(...bytes.subarray(OFFSET.fourCc, OFFSET.fourCc + 4));
    if (code !== 'DX10') return { layout: namedLayout(code), start: HEADER_BYTES };
    checkLength(bytes, DX10_HEADER_BYTES, 'the header');
    return { layout: namedLayout(field(HEADER_BYTES)), start: DX10_HEADER_BYTES };
  }
  const bits = field(OFFSET.bits);
  const [red, green, blue, alpha] = [0, 4, 8, 12].map((offset) => field(OFFSET.masks + offset));
  if (flags & FLAG.signed) return { layout: bumpLayout(bits, red, green), start: HEADER_BYTES };
  if (!(flags & (FLAG.rgb | FLAG.luminance)) || ![8, 16, 24, 32].includes(bits))
    throw new Error(`its ${bits}-bit pixels are neither RGB nor grey; ${SUPPORTED}`);
  const layout = maskedLayout(bits / 8, [red, green, blue, flags & FLAG.alpha ? alpha : 0]);
  return { layout, start: HEADER_BYTES };
}

export function decodeDds(bytes: Uint8Array): Pixels {
  checkLength(bytes, HEADER_BYTES, 'the header');
  const field = (offset: number) => viewOf(bytes).getUint32(offset, true);
  const width = field(OFFSET.width);
  const height = field(OFFSET.height);
  checkSize(width, height);
  if (field(OFFSET.caps2) & IS_VOLUME) throw new Error('it is a volume texture');
  const { layout, start } = readLayout(bytes);

  let end = start;
  const stored = levelSizes(width, height, field(OFFSET.mipCount)).map((size, level) => {
    const from = end;
    end += layout.byteLength(...size);
    checkLength(bytes, end, `mip level ${level}`);
    return { size, bytes: bytes.subarray(from, end) };
  });
  const levels = stored.map((level) => layout.decode(level.bytes, ...level.size));
  return fromLevels(width, height, levels, layout);
}
