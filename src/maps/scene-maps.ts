import { getOrAdd } from '../scene/cache.js';
import { mapMaterials } from '../scene/edit.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { allMaterials } from '../scene/materials/variants.js';
import { scenePrimitives, type Primitive, type Scene } from '../scene/scene.js';

const NORMAL_SLOTS = ['normalMap', 'clearcoatNormalMap'] as const;

/** Each normal map of a scene, with the primitives that use it. */
export function primitivesByNormalMap(scene: Scene): Map<Bitmap, Primitive[]> {
  const byMap = new Map<Bitmap, Primitive[]>();
  for (const primitive of scenePrimitives(scene)) {
    const image = primitive.material.normalMap?.image;
    if (image) getOrAdd(byMap, image, () => []).push(primitive);
  }
  return byMap;
}

/** Every image that is read in a primitive's tangent frame: a clearcoat's and its variants' too. */
export function normalMapsOf(primitive: Primitive): Bitmap[] {
  const images = allMaterials(primitive).flatMap((each) =>
    NORMAL_SLOTS.flatMap((slot) => each[slot]?.image ?? []),
  );
  return [...new Set(images)];
}

/** A copy of the scene with some normal maps replaced, in every normal slot that has them. */
export function replaceNormalMaps(scene: Scene, replacements: Map<Bitmap, Bitmap>): Scene {
  return mapMaterials(scene, (material) =>
    NORMAL_SLOTS.reduce((result, name) => {
      const slot = material[name];
      const image = slot && replacements.get(slot.image);
      return image && image !== slot.image ? { ...result, [name]: { ...slot, image } } : result;
    }, material),
  );
}
