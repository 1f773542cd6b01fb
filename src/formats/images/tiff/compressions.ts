// The compressions of TIFF's strips and tiles.
import { concatenate } from '../../../scene/concatenate.js';
import { inflate, MAX_DEFLATE_RATIO } from '../inflate.js';
import { damaged } from '../pixels.js';
import type { Directory } from './directory.js';
import { COMPRESSION } from './tags.js';

/** A strip or a tile, and the bytes that it has once decompressed. */
export interface SegmentSize {
  width: number;
  samples: number;
  length: number;
}

export interface Compression {
  /** Returns `size.length` bytes, in a buffer of their own. */
  decompress(packed: Uint8Array, size: SegmentSize): Uint8Array | Promise<Uint8Array>;
  /** No segment expands by more than this. */
  maxRatio: number;
  /** Whether the predictor field applies. */
  predicts?: true;
  lossy?: true;
}

const UNREAD: Record<number, string | undefined> = {
  2: 'CCITT',
  3: 'CCITT fax 3',
  4: 'CCITT fax 4',
  6: 'old-style JPEG',
  32909: 'PixarLog',
  34676: 'SGILog',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
};

const LZW = { clear: 256, end: 257, firstFree: 258, codes: 4096 };

/** Each table entry is a span of the output so far, so no strings are built. */
function lzw(packed: Uint8Array, { length }: SegmentSize): Uint8Array {
  if (packed[0] === 0 && packed[1] & 1) throw new Error('old-style LZW is not read');
  const bytes = new Uint8Array(length);
  // Entry n runs from starts[n] up to and including starts[n + 1].
  const starts = new Uint32Array(LZW.codes + 1);
  for (let to = 0, bit = 0, next = LZW.firstFree; to < length;) {
    const width = Math.min(12, 32 - Math.clz32(next));
    const at = Math.floor(bit / 8);
    const window = (packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2];
    const code = (window >> (24 - (bit & 7) - width)) & ((1 << width) - 1);
    bit += width;
    if (bit > packed.length * 8 || code === LZW.end || code >= next) throw damaged();
    if (code === LZW.clear) {
      next = LZW.firstFree;
      continue;
    }
    if (next <= LZW.codes) starts[next++] = to;
    if (code < LZW.clear) bytes[to++] = code;
    else for (let i = starts[code]; i <= starts[code + 1]; i++) bytes[to++] = bytes[i];
  }
  return bytes;
}

/** A count n is followed by n + 1 bytes, or if negative by a byte to write 1 − n times. */
function packBits(packed: Uint8Array, { length }: SegmentSize): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0, to = 0; to < length;) {
    const count = (packed[at++] << 24) >> 24;
    if (count === -128) continue;
    const stored = count < 0 ? 1 : count + 1;
    if (at + stored > packed.length) throw damaged();
    for (let i = 0; i <= Math.abs(count); i++) bytes[to++] = packed[count < 0 ? at : at + i];
    at += stored;
  }
  return bytes;
}

async function zstandard(packed: Uint8Array, { length }: SegmentSize): Promise<Uint8Array> {
  const { Decompress } = await import('fzstd');
  const bytes = new Uint8Array(length);
  let filled = 0;
  try {
    new Decompress((part) => {
      bytes.set(part, filled);
      filled += part.length;
    }).push(packed, true);
  } catch {
    throw damaged();
  }
  if (filled < length) throw damaged();
  return bytes;
}

/** @param tables A JPEG stream with no image, whose tables all the segments share. */
async function jpeg(
  packed: Uint8Array,
  { width, samples, length }: SegmentSize,
  tables: Uint8Array,
) {
  const { decodeJpeg } = await import('../jpeg.js');
  const image = await decodeJpeg(
    tables.length > 0
      ? concatenate(Uint8Array, [tables.subarray(0, -2), packed.subarray(2)])
      : packed,
  );
  if (image.width !== width || width * image.height * samples < length) throw damaged();
  return new Uint8Array(length).map(
    (_, i) => image.data[Math.floor(i / samples) * 4 + (i % samples)],
  );
}

export function compressionOf(directory: Directory): Compression {
  const number = directory.number('compression', COMPRESSION.none);
  switch (number) {
    case COMPRESSION.none:
      return {
        decompress: (bytes, { length }) => new Uint8Array(bytes.subarray(0, length)),
        maxRatio: 1,
      };
    case COMPRESSION.lzw:
      return { decompress: lzw, maxRatio: LZW.codes, predicts: true };
    case COMPRESSION.deflate:
    case COMPRESSION.oldDeflate:
      return {
        decompress: (packed, { length }) => inflate(packed, length),
        maxRatio: MAX_DEFLATE_RATIO,
        predicts: true,
      };
    case COMPRESSION.packBits:
      return { decompress: packBits, maxRatio: 64 };
    case COMPRESSION.zstandard:
      return { decompress: zstandard, maxRatio: 32768, predicts: true };
    case COMPRESSION.jpeg: {
      const samples = directory.number('samplesPerPixel', 1);
      if (directory.number('bitsPerSample', 1) !== 8 || (samples !== 1 && samples !== 3))
        throw new Error('JPEG compression is read only for 8-bit grey and RGB, with no alpha');
      const tables = directory.bytes('jpegTables');
      return {
        decompress: (packed, size) => jpeg(packed, size, tables),
        maxRatio: 2048,
        lossy: true,
      };
    }
  }
  const name = UNREAD[number] ?? `number ${number}`;
  throw new Error(`its compression, ${name}, is not read; save it with LZW or Deflate (ZIP)`);
}
