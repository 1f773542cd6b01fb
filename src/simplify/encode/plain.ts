// Makes a scene fit for viewers that take only plain glTF, as phones' AR viewers do.
import { decomposeMatrix } from '../../scene/animation/nodes.js';
import { getOrAdd } from '../../scene/cache.js';
import { mapMaterials, mapPrimitives } from '../../scene/edit.js';
import { SLOT_NAMES } from '../../scene/materials/material-slots.js';
import type { Instance, Material, Primitive, Scene, Vector4 } from '../../scene/scene.js';
import { uvsOf } from '../../scene/uv-sets.js';

/** The UV set of a material's most telling map. */
const mainUvSet = (material: Material) =>
  SLOT_NAMES.flatMap((name) => material[name]?.uvSet ?? [])[0] ?? 0;

/** @param onLoss Called with each material that loses a map on another UV set. */
export function withOneUvSet(scene: Scene, onLoss: (material: Material) => void): Scene {
  const chosen = mapPrimitives(scene, (primitive) =>
    primitive.uvSets.length > 1
      ? { ...primitive, uvSets: [uvsOf(primitive, mainUvSet(primitive.material))] }
      : primitive,
  );
  return mapMaterials(chosen, (material) => {
    const result = { ...material };
    for (const name of SLOT_NAMES) {
      const slot = material[name];
      if (!slot) continue;
      result[name] = slot.uvSet === mainUvSet(material) ? { ...slot, uvSet: 0 } : undefined;
      if (!result[name]) onLoss(material);
    }
    return result;
  });
}

/** Each GPU instance gets a node of its own, and its colour goes into its material. */
export function withoutInstancing(scene: Scene): Scene {
  const nodes = scene.nodes && [...scene.nodes];
  const tinted = new Map<Primitive, Map<string, Primitive>>();
  const copies = new Map<string, number>();
  const instances = scene.instances.map(({ color, ...instance }): Instance => {
    const { primitive, node, localTransform } = instance;
    if (color) {
      const { material } = primitive;
      const diffuse = material.diffuse.map((value, i) => value * (color[i] ?? 1)) as Vector4;
      const versions = getOrAdd(tinted, primitive, () => new Map<string, Primitive>());
      instance.primitive = getOrAdd(versions, color.join(), () => ({
        ...primitive,
        material: { ...material, diffuse },
      }));
    }
    // A node's skin and morph weights do not reach its children.
    if (
      !nodes ||
      node === undefined ||
      !localTransform ||
      primitive.influences ||
      primitive.morphTargets
    )
      return instance;
    const child = {
      name: instance.name,
      parent: node,
      ...decomposeMatrix(localTransform),
      matrix: localTransform,
    };
    const own = getOrAdd(copies, `${node} ${localTransform.join()}`, () => nodes.push(child) - 1);
    return { ...instance, node: own, localTransform: undefined };
  });
  return { ...scene, nodes, instances };
}
