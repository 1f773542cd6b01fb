// Compresses a scene's colour maps as JPEG or WebP. Normals and other data stay lossless, since
// both formats blur the channels into each other.
import { mapMaterials } from '../../../../scene/edit.js';
import type { Bitmap } from '../../../../scene/images/bitmap.js';
import { asColorMap } from '../../../../scene/images/color-maps.js';
import { isSpecularGlossiness } from '../../../../scene/materials/material-extensions.js';
import { SLOT_ROWS, type SlotName } from '../../../../scene/materials/material-slots.js';
import { allMaterials } from '../../../../scene/materials/variants.js';
import { scenePrimitives, type Material, type Scene } from '../../../../scene/scene.js';
import { compressImage } from '../../../images/compress.js';
import { originalFile, storedAs } from '../../../images/decode-image.js';
import { isOpaque } from '../../../images/png/png-encode.js';

export type ColorFormat = 'jpeg' | 'webp';

const DEFAULT_QUALITY = 90;

async function compress(image: Bitmap, format: ColorFormat, quality: number): Promise<Bitmap> {
  const { data, ...rest } = asColorMap(image);
  const rgba = data instanceof Uint8Array ? data : Uint8Array.from(data, (v) => v / 257 + 0.5);
  const file = await compressImage({ ...rest, data: rgba }, { format, quality });
  return file.length < (originalFile(image)?.length ?? Infinity) ? storedAs(image, file) : image;
}

/** The colour maps whose alpha counts: as opacity, or as glossiness. */
export const readsAlpha = (material: Material, slot: SlotName) =>
  (slot === 'diffuseMap' && material.alphaMode !== 'opaque') ||
  (slot === 'specularMap' && isSpecularGlossiness(material));

/** An image stays as it is if its own file is smaller, or if a data slot reads it too. */
export async function withLossyColors(
  scene: Scene,
  format: ColorFormat,
  quality = DEFAULT_QUALITY,
): Promise<Scene> {
  if (!['jpeg', 'webp'].includes(format))
    throw new RangeError(`colorFormat must be jpeg or webp, not ${format}`);
  if (!(quality >= 1 && quality <= 100))
    throw new RangeError(`quality must be from 1 to 100, not ${quality}`);
  const colors = new Set<Bitmap>();
  const lossless = new Set<Bitmap>();
  for (const material of new Set(scenePrimitives(scene).flatMap(allMaterials))) {
    for (const { name, kind } of SLOT_ROWS) {
      const image = material[name]?.image;
      if (!image) continue;
      const losesAlpha = format === 'jpeg' && readsAlpha(material, name) && !isOpaque(image);
      (kind === 'color' && !losesAlpha ? colors : lossless).add(image);
    }
  }
  const replace = async (image: Bitmap) => [image, await compress(image, format, quality)] as const;
  const lossy = [...colors].filter((image) => !lossless.has(image));
  return withImages(scene, new Map(await Promise.all(lossy.map(replace))));
}

/** The scene with some of its images replaced. */
export const withImages = (scene: Scene, replacements: Map<Bitmap, Bitmap>): Scene =>
  mapMaterials(scene, (material) => {
    const result = { ...material };
    for (const { name } of SLOT_ROWS) {
      const slot = material[name];
      if (slot) result[name] = { ...slot, image: replacements.get(slot.image) ?? slot.image };
    }
    return result;
  });
