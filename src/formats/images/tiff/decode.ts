// TIFF and BigTIFF. Of several pages or overviews, the first is read.
import { allocateFloats, fromFloats } from '../floats.js';
import { applyPalette } from '../layouts.js';
import { checkSize, inPart, type Pixels } from '../pixels.js';
import { compressionOf } from './compressions.js';
import { Directory } from './directory.js';
import { readSegments, type Segment } from './segments.js';
import { PHOTOMETRIC, PREDICTOR, SAMPLE_FORMAT } from './tags.js';
import { checkSamples, unpackSamples } from './unpack.js';

const MAX_SAMPLES = 64;
const UNREAD_COLORS: Record<number, string | undefined> = {
  4: 'a mask',
  5: 'CMYK',
  6: 'YCbCr',
  8: 'Lab',
  9: 'Lab',
  32803: 'camera raw',
};

/** The value of `extraSamples` for colours that are multiplied by alpha. */
const ASSOCIATED_ALPHA = 1;

/** Where decoded samples go, and how their values change on the way. */
interface Target {
  width: number;
  height: number;
  data: Uint8Array | Uint16Array | Float32Array;
  channels: number;
  /** For each sample of a pixel, the channels that get it. */
  routes: number[][];
  /** Multiplies a sample into the target's scale. */
  scale: number;
  /** The target's white, if colours are to be subtracted from it. */
  invertFrom?: number;
  /** The sample that stands for no data. */
  noData: number;
  orientation: number;
}

/** The first sample after the colours is alpha, which Photoshop does not mark as such. */
function channelRoutes(photometric: number, samples: number): number[][] {
  if (photometric === PHOTOMETRIC.palette) return [[0]];
  // GIS tools call any set of bands grey.
  if (samples >= 3) return [[0], [1], [2], [3]];
  return samples === 2 ? [[0, 1, 2], [3]] : [[0]];
}

function checkColors(directory: Directory, photometric: number, isJpeg?: boolean): void {
  const samples = directory.number('samplesPerPixel', 1);
  const isRgb = photometric === PHOTOMETRIC.rgb || (isJpeg && photometric === PHOTOMETRIC.yCbCr);
  if (photometric > PHOTOMETRIC.palette && !isRgb) {
    const name = UNREAD_COLORS[photometric] ?? `photometric type ${photometric}`;
    throw new Error(`it is ${name}, which is not read; save it as RGB or grey`);
  }
  if (samples < (isRgb ? 3 : 1) || samples > (isRgb ? MAX_SAMPLES : 4))
    throw new Error(`it has ${samples} bands; save the one that you want alone, or as RGB`);
  for (const field of ['bitsPerSample', 'sampleFormat'] as const) {
    if (new Set(directory.numbers(field, samples)).size > 1)
      throw new Error(`its channels differ in ${field}, which is not read`);
  }
  if (directory.number('fillOrder', 1) !== 1)
    throw new Error('its reversed fill order is not read');
  if (directory.number('orientation', 1) > 4)
    throw new Error('it is stored turned by a quarter, which is not read; save it upright');
}

function copySegment(samples: ArrayLike<number>, segment: Segment, target: Target): void {
  const { width, height, data, channels, scale, noData, orientation } = target;
  const mirrored = orientation === 2 || orientation === 3;
  const flipped = orientation >= 3;
  const columns = Math.min(segment.width, width - segment.left);
  const step = mirrored ? -channels : channels;
  const rounding = data instanceof Float32Array ? 0 : 0.5;
  for (let sample = 0; sample < segment.samples; sample++) {
    for (const channel of target.routes[segment.firstSample + sample] ?? []) {
      const white = channel < 3 ? target.invertFrom : undefined;
      const [factor, bias] = white ? [-scale, white + rounding] : [scale, rounding];
      for (let row = 0; row < segment.rows; row++) {
        const y = flipped ? height - 1 - segment.top - row : segment.top + row;
        let to =
          (y * width + (mirrored ? width - 1 - segment.left : segment.left)) * channels + channel;
        let from = row * segment.width * segment.samples + sample;
        for (let x = 0; x < columns; x++, from += segment.samples, to += step)
          data[to] = samples[from] === noData ? NaN : samples[from] * factor + bias;
      }
    }
  }
}

