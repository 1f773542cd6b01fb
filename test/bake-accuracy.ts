// How close a default bake comes to a real model, by `compare`.
import { MeshoptSimplifier } from 'meshoptimizer';
import { bake } from '../src/bake/index.js';
import { compare } from '../src/compare/compare.js';
import { mapMaterials, mapPrimitives } from '../src/scene/edit.js';
import { slotsOf } from '../src/scene/materials/material-slots.js';
import { scenePrimitives } from '../src/scene/scene.js';

await MeshoptSimplifier.ready;

/** The scene with `ratio` of its triangles. It keeps its vertices, and so its UVs and textures. */
export const simplified = (scene, ratio) =>
  mapPrimitives(scene, (primitive) => {
    const { indices, positions } = primitive;
    const count = 3 * Math.max(1, Math.floor((indices.length / 3) * ratio));
    const [fewer] = MeshoptSimplifier.simplify(indices, positions, 3, count, 1);
    return { ...primitive, indices: fewer };
  });

/** The size of the largest normal map, or else of the largest texture. */
export function sourceSize(scene) {
  const materials = scenePrimitives(scene).map(({ material }) => material);
  const normalMaps = materials.flatMap(({ normalMap }) => normalMap ?? []);
  const slots = normalMaps.length > 0 ? normalMaps : materials.flatMap(slotsOf);
  return Math.max(...slots.map(({ image }) => Math.max(image.width, image.height)));
}

/** Mean angles from `model`, in degrees: baked onto itself, and at a fifth without and with a bake. */
export async function measureBakes(model, { selfSize, fifthSize, viewSize }) {
  // The bake must not be able to copy the low mesh's own normal map.
  const bare = (scene) => mapMaterials(scene, (material) => ({ ...material, normalScale: 0 }));
  const fifth = simplified(model, 0.2);
  const angleOf = async (scene) =>
    (await compare(undefined, model, scene, { size: viewSize, lit: false })).meanAngle;
  const self = selfSize && (await bake(undefined, bare(model), model, { size: selfSize }));
  const baked = await bake(undefined, { ...bare(fifth), name: 'fifth' }, model, {
    size: fifthSize,
  });
  return {
    self: self && (await angleOf(self.scene)),
    unbaked: await angleOf(fifth),
    baked: await angleOf(baked.scene),
    report: baked.report,
  };
}
