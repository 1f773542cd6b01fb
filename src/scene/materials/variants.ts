// Material variants, as in KHR_materials_variants.
import { mapPrimitives } from '../edit.js';
import type { Material, Primitive, Scene } from '../scene.js';

/** A primitive's material in each of the scene's variants, or none if it has only its own. */
export const variantMaterials = ({ material, variants }: Primitive): Material[] =>
  variants?.base === material ? variants.materials : [];

/** A primitive's own material, then those of its variants. */
export const allMaterials = (primitive: Primitive): Material[] => [
  primitive.material,
  ...variantMaterials(primitive),
];

/** The scene with the materials of `scene.variants[index]`. */
export function withVariant(scene: Scene, index: number): Scene {
  return mapPrimitives(scene, (primitive) => {
    const material = variantMaterials(primitive)[index] ?? primitive.material;
    return material === primitive.material ? primitive : { ...primitive, material };
  });
}
