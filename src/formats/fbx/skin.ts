// Skins. A mesh's skin deformer has one cluster for each joint, with the vertices that it moves.
import { mat4d } from 'wgpu-matrix';
import { ancestry, type SceneNode } from '../../scene/animation/nodes.js';
import { areMirrored, mirrorX, type Influences, type Skin } from '../../scene/animation/skin.js';
import { InputError, quote } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { addNode, plainNode, toFloatMatrix, type Hierarchy } from './hierarchy.js';
import { inputsOf, type FbxObject } from './objects.js';
import { arrayOf, textOf } from './records.js';
import { product } from './transforms.js';

/** One mesh's use of a skin. */
export interface Binding {
  /** An index into the scene's skins. */
  skin: number;
  mirrored: boolean;
  /** The skin's `jointMatrices` in the default pose. */
  matrices: Float32Array[];
  /** For each position of the mesh, the weight of each of its joints. */
  weights: Map<number, number>[];
  place: string;
}

interface Cluster {
  node: number;
  /** From the mesh's vertices to the joint, as they were bound. */
  bind: Float64Array;
  positions: ArrayLike<number>;
  weights: ArrayLike<number>;
}

/** A skin that meshes may still add joints to. */
interface Skeleton {
  name: string;
  /** By node, in the order of their numbers. */
  joints: Map<number, { number: number; bind: Float64Array }>;
  mirrored: boolean;
}

/** Equal but for the rounding of exporters that work in 32 bits. */
function isSameBind(a: Float64Array, b: Float64Array): boolean {
  const scale = Math.hypot(...a.subarray(0, 11));
  const distance = Math.hypot(...a.subarray(12, 15));
  return a.every((value, i) => Math.abs(value - b[i]) <= 2e-6 * (i < 12 ? scale : distance));
}

export class SkinReader {
  readonly #hierarchy: Hierarchy;
  readonly #context: LoadContext;
  readonly #skeletons: Skeleton[] = [];

  constructor(hierarchy: Hierarchy, context: LoadContext) {
    this.#hierarchy = hierarchy;
    this.#context = context;
  }

