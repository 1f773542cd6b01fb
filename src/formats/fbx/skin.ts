// A mesh's skin: one cluster for each joint, with the vertices that it moves.
import { mat4d } from 'wgpu-matrix';
import { posePrimitive } from '../../scene/animation/pose.js';
import type { Influences, Skin } from '../../scene/animation/skin.js';
import { InputError } from '../../scene/input-error.js';
import type { Primitive } from '../../scene/scene.js';
import { isMirrored } from '../../scene/transform.js';
import type { LoadContext } from '../load-context.js';
import { NOT_FINITE } from '../polygons/mesh.js';
import { toFloatMatrix, type Hierarchy } from './hierarchy.js';
import { inputsOf, type FbxObject } from './objects.js';
import { arrayOf } from './records.js';
import { product } from './transforms.js';

export interface FbxSkin {
  skin: Skin;
  /** Each joint's matrix from the mesh to the world, in the default pose. */
  matrices: Float32Array[];
  /** For each position of the mesh: its joints and their weights, in turn. */
  weights: (number[] | undefined)[];
  place: string;
}

/** @param meshToNode From the mesh's vertices to `node`, which is where they were bound. */
export function readSkin(
  geometry: FbxObject,
  node: number,
  meshToNode: Float64Array,
  positionCount: number,
  { indexOf, world }: Hierarchy,
): FbxSkin | undefined {
  const deformer = inputsOf(geometry, 'Deformer', 'Skin').at(0);
  if (!deformer) return undefined;
  // Joint 0 is the mesh's own node, for the vertices that no cluster moves.
  const joints = [node];
  const binds = [meshToNode];
  const weights = new Array<number[] | undefined>(positionCount);
  for (const cluster of inputsOf(deformer, 'Deformer', 'Cluster')) {
    const joint = indexOf.get(inputsOf(cluster, 'Model')[0]);
    if (joint === undefined) continue;
    // In a file, unlike in Autodesk's SDK, `Transform` goes from the mesh's node to the joint.
    const nodeToJoint = arrayOf(cluster.record, 'Transform') ?? mat4d.identity();
    if (nodeToJoint.length !== 16) throw new InputError(cluster.place, 'its Transform is not 4×4');
    const amounts = arrayOf(cluster.record, 'Weights');
    arrayOf(cluster.record, 'Indexes')?.forEach((vertex, i) => {
      const weight = amounts?.at(i) ?? 0;
      if (weight > 0 && vertex >= 0 && vertex < positionCount)
        (weights[vertex] ??= []).push(joints.length, weight);
    });
    joints.push(joint);
    binds.push(product(Float64Array.from(nodeToJoint), meshToNode));
  }
  if (joints.length === 1) return undefined;

  const { name, place } = deformer;
  const inverseBindMatrices = new Float32Array(binds.flatMap((bind) => [...bind]));
  const matrices = joints.map((joint, i) => toFloatMatrix(product(world[joint], binds[i]), place));
  return { skin: { name, joints, inverseBindMatrices }, matrices, weights, place };
}

function influencesOf({ weights }: FbxSkin, vertices: Uint32Array, context: LoadContext) {
  const most = vertices.reduce((max, vertex) => Math.max(max, weights[vertex]?.length ?? 0), 2) / 2;
  const sets = Array.from({ length: Math.ceil(most / 4) }, (): Influences => {
    const length = vertices.length * 4;
    context.spend('decodedGeometryBytes', length * 8, 'bytes of geometry');
    return { joints: new Uint32Array(length), weights: new Float32Array(length) };
  });
  vertices.forEach((position, vertex) => {
    const pairs = weights[position] ?? [0, 1];
    for (let i = 0; i < pairs.length / 2; i++) {
      const at = vertex * 4 + (i & 3);
      sets[i >> 2].joints[at] = pairs[i * 2];
      sets[i >> 2].weights[at] = pairs[i * 2 + 1];
    }
  });
  return sets;
}

/**
 * The primitive in world space, as its joints place it.
 *
 * @param vertices The mesh's position for each of its vertices.
 */
export function skinPrimitive(
  primitive: Primitive,
  vertices: Uint32Array,
  skin: FbxSkin,
  context: LoadContext,
): Primitive {
  const influences = influencesOf(skin, vertices, context);
  // Generated normals are skinned too: making them again would lose the file's smoothing.
  const { generatedNormals, ...rest } = primitive;
  const posed = posePrimitive({ ...rest, influences }, { joints: skin.matrices });
  if (!posed.positions.every(Number.isFinite) || !posed.normals.every(Number.isFinite))
    throw new InputError(skin.place, `a vertex that it moves ${NOT_FINITE}`);
  if (generatedNormals) posed.generatedNormals = true;
  // No mirrored transform is left to tell that the triangles have turned inside out.
  if (!isMirrored(skin.matrices[influences[0].joints[0]])) return posed;
  return { ...posed, indices: posed.indices.toReversed(), quads: undefined };
}
