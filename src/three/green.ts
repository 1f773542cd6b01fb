// Which way the bitangent points. Without tangents, three.js takes it along +V. glTF's runs along −V,
// so GLTFLoader negates normalScale.y on a mesh that has none. Adding tangents must keep the product
// of the two signs: either glTF's tangents with that scale restored, or +V with the material as it is.
import type { BufferGeometry, Mesh, Object3D } from 'three';
import { getOrAdd } from '../scene/cache.js';
import type { Attribute } from './attributes.js';
import { materialsOf, type MappedMaterial } from './input.js';

/** Materials whose scale has been restored. A later call must give their meshes glTF's tangents too. */
const restored = new WeakSet<MappedMaterial>();

const isNegated = ({ normalScale, normalMap }: MappedMaterial) =>
  normalScale !== undefined && normalScale.y < 0 && !normalMap?.flipY;

/** WebGLRenderer keeps to its own frame for these, with or without tangents. */
const ignoresTangents = (material: MappedMaterial) =>
  material.flatShading ||
  (material.clearcoatNormalMap && !material.normalMap && !material.anisotropy);

const takesGltfTangents = (material: MappedMaterial) =>
  isNegated(material) ? !ignoresTangents(material) : restored.has(material);

export function meshesIn(object: Object3D): Mesh[] {
  const meshes: Mesh[] = [];
  object.traverse((child) => 'isMesh' in child && meshes.push(child as Mesh));
  return meshes;
}

const rootOf = (object: Object3D): Object3D => (object.parent ? rootOf(object.parent) : object);

/**
 * Of geometries that are getting their first tangents, returns those that get glTF's, and restores
 * the scale of their materials. A material is left alone if any other mesh of the scene still needs
 * it negated, and so are all that share a geometry with it.
 */
export function restoreScales(object: Object3D, geometries: BufferGeometry[]): Set<BufferGeometry> {
  const chosen = new Set(geometries);
  const users = new Map<MappedMaterial, Mesh[]>();
  const drawnWith = new Map<BufferGeometry, MappedMaterial[]>();
  for (const mesh of meshesIn(rootOf(object))) {
    // With no UVs at all, it shows nothing of a normal map.
    if (!Object.keys(mesh.geometry.attributes).some((name) => name.startsWith('uv'))) continue;
    for (const material of materialsOf(mesh)) {
      getOrAdd(users, material, () => []).push(mesh);
      getOrAdd(drawnWith, mesh.geometry, () => []).push(material);
    }
  }

  // The loop also visits the materials that it adds.
  const kept = new Set<MappedMaterial>();
  for (const [material, meshes] of users) {
    const isNeeded = isNegated(material) && meshes.some(({ geometry }) => !chosen.has(geometry));
    if (isNeeded || !takesGltfTangents(material)) kept.add(material);
  }
  for (const material of kept) {
    for (const { geometry } of users.get(material) ?? []) {
      if (!chosen.delete(geometry)) continue;
      for (const other of drawnWith.get(geometry) ?? []) if (isNegated(other)) kept.add(other);
    }
  }

  for (const material of users.keys()) {
    if (kept.has(material) || !isNegated(material)) continue;
    for (const scale of [material.normalScale, material.clearcoatNormalScale])
      if (scale) scale.y = -scale.y;
    restored.add(material);
  }
  return chosen;
}

/** Whether a geometry's old bitangents, on the whole, oppose those of these new tangents. */
export function opposes(old: Attribute, tangents: Float32Array): boolean {
  let agreement = 0;
  for (let vertex = 0; vertex < old.count; vertex++) {
    const at = vertex * 4;
    const cosine =
      old.getX(vertex) * tangents[at] +
      old.getY(vertex) * tangents[at + 1] +
      old.getZ(vertex) * tangents[at + 2];
    agreement += Math.sign(cosine * old.getW(vertex) * tangents[at + 3]) || 0;
  }
  return agreement < 0;
}