  /** @param meshToNode From the mesh's vertices to `node`, which is where they were bound. */
  bind(
    geometry: FbxObject,
    node: number,
    meshToNode: Float64Array,
    positionCount: number,
  ): Binding | undefined {
    const [deformer, ...others] = inputsOf(geometry, 'Deformer', 'Skin');
    const clusters = deformer ? this.#clusters(deformer, meshToNode) : [];
    if (clusters.length === 0) return undefined;
    const { name, place, record } = deformer;
    const warn = (problem: string) =>
      this.#context.warn('skin-invalid', `${quote(this.#hierarchy.nodes[node].name)} ${problem}`);
    if (others.length > 0) warn('has several skins, and only the first is read');
    const method = textOf(record, 'SkinningType');
    if (
      method === 'DualQuaternion' ||
      (method === 'Blend' && arrayOf(record, 'BlendWeights')?.some(Boolean))
    )
      warn('uses dual quaternion skinning, which glTF lacks, so it is skinned linearly');

    const { world } = this.#hierarchy;
    const skeleton = this.#skeletonFor(name, clusters);
    const weights = Array.from({ length: positionCount }, () => new Map<number, number>());
    for (const cluster of clusters) {
      const joint = this.#joint(skeleton, cluster.node, cluster.bind);
      for (let i = 0; i < cluster.positions.length; i++) {
        const own = weights[cluster.positions[i]] as Map<number, number> | undefined;
        const weight = Math.fround(cluster.weights[i]);
        if (weight > 0) own?.set(joint, (own.get(joint) ?? 0) + weight);
      }
    }
    // A vertex that no cluster moves follows the mesh's own node.
    const loose = weights.filter(({ size }) => size === 0);
    const own = loose.length > 0 ? this.#joint(skeleton, node, meshToNode) : 0;
    for (const each of loose) each.set(own, 1);

    const { joints, mirrored } = skeleton;
    const outer = mirrored ? Float64Array.from(mirrorX()) : mat4d.identity();
    const matrices = [...joints].map(([joint, { bind }]) =>
      toFloatMatrix(product(outer, world[joint], bind), place),
    );
    return { skin: this.#skeletons.indexOf(skeleton), mirrored, matrices, weights, place };
  }

  /** The skins. The joints of each get a common root, as glTF demands. */
  finish(): Skin[] {
    const { nodes } = this.#hierarchy;
    let root: number | undefined;
    return this.#skeletons.map(({ name, joints, mirrored }) => {
      const tops = new Set(
        [...joints.keys()].map((joint) => [...ancestry(nodes, joint)].pop() as number),
      );
      if (tops.size > 1) {
        root ??= nodes.push(plainNode('root')) - 1;
        for (const top of tops) if (top !== root) nodes[top].parent = root;
      }
      const inverseBindMatrices = new Float32Array(
        [...joints.values()].flatMap(({ bind }) => [...bind]),
      );
      return {
        name,
        joints: [...joints.keys()],
        inverseBindMatrices,
        ...(mirrored && { mirrored }),
      };
    });
  }

  #clusters(deformer: FbxObject, meshToNode: Float64Array): Cluster[] {
    return inputsOf(deformer, 'Deformer', 'Cluster').flatMap((cluster) => {
      const { record, place } = cluster;
      const node = this.#hierarchy.indexOf.get(inputsOf(cluster, 'Model')[0]);
      const positions = arrayOf(record, 'Indexes') ?? [];
      if (node === undefined) {
        if (positions.length > 0)
          this.#context.warn('skin-invalid', 'it has no joint, and was skipped', { place });
        return [];
      }
      // In a file, unlike in Autodesk's SDK, `Transform` goes from the mesh's node to the joint.
      const nodeToJoint = arrayOf(record, 'Transform') ?? mat4d.identity();
      if (nodeToJoint.length !== 16) throw new InputError(place, 'its Transform is not 4×4');
      const bind = product(Float64Array.from(nodeToJoint), meshToNode);
      // glTF demands this last row exactly, and exporters round it.
      for (const at of [3, 7, 11, 15]) bind[at] = Number(at === 15);
      toFloatMatrix(bind, place);
      return { node, bind, positions, weights: arrayOf(record, 'Weights') ?? [] };
    });
  }

  /** Meshes that were bound to the same joints in the same pose share a skin. */
  #skeletonFor(name: string, clusters: Cluster[]): Skeleton {
    const shared = this.#skeletons.find(({ joints }) => {
      const common = clusters.filter(({ node }) => joints.has(node));
      return (
        common.length > 0 &&
        common.every(({ node, bind }) => isSameBind(bind, joints.get(node)?.bind ?? bind))
      );
    });
    if (shared) return shared;
    const mirrored = areMirrored(
      clusters.map(({ node, bind }) => product(this.#hierarchy.world[node], bind)),
    );
    const skeleton = { name, joints: new Map(), mirrored };
    this.#skeletons.push(skeleton);
    return skeleton;
  }

  /** The joint's number. A skin may list a node only once, so a second bind pose goes on a child. */
  #joint({ joints }: Skeleton, node: number, bind: Float64Array): number {
    const known = joints.get(node);
    if (known && isSameBind(known.bind, bind)) return known.number;
    joints.set(known ? addNode(this.#hierarchy, node) : node, { number: joints.size, bind });
    return joints.size - 1;
  }
}

/**
 * Moves the nodes of skinned meshes to the root, with no transform, where glTF wants them. One that
 * has children or is a joint stays. Returns those that were moved.
 */
export function detachSkinnedNodes(nodes: SceneNode[], skins: Skin[]): Set<number> {
  const needed = new Set([
    ...nodes.map(({ parent }) => parent),
    ...skins.flatMap(({ joints }) => joints),
  ]);
  const detached = new Set<number>();
  nodes.forEach(({ name, skin, weights }, index) => {
    if (skin === undefined || needed.has(index)) return;
    nodes[index] = { ...plainNode(name), skin, ...(weights && { weights }) };
    detached.add(index);
  });
  return detached;
}

/**
 * The heaviest joints come first, since many viewers read only four.
 *
 * @param vertices The mesh's position for each vertex.
 */
export function influencesOf(
  { weights }: Binding,
  vertices: Uint32Array,
  context: LoadContext,
): Influences[] {
  const most = vertices.reduce((max, position) => Math.max(max, weights[position].size), 1);
  const sets = Array.from({ length: Math.ceil(most / 4) }, (): Influences => {
    const length = vertices.length * 4;
    context.spend('decodedGeometryBytes', length * 8, 'bytes of geometry');
    return { joints: new Uint32Array(length), weights: new Float32Array(length) };
  });
  vertices.forEach((position, vertex) => {
    const sorted = [...weights[position]].sort((a, b) => b[1] - a[1]);
    sorted.forEach(([joint, weight], i) => {
      sets[i >> 2].joints[vertex * 4 + (i & 3)] = joint;
      sets[i >> 2].weights[vertex * 4 + (i & 3)] = weight;
    });
  });
  return sets;
}
