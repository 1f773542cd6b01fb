// A glTF's node hierarchy, and which of its nodes are drawn.
import { MathUtils, type Accessor, type GLTF, type mat4 } from '@gltf-transform/core';
import { composeMatrix, type SceneNode } from '../../../scene/animation/nodes.js';
import type { Vector3, Vector4 } from '../../../scene/scene.js';
import { floatsOf } from '../accessors.js';
import { extensionOf, INSTANCING } from '../extensions.js';

function parentlessNodes({ nodes = [] }: GLTF.IGLTF): number[] {
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  return [...nodes.keys()].filter((node) => !children.has(node));
}

/** The nodes under `roots`, parents first, without recursion: a chain may be of any length. */
function descend(nodes: GLTF.INode[], roots: number[], enter: (node: GLTF.INode) => boolean) {
  const visited = new Set<number>();
  const stack = roots.toReversed();
  for (let node; (node = stack.pop()) !== undefined;) {
    if (visited.has(node) || !enter(nodes[node])) continue;
    visited.add(node);
    for (const child of nodes[node].children?.toReversed() ?? []) stack.push(child);
  }
  return [...visited];
}

/** The visible nodes of the default scene, or of the whole file if it has no scene. */
export function visibleNodes(json: GLTF.IGLTF): number[] {
  const roots = json.scenes?.[json.scene ?? 0]?.nodes ?? parentlessNodes(json);
  const isVisible = (node: GLTF.INode) =>
    extensionOf<{ visible?: boolean }>(node, 'KHR_node_visibility')?.visible !== false;
  return descend(json.nodes ?? [], roots, isVisible);
}

function readTransform({ matrix, ...node }: GLTF.INode) {
  const translation = (node.translation ?? [0, 0, 0]) as Vector3;
  const rotation = (node.rotation ?? [0, 0, 0, 1]) as Vector4;
  const scale = (node.scale ?? [1, 1, 1]) as Vector3;
  if (!matrix) return { translation, rotation, scale };
  MathUtils.decompose(matrix as mat4, translation, rotation, scale);
  return {
    translation,
    // A matrix with a scale of zero has no rotation to find.
    rotation: rotation.every(Number.isFinite) ? rotation : ([0, 0, 0, 1] as Vector4),
    scale,
    matrix: Float32Array.from(matrix),
  };
}

/** Every node of the file, drawn or not, in the file's order. */
export function readNodes({ nodes = [], meshes = [] }: GLTF.IGLTF): SceneNode[] {
  const hasJoints = meshes.map(({ primitives }) =>
    primitives.some(({ attributes }) => 'JOINTS_0' in attributes),
  );
  const result = nodes.map((source) => {
    const node: SceneNode = { name: source.name ?? '', ...readTransform(source) };
    if (source.mesh === undefined) return node;
    const weights = source.weights ?? meshes[source.mesh].weights;
    if (weights) node.weights = weights;
    if (source.skin !== undefined && hasJoints[source.mesh]) node.skin = source.skin;
    return node;
  });
  nodes.forEach(({ children = [] }, parent) => {
    for (const child of children) result[child].parent = parent;
  });
  return result;
}

/** How many copies EXT_mesh_gpu_instancing draws of a node, and each one's colour and matrix in the node. */
export function instancing(node: GLTF.INode, accessors: Accessor[]) {
  type Instancing = { attributes: Partial<Record<string, number>> };
  const attributes = extensionOf<Instancing>(node, INSTANCING)?.attributes ?? {};
  const [first] = Object.values(attributes);
  const count = first === undefined ? 1 : accessors[first].getCount();
  const column = (name: string, size: number) => {
    const index = attributes[name];
    const values = index === undefined ? undefined : floatsOf(accessors[index]);
    if (values && values.length !== count * size)
      throw new Error(`its ${count} instances do not have one ${name} each`);
    return (i: number) => values?.subarray(i * size, (i + 1) * size);
  };
  const translation = column('TRANSLATION', 3);
  const rotation = column('ROTATION', 4);
  const scale = column('SCALE', 3);
  const localTransform = (i: number) =>
    first === undefined ? undefined : composeMatrix(translation(i), rotation(i), scale(i));
  // No specification has this attribute, but three.js, Babylon.js and gltfpack agree on it.
  const rgb = column(
    '_COLOR_0',
    accessors[attributes._COLOR_0 ?? -1]?.getElementSize() === 4 ? 4 : 3,
  );
  const color = (i: number) => {
    const values = rgb(i);
    return (
      values && ([0, 1, 2].map((k) => (Number.isFinite(values[k]) ? values[k] : 1)) as Vector3)
    );
  };
  return { count, localTransform, color };
}
