// What a model file has that affects how it looks or moves, read from the file's own structure and not
// through a scene. Each item comes with the words by which a warning may name it.
import { parseBinary } from '../src/formats/fbx/binary.js';
import { inputsOf, readDocument } from '../src/formats/fbx/objects.js';
import { parseText } from '../src/formats/fbx/text.js';
import { readContainer } from '../src/formats/gltf/container.js';
import { LoadContext } from '../src/formats/load-context.js';
import { isBinaryFbx } from '../src/formats/model-format.js';

export type Inventory = Map<string, RegExp>;

/** These only store the same content in another way. */
const ENCODINGS = /draco|meshopt|quantization|basisu|webp|dds/;

const literal = (text: string) => new RegExp(text.replace(/\W/g, '\\$&'));

function* textureSlots(owner, extension = '') {
  for (const [key, value] of Object.entries(owner ?? {})) {
    if (key.endsWith('Texture'))
      yield [
        `slot ${key}`,
        new RegExp(`${key}|${key.replace(/(Color)?Texture/, '')} maps${extension}`),
      ];
    else if (value instanceof Object)
      yield* textureSlots(value, key.startsWith('KHR_') ? `|${key}` : extension);
  }
}

export function gltfInventory(bytes: Uint8Array): Inventory {
  const {
    nodes = [],
    meshes = [],
    materials = [],
    accessors,
    animations = [],
    extensionsUsed = [],
  } = readContainer(bytes, 'a').json;
  const items = [];
  let copies = 0;
  for (const node of nodes) {
    if (node.camera !== undefined) items.push(['camera', /camera/]);
    if (node.mesh === undefined) continue;
    if (node.skin !== undefined) items.push(['skin', /skin/]);
    const instancing = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
    if ('_COLOR_0' in instancing) items.push(['instance colours', /_COLOR_0|instance colours/]);
    const { primitives, extras } = meshes[node.mesh];
    copies += accessors[Object.values(instancing)[0]]?.count ?? 1;
    for (const { attributes, targets = [], material, extensions } of primitives) {
      for (const name of Object.keys(attributes)) items.push([`attribute ${name}`, literal(name)]);
      targets.forEach((_, i) =>
        items.push([`target ${extras?.targetNames?.[i] ?? i}`, /morph target/]),
      );
      const variants = extensions?.KHR_materials_variants?.mappings ?? [];
      for (const index of [material, ...variants.map((mapping) => mapping.material)])
        items.push(...textureSlots(materials[index]));
    }
  }
  for (let count = 2; count <= copies; count++)
    items.push([`object ${count}`, /merged|no triangles are left|points and lines/]);
  animations.forEach(({ name }, i) =>
    items.push([`clip ${name ?? `animation ${i}`}`, literal(name ?? `animation ${i}`)]),
  );
  for (const name of extensionsUsed.filter((each) => !ENCODINGS.test(each)))
    items.push([`extension ${name}`, name === 'KHR_lights_punctual' ? /light/ : literal(name)]);
  return new Map(items);
}

export async function fbxInventory(bytes: Uint8Array): Promise<Inventory> {
  const context = new LoadContext('a', { read: () => Promise.resolve(undefined) });
  const { objects } = readDocument(
    await (isBinaryFbx(bytes) ? parseBinary : parseText)(bytes, context),
    'a',
  );
  const hasCurves = (object) =>
    object.kind === 'AnimationCurve' || object.inputs.some((input) => hasCurves(input.object));
  const items = [];
  let copies = 0;
  for (const object of objects) {
    const { kind, subtype, name, record } = object;
    if (subtype === 'Skin') items.push(['skin', /skin/]);
    if (subtype === 'Camera') items.push(['camera', /camera/]);
    if (subtype === 'Light') items.push(['extension KHR_lights_punctual', /light/]);
    if (subtype === 'BlendShapeChannel')
      items.push([`target ${name || object.inputs[0].object.name}`, /morph target|blend shape/]);
    if (kind === 'AnimationStack' && hasCurves(object)) items.push([`clip ${name}`, literal(name)]);
    if (kind === 'Model' && inputsOf(object, 'Geometry', 'Mesh').length > 0 && ++copies > 1)
      items.push([`object ${copies}`, /merged|no triangles are left|left out/]);
    if (record.children.some((child) => child.name === 'LayerElementColor'))
      items.push(['attribute COLOR_0', /COLOR_0/]);
    for (const { object: input, property } of kind === 'Material' ? object.inputs : []) {
      const slot = { DiffuseColor: 'baseColor', NormalMap: 'normal', EmissiveColor: 'emissive' }[
        property
      ];
      if (slot && input.kind === 'Texture')
        items.push([
          `slot ${slot}Texture`,
          new RegExp(`${slot}Texture|texture left out|height map`),
        ]);
    }
  }
  return new Map(items);
}

/** What is gone from `after`, and that no message names. */
export const silentLosses = (before: Inventory, after: Inventory, messages: string[]): string[] =>
  [...before]
    .filter(([item, words]) => !after.has(item) && !messages.some((text) => words.test(text)))
    .map(([item]) => item);
