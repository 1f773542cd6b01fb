// Compresses a scene's colour maps as JPEG or WebP. Normals and other data stay lossless, since
// both formats blur the channels into each other.
import { mapMaterials } from '../../../../scene/edit.js';
import { maxValue, type Bitmap } from '../../../../scene/images/bitmap.js';
import { asColorMap } from '../../../../scene/images/color-maps.js';
import { isSpecularGlossiness } from '../../../../scene/materials/material-extensions.js';
import { SLOT_ROWS, type SlotName } from '../../../../scene/materials/material-slots.js';
import { allMaterials } from '../../../../scene/materials/variants.js';
import { scenePrimitives, type Material, type Scene } from '../../../../scene/scene.js';
import { startCodec } from '../../../codec.js';
import { originalFile, storedAs } from '../../../images/decode-image.js';

export type ColorFormat = 'jpeg' | 'webp';

const DEFAULT_QUALITY = 90;

interface Encoder {
  encode(rgba: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

/** Both keep colour sharp across the borders of UV charts, where subsampled chroma would bleed. */
const ENCODERS = {
  jpeg: async () => ({
    codec: await import('codec:jpeg-encoder'),
    options: {
      ...(await import('@jsquash/jpeg/meta.js')).defaultOptions,
      auto_subsample: false,
      chroma_subsample: 1,
    },
  }),
  webp: async () => ({
    codec: await import('codec:webp-encoder'),
    options: {
      ...(await import('@jsquash/webp/meta.js')).defaultOptions,
      use_sharp_yuv: 1,
      exact: 1,
    },
  }),
};

async function compress(image: Bitmap, format: ColorFormat, quality: number): Promise<Bitmap> {
  const { name, width, height, data } = asColorMap(image);
  const rgba = data instanceof Uint8Array ? data : Uint8Array.from(data, (v) => v / 257 + 0.5);
  const { codec, options } = await ENCODERS[format]();
  const encoder = await startCodec<Encoder>(codec);
  const file = encoder.encode(rgba, width, height, { ...options, quality })?.slice();
  if (!file) throw new Error(`${name}: cannot be written as ${format}, at ${width}×${height}`);
  return file.length < (originalFile(image)?.length ?? Infinity) ? storedAs(image, file) : image;
}

const hasAlpha = (image: Bitmap) =>
  image.data.some((value, i) => i % 4 === 3 && value < maxValue(image));

/** The colour maps whose alpha counts: as opacity, or as glossiness. */
const readsAlpha = (material: Material, slot: SlotName) =>
  (slot === 'diffuseMap' && material.alphaMode !== 'opaque') ||
  (slot === 'specularMap' && isSpecularGlossiness(material));

/** An image stays as it is if its own file is smaller, or if a data slot reads it too. */
export async function withLossyColors(
  scene: Scene,
  format: ColorFormat,
  quality = DEFAULT_QUALITY,
): Promise<Scene> {
  if (!Object.hasOwn(ENCODERS, format))
    throw new RangeError(`colorFormat must be jpeg or webp, not ${format}`);
  if (!(quality >= 1 && quality <= 100))
    throw new RangeError(`quality must be from 1 to 100, not ${quality}`);
  const colors = new Set<Bitmap>();
  const lossless = new Set<Bitmap>();
  for (const material of new Set(scenePrimitives(scene).flatMap(allMaterials))) {
    for (const { name, kind } of SLOT_ROWS) {
      const image = material[name]?.image;
      if (!image) continue;
      const losesAlpha = format === 'jpeg' && readsAlpha(material, name) && hasAlpha(image);
      (kind === 'color' && !losesAlpha ? colors : lossless).add(image);
    }
  }
  const compressed = new Map<Bitmap, Bitmap>();
  for (const image of colors)
    if (!lossless.has(image)) compressed.set(image, await compress(image, format, quality));

  return mapMaterials(scene, (material) => {
    const result = { ...material };
    for (const { name } of SLOT_ROWS) {
      const slot = material[name];
      if (slot) result[name] = { ...slot, image: compressed.get(slot.image) ?? slot.image };
    }
    return result;
  });
}
