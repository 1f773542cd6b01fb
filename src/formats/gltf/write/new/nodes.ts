// The scene of a new glTF: its nodes, with their meshes and skins.
import type * as gltf from '@gltf-transform/core';
import { mat4 } from 'wgpu-matrix';
import { worldMatrices, type SceneNode } from '../../../../scene/animation/nodes.js';
import { withRestTangents } from '../../../../scene/animation/rest-frames.js';
import { mirrorX, type Skin } from '../../../../scene/animation/skin.js';
import { getOrAdd, lazy } from '../../../../scene/cache.js';
import type { Instance, Primitive, Scene } from '../../../../scene/scene.js';
import { isMirrored } from '../../../../scene/transform.js';
import { withoutShear } from '../shear.js';
import { writeClip } from './clips.js';
import { setCopies } from './instancing.js';
import { createAccessor, type MeshWriter } from './meshes.js';

/** One node with this transform, or two if it has shear. Children and meshes go on the inner. */
function nodesFor(document: gltf.Document, name: string, transform: Float32Array) {
  const [outer, inner = outer] = withoutShear(transform).map((matrix) =>
    document.createNode(name).setMatrix([...matrix] as gltf.mat4),
  );
  if (inner !== outer) outer.addChild(inner);
  return { outer, inner };
}

function writeHierarchy(document: gltf.Document, root: gltf.Scene, { nodes = [], clips }: Scene) {
  const animated = new Set(clips?.flatMap(({ channels }) => channels.map(({ node }) => node)));
  const written = nodes.map(({ name, matrix, translation, rotation, scale }, index) => {
    if (matrix && !animated.has(index)) return nodesFor(document, name, matrix);
    const node = document.createNode(name);
    node.setTranslation(translation).setRotation(rotation).setScale(scale);
    return { outer: node, inner: node };
  });
  nodes.forEach(({ parent }, i) =>
    (parent === undefined ? root : written[parent].inner).addChild(written[i].outer),
  );
  return written.map(({ inner }) => inner);
}

function writeSkin(document: gltf.Document, skin: Skin, nodes: gltf.Node[]): gltf.Skin {
  const written = document.createSkin(skin.name);
  for (const joint of skin.joints) written.addJoint(nodes[joint]);
  const matrices = skin.inverseBindMatrices?.slice(0, skin.joints.length * 16);
  return matrices
    ? written.setInverseBindMatrices(createAccessor(document, 'MAT4', matrices))
    : written;
}

/** glTF wants a weight for each morph target, and no more. */
function setWeights(node: gltf.Node, { weights }: SceneNode, [{ primitive }]: Instance[]): void {
  if (weights && primitive.morphTargets)
    node.setWeights(primitive.morphTargets.map((_, target) => weights[target] ?? 0));
}

/**
 * The scene's objects: the instances of each have one placement and one colour, and become one mesh.
 * Objects that are copies of each other on one node are listed together.
 */
function listObjects({ instances }: Scene, hasNode: (node: number) => boolean): Instance[][][] {
  const objects = new Map<string, Instance[]>();
  for (const instance of instances) {
    const { node = -1, name, transform, localTransform, color } = instance;
    const place = hasNode(node)
      ? `${node}: ${localTransform?.join()}`
      : `${transform.join()} ${name}`;
    getOrAdd(objects, `${place} ${color?.join()}`, () => []).push(instance);
  }
  const ids = new Map<Primitive, number>();
  const copies = new Map<string | Instance[], Instance[][]>();
  for (const parts of objects.values()) {
    const [{ node = -1, localTransform }] = parts;
    const canShare = hasNode(node) && localTransform && withoutShear(localTransform).length === 1;
    const mesh = parts.map(({ primitive }) => getOrAdd(ids, primitive, () => ids.size));
    getOrAdd(copies, canShare ? `${node}: ${mesh.join()}` : parts, () => []).push(parts);
  }
  return [...copies.values()];
}

/**
 * @param hierarchy Whether to write the scene's own nodes. Without it, and for instances that have
 *   none, each object gets a node at the root, in its default pose.
 */
export function writeNodes(
  document: gltf.Document,
  scene: Scene,
  meshes: MeshWriter,
  hierarchy = false,
): void {
  const root = document.createScene(scene.name);
  document.getRoot().setDefaultScene(root);
  const nodes = hierarchy ? writeHierarchy(document, root, scene) : [];
  const skins = new Map<Skin, gltf.Skin>();
  /** The nodes that hold each scene node's meshes, which its morph weights must reach. */
  const holders = new Map<number, gltf.Node[]>();
  const world = lazy(() => worldMatrices(scene.nodes ?? []));

  for (const copies of listObjects(
    hierarchy ? withRestTangents(scene) : scene,
    (node) => node in nodes,
  )) {
    const [parts] = copies;
    const [{ name, transform, color, node: index = -1 }] = parts;
    const source = nodes[index] && scene.nodes?.[index];
    const skin = scene.skins?.[source?.skin ?? -1];
    const primitives = parts.map(({ primitive }) => primitive);
    // A mirrored skin's own mirror is not written. In glTF, the node tells viewers how it winds.
    const localOf = ({ localTransform }: Instance) =>
      skin?.mirrored && localTransform ? mat4.multiply(localTransform, mirrorX()) : localTransform;
    let placement = source ? localOf(parts[0]) : transform;
    if (copies.length > 1 || (skin && placement && mat4.equals(placement, mat4.identity())))
      placement = undefined;
    if (skin?.mirrored && !isMirrored(world()[index])) placement ??= mirrorX();

    let holder = nodes[index];
    if (placement ?? holder.getMesh()) {
      const { outer, inner } = nodesFor(document, name, placement ?? mat4.identity());
      (holder ?? root).addChild(outer);
      holder = inner;
    }
    if (copies.length > 1)
      setCopies(
        document,
        holder,
        copies.map(([first]) => ({ ...first, localTransform: localOf(first) })),
      );
    else if (color) setCopies(document, holder, [{ color }]);
    holder.setMesh(meshes.write(name, primitives, !!source));
    if (!source) continue;
    getOrAdd(holders, index, () => []).push(holder);
    setWeights(holder, source, parts);
    if (skin) holder.setSkin(getOrAdd(skins, skin, () => writeSkin(document, skin, nodes)));
  }
  if (hierarchy) for (const clip of scene.clips ?? []) writeClip(document, clip, nodes, holders);
}
