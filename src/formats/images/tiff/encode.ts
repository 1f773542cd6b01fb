// Writes little-endian RGB or RGBA TIFF in Deflate strips.
import { concatenate } from '../../../scene/concatenate.js';
import type { Pixels, EncodeImageOptions } from '../pixels.js';
import { isOpaque } from '../png/png-encode.js';
import { deflate, encodeBlocks, floatReader, littleEndian } from '../samples.js';
import { COMPRESSION, PHOTOMETRIC, PREDICTOR, SAMPLE_FORMAT, TAG } from './tags.js';

const SIGNATURE = [0x49, 0x49, 42, 0];
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const STRIP_ROWS = 64;
const UNASSOCIATED_ALPHA = 2;
/** The field types SHORT and LONG, by their size. */
const FIELD_TYPE = { 2: 3, 4: 4 };

type Field = [tag: number, size: 2 | 4, values: number[]];

/** A directory that will lie at `start`, then the values that are too long for their entries. */
function directory(fields: Field[], start: number): number[] {
  const valuesStart = start + 2 + fields.length * ENTRY_BYTES + 4;
  const longValues: number[] = [];
  const entries = fields.flatMap(([tag, size, values]) => {
    const bytes = littleEndian(size, ...values);
    const entry = [...littleEndian(2, tag, FIELD_TYPE[size]), ...littleEndian(4, values.length)];
    if (bytes.length <= 4) return [...entry, ...bytes, 0, 0].slice(0, ENTRY_BYTES);
    entry.push(...littleEndian(4, valuesStart + longValues.length));
    longValues.push(...bytes);
    return entry;
  });
  return [...littleEndian(2, fields.length), ...entries, ...littleEndian(4, 0), ...longValues];
}

/** Floats as they are, or each integer's difference from the pixel to its left. */
function stripSamples(image: Pixels, channels: number, top: number, rows: number) {
  const { width, data, float } = image;
  const Samples = float ? Float32Array : data instanceof Uint16Array ? Uint16Array : Uint8Array;
  const samples = new Samples(rows * width * channels);
  const floatAt = floatReader(image);
  for (let pixel = top * width, at = 0; at < samples.length; pixel++) {
    for (let i = pixel * 4; i < pixel * 4 + channels; i++)
      samples[at++] = float ? floatAt(i) : data[i] - (pixel % width ? data[i - 4] : 0);
  }
  return new Uint8Array(samples.buffer);
}

export async function encodeTiff(
  image: Pixels,
  options: EncodeImageOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const { width, height, data, float } = image;
  const channels = (options.alpha ?? !isOpaque(image)) ? 4 : 3;
  const strips = await encodeBlocks(height, STRIP_ROWS, (top, rows) =>
    deflate(stripSamples(image, channels, top, rows)),
  );
  let end = HEADER_BYTES;
  const offsets = strips.map((strip) => (end += strip.length) - strip.length);
  const perChannel = (value: number) => Array<number>(channels).fill(value);
  const fields: Field[] = [
    [TAG.width, 4, [width]],
    [TAG.height, 4, [height]],
    [TAG.bitsPerSample, 2, perChannel((float?.data ?? data).BYTES_PER_ELEMENT * 8)],
    [TAG.compression, 2, [COMPRESSION.deflate]],
    [TAG.photometric, 2, [PHOTOMETRIC.rgb]],
    [TAG.stripOffsets, 4, offsets],
    [TAG.samplesPerPixel, 2, [channels]],
    [TAG.rowsPerStrip, 4, [STRIP_ROWS]],
    [TAG.stripByteCounts, 4, strips.map((strip) => strip.length)],
    [TAG.planarConfiguration, 2, [1]],
    [TAG.predictor, 2, [float ? PREDICTOR.none : PREDICTOR.horizontal]],
    [TAG.extraSamples, 2, channels === 4 ? [UNASSOCIATED_ALPHA] : []],
    [TAG.sampleFormat, 2, perChannel(float ? SAMPLE_FORMAT.float : SAMPLE_FORMAT.unsigned)],
  ];
  const present = fields.filter(([, , values]) => values.length > 0);
  // A directory starts at an even offset.
  const padding = new Uint8Array(end % 2);
  const start = end + padding.length;
  const header = [...SIGNATURE, ...littleEndian(4, start)];
  return concatenate(Uint8Array, [header, ...strips, padding, directory(present, start)]);
}
