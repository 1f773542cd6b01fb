// What a new glTF does not hold of a scene. The tables must list every field of the scene's types, so
// a field that is added there does not compile until it is written or reported.
import { counted } from '../../../../scene/format-number.js';
import { quote } from '../../../../scene/input-error.js';
import {
  MATERIAL_EXTENSIONS,
  type ExtensionFactors,
} from '../../../../scene/materials/material-extensions.js';
import { SLOT_ROWS, type SlotName } from '../../../../scene/materials/material-slots.js';
import { allMaterials } from '../../../../scene/materials/variants.js';
import {
  scenePrimitives,
  type Instance,
  type Material,
  type Primitive,
  type Scene,
} from '../../../../scene/scene.js';
import { EMISSIVE_STRENGTH, SPECULAR_GLOSSINESS } from '../../extensions.js';

/** `implied` fields follow from the written ones, or change nothing in how the model looks or moves. */
type Accounted<Fields extends string> = Record<Fields, 'written' | 'implied' | 'reported'>;

export const ACCOUNT = {
  scene: {
    name: 'written',
    instances: 'written',
    variants: 'written',
    warnings: 'implied',
    nodes: 'implied',
    skins: 'reported',
    clips: 'reported',
    unread: 'reported',
  } satisfies Accounted<keyof Scene>,
  instance: {
    name: 'written',
    primitive: 'written',
    transform: 'written',
    color: 'written',
    node: 'implied',
    localTransform: 'implied',
  } satisfies Accounted<keyof Instance>,
  primitive: {
    name: 'written',
    positions: 'written',
    normals: 'written',
    uvSets: 'written',
    tangents: 'written',
    colors: 'written',
    indices: 'written',
    material: 'written',
    variants: 'written',
    generatedNormals: 'implied',
    quads: 'implied',
    rest: 'implied',
    influences: 'implied',
    morphTargets: 'reported',
  } satisfies Accounted<keyof Primitive>,
  // Slots and the factors of extensions have tables of their own, which the writer follows.
  material: {
    name: 'written',
    diffuse: 'written',
    normalScale: 'written',
    metallic: 'written',
    roughness: 'written',
    occlusionStrength: 'written',
    emissive: 'written',
    alphaMode: 'written',
    alphaCutoff: 'written',
    doubleSided: 'written',
    unlit: 'written',
    glossiness: 'written',
    clearcoatNormalScale: 'written',
    shading: 'implied',
    specular: 'implied',
    shininess: 'implied',
    heightScale: 'implied',
    extensionNames: 'reported',
  } satisfies Accounted<Exclude<keyof Material, SlotName | keyof ExtensionFactors>>,
};

const WRITTEN_EXTENSIONS = [...MATERIAL_EXTENSIONS, SPECULAR_GLOSSINESS, EMISSIVE_STRENGTH];

function* materialLosses(material: Material, { uvSets }: Primitive): Generator<string> {
  const owner = quote(material.name);
  for (const { name, kind, gltf } of SLOT_ROWS) {
    const slot = material[name];
    if (slot && !gltf) yield `glTF has no ${kind} maps, so that of ${owner} was left out`;
    else if (slot && slot.uvSet >= uvSets.length)
      yield `the ${gltf?.property} of ${owner} was left out, since its mesh lacks UV set ${slot.uvSet}`;
  }
  for (const name of material.extensionNames ?? [])
    if (!WRITTEN_EXTENSIONS.includes(name))
      yield `${name} cannot be written, and was left out of ${owner}`;
}

function* rigLosses(scene: Scene, hierarchy: boolean): Generator<string> {
  const { skins = [], clips = [], instances, nodes = [] } = scene;
  const isPlaced = ({ node = -1 }: Instance) => hierarchy && node in nodes;
  const flattened = scenePrimitives({
    ...scene,
    instances: instances.filter((one) => !isPlaced(one)),
  });
  const targets = new Set(
    flattened.flatMap(({ morphTargets = [] }) => morphTargets.map(({ name }) => name)),
  );
  const counts = {
    skin: flattened.some(({ influences }) => influences) ? skins.length : 0,
    'morph target': targets.size,
    clip: hierarchy ? 0 : clips.length,
  };
  const lost = Object.entries(counts).flatMap(([noun, count]) =>
    count ? counted(count, noun) : [],
  );
  if (lost.length > 0) yield `only the default pose was written, without ${lost.join(', ')}`;
  if (!hierarchy) return;
  const morphed = new Set(
    instances.flatMap(({ node, primitive }) => (primitive.morphTargets ? [node] : [])),
  );
  for (const { name, channels } of clips)
    if (channels.every(({ property, node }) => property === 'weights' && !morphed.has(node)))
      yield `the clip ${quote(name)} moves nothing that was written, and was left out`;
}

/** One sentence for each loss, without the file's name. */
export function lossesOf(scene: Scene, hierarchy = false): string[] {
  const materials = scenePrimitives(scene).flatMap((primitive) =>
    allMaterials(primitive).flatMap((material) => [...materialLosses(material, primitive)]),
  );
  const unread = scene.unread?.length ? [`not written: ${scene.unread.join(', ')}`] : [];
  return [...new Set([...rigLosses(scene, hierarchy), ...materials, ...unread])];
}
