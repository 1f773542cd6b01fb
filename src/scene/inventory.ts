// What a scene has besides its triangles, by glTF's names. A job that makes one scene from another
// compares the two, so that it names whatever is gone, even where none of its steps thought to.
import { quote } from './input-error.js';
import { isSpecularGlossiness, usedExtensions } from './materials/material-extensions.js';
import { SLOT_ROWS } from './materials/material-slots.js';
import { allMaterials, variantMaterials } from './materials/variants.js';
import { scenePrimitives, type Material, type Primitive, type Scene } from './scene.js';

function* partsOfMaterial(material: Material): Generator<string> {
  const isGlossy = isSpecularGlossiness(material);
  for (const { name, gltf, specularGlossiness } of SLOT_ROWS) {
    const slot = material[name];
    if (slot) yield (isGlossy && specularGlossiness) || (gltf?.property ?? 'height map');
    if (slot?.transform) yield 'KHR_texture_transform';
  }
  yield* usedExtensions(material);
  if (isGlossy) yield 'KHR_materials_pbrSpecularGlossiness';
  if (material.emissive.some((value) => value > 1)) yield 'KHR_materials_emissive_strength';
}

function* partsOfPrimitive(primitive: Primitive): Generator<string> {
  const { uvSets, colors, tangents, influences, morphTargets = [] } = primitive;
  for (const set of uvSets.keys()) yield `TEXCOORD_${set}`;
  if (colors) yield 'vertex colours (COLOR_0)';
  if (tangents) yield 'TANGENT';
  if (influences) yield 'skin';
  for (const set of influences?.keys() ?? []) yield `JOINTS_${set} and WEIGHTS_${set}`;
  for (const { name } of morphTargets) yield `morph target ${quote(name)}`;
  if (variantMaterials(primitive).length > 0) yield 'KHR_materials_variants';
  for (const material of allMaterials(primitive)) yield* partsOfMaterial(material);
}

function inventoryOf(scene: Scene): Set<string> {
  return new Set([
    ...scenePrimitives(scene).flatMap((primitive) => [...partsOfPrimitive(primitive)]),
    ...(scene.clips ?? []).map(({ name }) => `clip ${quote(name)}`),
    ...(scene.instances.some(({ color }) => color) ? ['instance colours'] : []),
  ]);
}

/** One sentence that names all that `before` has and `after` lacks, or none. */
export function describeLosses(before: Scene, after: Scene): string[] {
  const kept = inventoryOf(after);
  const lost = [...inventoryOf(before)].filter((part) => !kept.has(part));
  if (lost.length === 0) return [];
  return [`${before.name}: baked into other maps, or left out: ${lost.join(', ')}`];
}
