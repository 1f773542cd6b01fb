// The lossy encoders: JPEG, WebP, and KTX2 in Basis Universal's two formats.
import { runCodec } from '../codec-threads.js';

export type LossyFormat = 'jpeg' | 'webp' | 'etc1s' | 'uastc';

export interface Rgba8 {
  name: string;
  width: number;
  height: number;
  data: Uint8Array;
}

export interface Compression {
  format: LossyFormat;
  /** From 1 to 100. */
  quality: number;
  /** What the texels mean. Only KTX2 records it, and makes mips by it. */
  kind?: 'color' | 'data' | 'normal';
}

type Input = Rgba8 & { options: object };

interface Squoosh {
  encode(rgba: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

const encodeJpeg = (codec: Squoosh, { data, width, height, options }: Input) =>
  codec.encode(data, width, height, options)?.slice();
const encodeWebp = (codec: Squoosh, { data, width, height, options }: Input) =>
  codec.encode(data, width, height, options)?.slice();

interface Basis {
  initializeBasis(): void;
  BasisEncoder: new () => Record<string, (...args: unknown[]) => number>;
}

/** `options` are the encoder's setters, each with its arguments. */
function encodeBasis(codec: Basis, { data, width, height, options }: Input) {
  codec.initializeBasis();
  const encoder = new codec.BasisEncoder();
  for (const [setter, values] of Object.entries(options)) encoder[setter](...(values as unknown[]));
  // The last argument says that these are raw pixels.
  encoder.setSliceSourceImage(0, data, width, height, 0);
  const file = new Uint8Array(2 * width * height + 65536);
  const length = encoder.encode(file);
  return length > 0 ? file.slice(0, length) : undefined;
}

function basisOptions({ format, quality, kind = 'color' }: Compression) {
  const isColor = kind === 'color';
  return {
    setUASTC: [format === 'uastc'],
    setCreateKTX2File: [true],
    ...(kind === 'normal' && { setNormalMapPreset: [], setMipRenormalize: [true] }),
    setKTX2AndBasisSRGBTransferFunc: [isColor],
    setPerceptual: [isColor],
    setMipSRGB: [isColor],
    setMipGen: [true],
    ...(format === 'uastc'
      ? { setKTX2UASTCSupercompression: [true], setPackUASTCFlags: [0] }
      : { setQualityLevel: [Math.ceil(2.55 * quality)], setETC1SCompressionLevel: [1] }),
  };
}

/** JPEG and WebP keep colour sharp across the borders of UV charts, where subsampled chroma would bleed. */
async function encoderFor(compression: Compression) {
  const { format, quality } = compression;
  if (format === 'jpeg') {
    const { defaultOptions } = await import('@jsquash/jpeg/meta.js');
    const options = { ...defaultOptions, quality, auto_subsample: false, chroma_subsample: 1 };
    return [await import('codec:jpeg-encoder'), encodeJpeg, options] as const;
  }
  if (format === 'webp') {
    const { defaultOptions } = await import('@jsquash/webp/meta.js');
    const options = { ...defaultOptions, quality, use_sharp_yuv: 1, exact: 1 };
    return [await import('codec:webp-encoder'), encodeWebp, options] as const;
  }
  return [await import('codec:basis-encoder'), encodeBasis, basisOptions(compression)] as const;
}

/** The image's file. Several calls at once run on several threads. */
export async function compressImage(image: Rgba8, compression: Compression): Promise<Uint8Array> {
  const { name, width, height, data } = image;
  const [codec, encode, options] = await encoderFor(compression);
  const input = { name, width, height, data, options };
  const file = await runCodec<Squoosh & Basis, Input, Uint8Array | undefined>(
    codec,
    encode,
    input,
    width * height,
  );
  if (!file)
    throw new Error(`${name}: cannot be written as ${compression.format}, at ${width}×${height}`);
  return file;
}