/** The colour map has all the reds, then the greens, then the blues, in 16 bits. */
function readPalette(directory: Directory, bits: number): Uint8Array {
  const count = 2 ** bits;
  const colors = directory.numbers('colorMap', 3 * count);
  if (colors.length < 3 * count) throw new Error('its palette is incomplete');
  return new Uint8Array(count * 4).map((_, i) =>
    i % 4 === 3 ? 255 : colors[(i % 4) * count + (i >> 2)] >> 8,
  );
}

/** GDAL's marker for pixels with no data, or NaN. */
function readNoData(directory: Directory, bits: number, format: number): number {
  const value = parseFloat(new TextDecoder().decode(directory.bytes('gdalNoData')));
  if (format === SAMPLE_FORMAT.float) return bits === 32 ? Math.fround(value) : value;
  return bits >= 16 && directory.number('samplesPerPixel', 1) === 1 ? value : NaN;
}

function createTarget(
  directory: Directory,
  photometric: number,
  bits: number,
  format: number,
): Target {
  const width = directory.number('width');
  const height = directory.number('height');
  const noData = readNoData(directory, bits, format);
  const isPaletted = photometric === PHOTOMETRIC.palette;
  const isFloat = format !== SAMPLE_FORMAT.unsigned || bits > 16 || !Number.isNaN(noData);
  if (isPaletted && (isFloat || bits > 8)) throw new Error(`its palette indices have ${bits} bits`);
  let routes = channelRoutes(photometric, directory.number('samplesPerPixel', 1));
  const channels = routes.length === 1 && (isFloat || isPaletted) ? 1 : 4;
  if (routes.length === 1 && channels === 4) routes = [[0, 1, 2]];

  const white = isFloat ? 1 : bits > 8 ? 65535 : 255;
  const data = isFloat
    ? allocateFloats(width, height, channels).data
    : new (bits > 8 ? Uint16Array : Uint8Array)(width * height * channels).fill(white);
  const valueBits = format === SAMPLE_FORMAT.signed ? bits - 1 : bits;
  const scale = isPaletted || format === SAMPLE_FORMAT.float ? 1 : white / (2 ** valueBits - 1);
  const invertFrom = photometric === PHOTOMETRIC.whiteIsZero ? white : undefined;
  const orientation = directory.number('orientation', 1);
  return { width, height, data, channels, routes, scale, invertFrom, noData, orientation };
}

export async function decodeTiff(bytes: Uint8Array): Promise<Pixels> {
  const directory = new Directory(bytes);
  checkSize(directory.number('width'), directory.number('height'));
  const compression = compressionOf(directory);
  const photometric = directory.number('photometric', PHOTOMETRIC.grey);
  checkColors(directory, photometric, compression.lossy);
  const segments = readSegments(bytes, directory, compression.maxRatio);
  const layout = {
    bits: directory.number('bitsPerSample', 1),
    format: directory.number('sampleFormat', SAMPLE_FORMAT.unsigned),
    predictor: compression.predicts
      ? directory.number('predictor', PREDICTOR.none)
      : PREDICTOR.none,
    littleEndian: directory.littleEndian,
    stride: segments[0].samples,
    rowLength: segments[0].samples * segments[0].width,
  };
  checkSamples(layout);

  const target = createTarget(directory, photometric, layout.bits, layout.format);
  for (const segment of segments) {
    await inPart(segment.place, async () => {
      // A segment that is left out has no samples, and so no data.
      const raw =
        segment.packed.length > 0 && (await compression.decompress(segment.packed, segment));
      copySegment(raw ? unpackSamples(raw, layout) : [], segment, target);
    });
  }
  const { width, height, data, channels } = target;
  const premultiplied = directory.number('extraSamples', 0) === ASSOCIATED_ALPHA || undefined;
  if (data instanceof Float32Array)
    return {
      ...fromFloats(width, height, { channels: channels === 1 ? 1 : 4, data }),
      premultiplied,
    };
  if (photometric !== PHOTOMETRIC.palette)
    return { width, height, data, premultiplied, lossy: compression.lossy };
  return {
    width,
    height,
    data: applyPalette(data as Uint8Array, readPalette(directory, layout.bits)),
  };
}
