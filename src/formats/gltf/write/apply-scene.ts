// Patches a glTF with the changes to a scene that was loaded from it, such as a bake's.
import type { GLTF } from '@gltf-transform/core';
import { worldMatrices } from '../../../scene/animation/nodes.js';
import { jointMatrices } from '../../../scene/animation/skin.js';
import { getOrAdd, lazy } from '../../../scene/cache.js';
import { InputError, locate, quote } from '../../../scene/input-error.js';
import { MATERIAL_EXTENSIONS } from '../../../scene/materials/material-extensions.js';
import type { Instance, Material, Primitive, Scene } from '../../../scene/scene.js';
import { originalFile } from '../../images/decode-image.js';
import { encodePngAsync } from '../../images/png/png-encode.js';
import {
  declareExtension,
  EMISSIVE_STRENGTH,
  extensionOf,
  IMAGE_SOURCES,
  SPECULAR_GLOSSINESS,
} from '../extensions.js';
import { uvSetOf, variantMappings } from '../read/material.js';
import { addTextures, texturesInUse, type EncodeTexture } from './add-textures.js';
import { applyGeometry, type PrimitiveChange } from './apply-geometry.js';
import {
  applyMaterial,
  changedFields,
  TEXTURE_TRANSFORM,
  type PendingTexture,
} from './apply-material.js';
import type { EditableModel } from './edit.js';
import { slotsIn } from './replace-image.js';

/** A change, and the primitive of the file that it is for. */
interface Edit extends PrimitiveChange {
  mesh: number;
  part: number;
  source: GLTF.IMeshPrimitive;
}

/** For each node, the changes to its mesh's primitives, by their number in the mesh. */
function changesByNode({ json, path }: EditableModel, before: Scene, after: Scene) {
  const keyOf = ({ node, primitive }: Instance) => `${node} ${primitive.name}`;
  const originals = new Map(before.instances.map((one) => [keyOf(one), one.primitive]));
  const { nodes = [], skins = [] } = before;
  const world = lazy(() => worldMatrices(nodes));
  const palettes = skins.map((skin) => lazy(() => jointMatrices(skin, world())));
  // With no node that has a mesh, the loader gave each mesh a node of the same number.
  const isLibrary = !json.nodes?.some((node) => node.mesh !== undefined);

  const changes = new Map<number, { mesh: number; parts: Map<number, PrimitiveChange> }>();
  for (const instance of after.instances) {
    const { node = -1, primitive } = instance;
    const mesh = (isLibrary ? node : json.nodes?.[node]?.mesh) ?? -1;
    const original = originals.get(keyOf(instance));
    const count = json.meshes?.[mesh]?.primitives.length;
    if (!original || !count)
      throw new InputError(path, `${quote(instance.name)} is not a part of this file`);
    // The loader numbers the primitives of a mesh in their names.
    const part = count > 1 ? Number(/(\d+)\)$/.exec(primitive.name)?.[1]) : 0;
    const { parts } = getOrAdd(changes, node, () => ({ mesh, parts: new Map<number, never>() }));
    if ((parts.get(part)?.after ?? primitive) !== primitive)
      throw new InputError(path, `${quote(instance.name)} was split, so it cannot be patched`);
    const joints = palettes[nodes[node].skin ?? -1]?.();
    parts.set(part, { before: original, after: primitive, joints });
  }
  return changes;
}

function copyMesh({ json, document }: EditableModel, index: number): number {
  const copy = document.createMesh();
  for (const primitive of document.getRoot().listMeshes()[index].listPrimitives())
    copy.addPrimitive(primitive.clone());
  const { meshes = [] } = json;
  return meshes.push(structuredClone(meshes[index])) - 1;
}

/** One edit for each primitive. Nodes that share a mesh but not its changes get copies of it. */
function planEdits(model: EditableModel, before: Scene, after: Scene): Edit[] {
  const { nodes = [], meshes = [] } = model.json;
  const ids = new Map<Primitive, number>();
  const meshFor = new Map<string, number>();
  const taken = new Set<number>();
  const edits: Edit[] = [];
  for (const [node, { mesh: shared, parts }] of changesByNode(model, before, after)) {
    const key = [...parts.values()].map((change) => getOrAdd(ids, change.after, () => ids.size));
    const mesh = getOrAdd(meshFor, key.join(), () => {
      const own = taken.has(shared) ? copyMesh(model, shared) : shared;
      taken.add(own);
      for (const [part, change] of parts)
        edits.push({ ...change, mesh: own, part, source: meshes[own].primitives[part] });
      return own;
    });
    if (mesh !== shared) nodes[node].mesh = mesh;
  }
  return edits;
}

/**
 * Changes a material in place if all its users change alike, so that animations and variants still
 * find it. Otherwise the changed primitives get a copy.
 */
