// OpenEXR, in rows or tiles. The image is the data window of the first part's largest mip level.
import type { FloatPixels } from '../../../scene/images/bitmap.js';
import { LIMITS } from '../../limits.js';
import { ByteReader } from '../byte-reader.js';
import { allocateFloats, fromFloats, halfValues } from '../floats.js';
import { MAX_DEFLATE_RATIO } from '../inflate.js';
import { checkLength, inPart, type Pixels } from '../pixels.js';
import { b44 } from './b44.js';
import {
  pxr24,
  rawBytes,
  rle,
  splitRows,
  zip,
  type Block,
  type Decompress,
  type Plane,
} from './block.js';
import { chooseChannels } from './channels.js';
import { dwa } from './dwa.js';
import { readHeader, type Header } from './header.js';
import { piz } from './piz.js';

interface Compression {
  decompress: Decompress;
  /** The rows in a chunk of an image that has no tiles. */
  rows: number;
  /** No chunk expands by more than this. */
  maxRatio: number;
  lossy?: true;
}

/** By their numbers: none, RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const COMPRESSIONS: Compression[] = [
  { decompress: splitRows, rows: 1, maxRatio: 1 },
  { decompress: rle, rows: 1, maxRatio: 64 },
  { decompress: zip, rows: 1, maxRatio: MAX_DEFLATE_RATIO },
  { decompress: zip, rows: 16, maxRatio: MAX_DEFLATE_RATIO },
  { decompress: piz, rows: 32, maxRatio: 512 },
  { decompress: pxr24, rows: 16, maxRatio: 2 * MAX_DEFLATE_RATIO },
  { decompress: b44, rows: 32, maxRatio: 11, lossy: true },
  { decompress: b44, rows: 32, maxRatio: 11, lossy: true },
  { decompress: dwa, rows: 32, maxRatio: 128 * MAX_DEFLATE_RATIO, lossy: true },
  { decompress: dwa, rows: 256, maxRatio: 128 * MAX_DEFLATE_RATIO, lossy: true },
];
const HTJ2K = [10, 11];

interface Chunk extends Block {
  left: number;
  top: number;
  packed: Uint8Array;
  place: string;
}

/** Finds every chunk, and checks that it can hold its pixels, before any memory is taken for them. */
function readChunks(bytes: Uint8Array, header: Header, { rows, maxRatio }: Compression): Chunk[] {
  const { channels, tile } = header;
  const size = tile ?? { width: header.width, height: rows };
  const columns = Math.ceil(header.width / size.width);
  const count = columns * Math.ceil(header.height / size.height);
  checkLength(bytes, header.tableStart + count * 8, 'the list of chunks');
  const table = new ByteReader(bytes.subarray(header.tableStart), 'the list of chunks');
  return Array.from({ length: count }, (_, index) => {
    const column = index % columns;
    const row = Math.floor(index / columns);
    const left = column * size.width;
    const top = row * size.height;
    const place = tile ? `tile (${column}, ${row})` : `row ${top}`;
    const reader = new ByteReader(bytes, place);
    reader.at = table.uint(8);
    const label = [
      ...(header.multiPart ? [0] : []),
      ...(tile ? [column, row, 0, 0] : [header.top + top]),
    ];
    if (label.some((value) => reader.int32() !== value))
      throw new Error(`${place} is not where the list of chunks says`);
    const packed = reader.take(reader.uint(4));
    const width = Math.min(size.width, header.width - left);
    const height = Math.min(size.height, header.height - top);
    const chunk = { left, top, width, height, channels, packed, place };
    if (rawBytes(chunk) > Math.min(packed.length * maxRatio, LIMITS.floatImageBytes))
      throw new Error(`${place} has ${packed.length} bytes, too few for its pixels`);
    return chunk;
  });
}

function copyPlane(plane: Plane, chunk: Chunk, image: FloatPixels, width: number, channel: number) {
  const { channels, data } = image;
  const halves = plane instanceof Uint16Array ? halfValues() : undefined;
  for (let y = 0, from = 0; y < chunk.height; y++) {
    let to = ((chunk.top + y) * width + chunk.left) * channels + channel;
    for (let x = 0; x < chunk.width; x++, from++, to += channels)
      data[to] = halves ? halves[plane[from]] : plane[from];
  }
}

export async function decodeExr(bytes: Uint8Array): Promise<Pixels> {
  const header = readHeader(bytes);
  const { width, height } = header;
  const compression = COMPRESSIONS.at(header.compression);
  if (!compression) {
    const name = HTJ2K.includes(header.compression) ? 'HTJ2K' : `number ${header.compression}`;
    throw new Error(`its compression, ${name}, is not read; save it with ZIP or PIZ`);
  }
  const { color, alpha } = chooseChannels(header.channels);
  const isGrey = color.length === 1;
  const [red, green, blue] = isGrey ? [color[0], color[0], color[0]] : color;
  const sources = isGrey && alpha === undefined ? color : [red, green, blue, alpha];

  const chunks = readChunks(bytes, header, compression);
  const float = allocateFloats(width, height, sources.length === 1 ? 1 : 4);
  for (const chunk of chunks) {
    // A chunk that compression would not shrink is stored raw.
    const decompress = chunk.packed.length === rawBytes(chunk) ? splitRows : compression.decompress;
    const planes = await inPart(chunk.place, () => decompress(chunk.packed, chunk));
    sources.forEach((source, channel) => {
      if (source !== undefined) copyPlane(planes[source], chunk, float, width, channel);
    });
  }
  const twoChannel = color.length === 2 || undefined;
  const premultiplied = alpha !== undefined || undefined;
  return {
    ...fromFloats(width, height, float),
    twoChannel,
    premultiplied,
    lossy: compression.lossy,
  };
}
