// Writes scanline OpenEXR with ZIP compression. Samples are 32-bit floats: a half has 11 bits of
// precision, fewer than a 16-bit map.
import { concatenate } from '../../../scene/concatenate.js';
import type { Pixels, EncodeImageOptions } from '../pixels.js';
import { isOpaque } from '../png/png-encode.js';
import { deflate, encodeBlocks, floatReader, littleEndian } from '../samples.js';

const MAGIC = 20000630;
const VERSION = 2;
const FLOAT = 2;
const ZIP = 3;
const ZIP_ROWS = 16;
/** The bits of the float 1. */
const ONE = 0x3f800000;

const int32 = (...values: number[]) => littleEndian(4, ...values);
const text = (value: string) => [...new TextEncoder().encode(value), 0];

function header({ width, height }: Pixels, channels: string[]): number[] {
  const window = int32(0, 0, width - 1, height - 1);
  const list = channels.flatMap((name) => [...text(name), ...int32(FLOAT, 0, 1, 1)]);
  const attributes: [name: string, type: string, value: number[]][] = [
    ['channels', 'chlist', [...list, 0]],
    ['compression', 'compression', [ZIP]],
    ['dataWindow', 'box2i', window],
    ['displayWindow', 'box2i', window],
    ['lineOrder', 'lineOrder', [0]],
    ['pixelAspectRatio', 'float', int32(ONE)],
    ['screenWindowCenter', 'v2f', int32(0, 0)],
    ['screenWindowWidth', 'float', int32(ONE)],
  ];
  const fields = attributes.flatMap(([name, type, value]) => [
    ...text(name),
    ...text(type),
    ...int32(value.length),
    ...value,
  ]);
  return [...int32(MAGIC, VERSION), ...fields, 0];
}

/** Moves the even bytes before the odd ones, stores differences, and deflates if that is smaller. */
async function zip(raw: Uint8Array): Promise<Uint8Array> {
  const deltas = new Uint8Array(raw.length);
  for (let start = 0, at = 0, previous = 128; start < 2; start++) {
    for (let i = start; i < raw.length; previous = raw[i], i += 2)
      deltas[at++] = raw[i] - previous + 128;
  }
  const packed = await deflate(deltas);
  return packed.length < raw.length ? packed : raw;
}

export async function encodeExr(
  image: Pixels,
  options: EncodeImageOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const { width, height } = image;
  // The format wants its channels in alphabetical order.
  const channels = [...((options.alpha ?? !isOpaque(image)) ? 'ABGR' : 'BGR')];
  const sample = floatReader(image);
  const blocks = await encodeBlocks(height, ZIP_ROWS, async (top, rows) => {
    const values = new Float32Array(rows * width * channels.length);
    for (let y = top, at = 0; y < top + rows; y++) {
      for (let channel = channels.length - 1; channel >= 0; channel--)
        for (let x = 0; x < width; x++) values[at++] = sample((y * width + x) * 4 + channel);
    }
    const packed = await zip(new Uint8Array(values.buffer));
    return concatenate(Uint8Array, [int32(top, packed.length), packed]);
  });
  const head = header(image, channels);
  let end = head.length + blocks.length * 8;
  const offsets = blocks.map((block) => (end += block.length) - block.length);
  return concatenate(Uint8Array, [head, littleEndian(8, ...offsets), ...blocks]);
}