function applyMaterials({ json }: EditableModel, edits: Edit[]): PendingTexture[] {
  const groups = new Map<Material, Map<number | undefined, Edit[]>>();
  for (const edit of edits) {
    const byIndex = getOrAdd(groups, edit.after.material, () => new Map<undefined, Edit[]>());
    getOrAdd(byIndex, edit.source.material, () => []).push(edit);
  }
  const originals = structuredClone(json.materials ?? []);
  const allParts = json.meshes?.flatMap((mesh) => mesh.primitives) ?? [];
  const pending: PendingTexture[] = [];
  for (const [material, byIndex] of groups) {
    for (const [old, group] of byIndex) {
      const changed = changedFields(group[0].before.material, material);
      if (changed.size === 0) continue;
      const sources = new Set(group.map(({ source }) => source));
      const usesOld = (source: GLTF.IMeshPrimitive) =>
        [source, ...variantMappings(source)].some((user) => user.material === old);
      const isShared = allParts.some((source) => !sources.has(source) && usesOld(source));
      const materials = (json.materials ??= []);
      const index = old === undefined || isShared ? materials.length : old;
      materials[index] = structuredClone(originals[old ?? -1] ?? { name: material.name });
      for (const user of [...sources].flatMap((source) => [source, ...variantMappings(source)]))
        if (user.material === old) user.material = index;
      pending.push(...applyMaterial(materials[index], material, changed));
    }
  }
  return pending;
}

/** Makes the file's lists name the extensions that its materials and textures now have. */
function declareMaterialExtensions(json: GLTF.IGLTF): void {
  const { materials = [], textures = [] } = json;
  const owners = [...materials, ...textures, ...slotsIn(materials).map(([, info]) => info)];
  const names = [TEXTURE_TRANSFORM, EMISSIVE_STRENGTH, SPECULAR_GLOSSINESS];
  for (const name of [...names, ...MATERIAL_EXTENSIONS, ...IMAGE_SOURCES]) {
    if (!owners.some((owner) => extensionOf(owner, name))) declareExtension(json, name, false);
    else if (!json.extensionsUsed?.includes(name)) (json.extensionsUsed ??= []).push(name);
  }
}

/** What an edit leaves out of step, once it has been made. */
function staleParts(json: GLTF.IGLTF, edit: Edit, newUvSets: number[], fresh: Set<object>) {
  const { source, before, after } = edit;
  const oldMaps = slotsIn(json.materials?.[source.material ?? -1]).filter(
    ([, info]) => !fresh.has(info),
  );
  const misplaced = oldMaps.filter(([, info]) => newUvSets.includes(uvSetOf(info)));
  const notes = misplaced.map(([name]) => `its ${name} was made for the UVs that were replaced`);
  const isGlossy = !!extensionOf(json.materials?.[source.material ?? -1], SPECULAR_GLOSSINESS);
  // A material with both workflows was read as metallic-roughness, so no scene shows this loss.
  const { extensionNames, glossiness } = before.material;
  if (extensionNames?.includes(SPECULAR_GLOSSINESS) && glossiness === undefined && !isGlossy)
    notes.push(`its ${SPECULAR_GLOSSINESS} would hide the new maps, and was left out`);
  const hasOtherVariants = variantMappings(source).some(
    ({ material }) => material !== source.material,
  );
  if (hasOtherVariants && changedFields(before.material, after.material).size > 0)
    notes.push('its other material variants keep their old maps');
  return notes.map((note) => `${quote(after.name)}: ${note}`);
}

/**
 * Writes into `model` what differs between two scenes: tangents, normals, UV sets, vertex splits,
 * removed vertex colours, and the maps and factors of materials. Returns warnings.
 *
 * @param before The model as `loadScene` gave it, or some of its instances.
 * @param after The same triangles in the same order, with each instance's `node` and each
 *   primitive's `name` kept. Parts of the file that it lacks stay as they are.
 * @param encode Gives the PNG or JPEG file of each new image.
 */
export async function applyScene(
  model: EditableModel,
  before: Scene,
  after: Scene,
  encode: EncodeTexture = async (image) => originalFile(image) ?? encodePngAsync(image),
): Promise<string[]> {
  const { json, document, path } = model;
  const edits = planEdits(model, before, after);
  const meshes = document.getRoot().listMeshes();
  const newUvSets = edits.map((edit) =>
    locate(`${path}: meshes[${edit.mesh}].primitives[${edit.part}]`, () =>
      applyGeometry(document, meshes[edit.mesh].listPrimitives()[edit.part], edit.source, edit),
    ),
  );
  const usedBefore = texturesInUse(json);
  const pending = applyMaterials(model, edits);
  await addTextures(model, pending, usedBefore, encode);
  declareMaterialExtensions(json);

  const fresh = new Set(pending.map(({ info }) => info));
  const notes = edits.flatMap((edit, i) => staleParts(json, edit, newUvSets[i], fresh));
  return [...new Set(notes)].map((note) => `${path}: ${note}`);
}
