// What a glTF has that a scene does not hold. Patching the file keeps all of it; a new file cannot.
import type { GLTF } from '@gltf-transform/core';
import { counted } from '../../../scene/format-number.js';
import { extensionOf, INSTANCING } from '../extensions.js';

const READ_ATTRIBUTES = /^(POSITION|NORMAL|TANGENT|COLOR_0|(TEXCOORD|JOINTS|WEIGHTS)_\d+)$/;
const READ_INSTANCE_ATTRIBUTES = /^(TRANSLATION|ROTATION|SCALE|_COLOR_0)$/;

/** @param drawn The nodes that the scene shows. */
export function unreadParts(json: GLTF.IGLTF, drawn: number[]): string[] {
  const { nodes = [], meshes = [], scenes = [] } = json;
  const count = (test: (node: GLTF.INode) => unknown) => nodes.filter(test).length;
  const shown = new Set(drawn.map((index) => nodes[index]));
  const counts = {
    camera: count((node) => node.camera !== undefined),
    light: count((node) => extensionOf(node, 'KHR_lights_punctual')),
    'other scene': scenes.length - 1,
    'hidden object': count((node) => node.mesh !== undefined && !shown.has(node)),
  };
  const attributes = [...shown].flatMap((node) => [
    ...(meshes[node.mesh ?? -1]?.primitives ?? [])
      .flatMap((primitive) => Object.keys(primitive.attributes))
      .filter((name) => !READ_ATTRIBUTES.test(name)),
    ...Object.keys(extensionOf<{ attributes?: object }>(node, INSTANCING)?.attributes ?? {}).filter(
      (name) => !READ_INSTANCE_ATTRIBUTES.test(name),
    ),
  ]);
  const extensions = (json.extensionsUsed ?? []).filter((name) =>
    /^(KHR_xmp|EXT_lights_image_based)/.test(name),
  );
  return [
    ...Object.entries(counts).flatMap(([noun, amount]) =>
      amount > 0 ? counted(amount, noun) : [],
    ),
    ...[...new Set(attributes)].map((name) => `attribute ${name}`),
    ...extensions,
    ...([...nodes, ...(json.materials ?? [])].some(({ extras }) => extras !== undefined)
      ? ['extras']
      : []),
  ];
}
