import type { EncodeImageOptions, Pixels } from './pixels.js';

type Encoder = (
  image: Pixels,
  options: EncodeImageOptions,
) => Uint8Array<ArrayBuffer> | Promise<Uint8Array<ArrayBuffer>>;

/** Each encoder loads when it is first needed. */
const ENCODERS: Record<OutputFormat, () => Promise<Encoder>> = {
  png: async () => (await import('./png/png-encode.js')).encodePngAsync,
  exr: async () => (await import('./exr/encode.js')).encodeExr,
  tiff: async () => (await import('./tiff/encode.js')).encodeTiff,
  tga: async () => (await import('./tga-encode.js')).encodeTga,
};

export type OutputFormat = 'png' | 'exr' | 'tiff' | 'tga';

/**
 * An image file with no colour profile. PNG has the bits of `data`, and so has TIFF unless there is
 * a `float` field to store. OpenEXR has 32-bit floats. TGA has 8 bits, so 16 are rounded.
 *
 * @example
 * await writeFile('normal.exr', await encodeImage(bitmap, 'exr'));
 */
export async function encodeImage(
  image: Pixels,
  format: OutputFormat,
  options: EncodeImageOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const { width, height, data } = image;
  if (!Object.hasOwn(ENCODERS, format))
    throw new RangeError(
      `format must be one of ${Object.keys(ENCODERS).join(', ')}, not ${format}`,
    );
  if (data.length !== width * height * 4 || data.length === 0)
    throw new RangeError(`${data.length} values are not ${width}×${height} RGBA pixels`);
  return (await ENCODERS[format]())(image, options);
}
