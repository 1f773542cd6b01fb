import { zlibSync } from 'fflate';
import { concatenate } from '../../../scene/concatenate.js';
import { maxValue, type Bitmap } from '../../../scene/images/bitmap.js';
import { viewOf, type Pixels } from '../pixels.js';
import { writeChunks } from './png-chunks.js';
import { filteredBands } from './png-filter.js';

/** The name and the parameter of `encodePng` are fixed by docs/api.txt. */
type Picture = Pick<Bitmap, 'width' | 'height' | 'data'>;

export interface PngOptions {
  /** Whether to store alpha. By default it is stored unless every pixel is opaque. */
  alpha?: boolean;
}

export function isOpaque(image: Pick<Bitmap, 'data'>): boolean {
  const { data } = image;
  const opaque = maxValue(image);
  for (let i = 3; i < data.length; i += 4) if (data[i] !== opaque) return false;
  return true;
}

/** Compresses bands of bytes, in order, into the pieces of one zlib stream. */
export type Deflate = (bands: Iterable<Uint8Array<ArrayBuffer>>) => Promise<Uint8Array[]>;

/** Small enough that filtering a band does not hold the thread for long. */
const BAND_BYTES = 1 << 20;

/** Checks the size, and returns how many channels to store. */
function channelsOf(image: Pixels, options: PngOptions): 3 | 4 {
  const { width, height, data } = image;
  if (data.length !== width * height * 4 || data.length === 0)
    throw new RangeError(`encodePng: ${data.length} values are not ${width}×${height} RGBA pixels`);
  return (options.alpha ?? !isOpaque(image)) ? 4 : 3;
}

function pngFile({ width, height, data }: Pixels, channels: number, pieces: Uint8Array[]) {
  const header = new Uint8Array(13);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  header.set([data.BYTES_PER_ELEMENT * 8, channels === 4 ? 6 : 2], 8);
  return writeChunks([
    ['IHDR', header],
    ['IDAT', concatenate(Uint8Array, pieces)],
    ['IEND', new Uint8Array()],
  ]);
}

/**
 * A PNG of 8 or 16 bits, as `data` has, with no colour profile.
 *
 * @example
 * await writeFile('normal.png', encodePng(bitmap));
 */
export function encodePng(picture: Picture, options: PngOptions = {}): Uint8Array<ArrayBuffer> {
  const channels = channelsOf(picture, options);
  const [rows] = filteredBands(picture, channels, Infinity);
  return pngFile(picture, channels, [zlibSync(rows, { level: 1, mem: 4 })]);
}

const deflateWithStreams: Deflate = async (bands) => {
  const { readable, writable } = new CompressionStream('deflate');
  const writer = writable.getWriter();
  async function feed() {
    for (const band of bands) await writer.write(band);
    await writer.close();
  }
  const [bytes] = await Promise.all([new Response(readable).arrayBuffer(), feed()]);
  return [new Uint8Array(bytes)];
};

/**
 * The same image as `encodePng` writes, through the platform's native compressor. Rows are filtered
 * only as it asks for them, so many images can be encoded at once in little memory. Leave `data`
 * unchanged until the promise settles.
 */
export async function encodePngAsync(
  image: Pixels,
  { deflate = deflateWithStreams, ...options }: PngOptions & { deflate?: Deflate } = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const channels = channelsOf(image, options);
  return pngFile(image, channels, await deflate(filteredBands(image, channels, BAND_BYTES)));
}
