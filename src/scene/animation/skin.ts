// Linear blend skinning.
import { mat4, vec3 } from 'wgpu-matrix';
import { isMirrored } from '../transform.js';

export interface Skin {
  name: string;
  /** Indices into `Scene.nodes`. */
  joints: number[];
  /** 16 values for each joint: from the rest pose to the joint's space. Identities if absent. */
  inverseBindMatrices?: Float32Array;
  /**
   * Set if its joints mirror the mesh, which would turn the triangles inside out. Skinning then
   * leaves x negated, and each instance's `localTransform` negates it again. So the mirror is in
   * `Instance.transform`, as that of any other mesh is.
   */
  mirrored?: boolean;
}

/** The matrix that negates x. */
export const mirrorX = (): Float32Array => mat4.scaling([-1, 1, 1]);

/** Four joints and their weights for each vertex, as one JOINTS_n and WEIGHTS_n pair of glTF. */
export interface Influences {
  /** Indices into `Skin.joints`. */
  joints: Uint32Array;
  /** Skinning divides by a vertex's total over all its sets. A vertex with no weight stays put. */
  weights: Float32Array;
}

/**
 * Each joint's matrix from the rest pose to world space, given the nodes' world matrices. For a
 * mirrored skin, that space has x negated.
 */
export function jointMatrices(skin: Skin, world: readonly Float32Array[]): Float32Array[] {
  const { joints, inverseBindMatrices, mirrored } = skin;
  return joints.map((joint, i) => {
    const bind = inverseBindMatrices?.subarray(i * 16, i * 16 + 16);
    const matrix = bind ? mat4.multiply(world[joint], bind) : world[joint];
    return mirrored ? mat4.multiply(mirrorX(), matrix) : matrix;
  });
}

/** Whether most of some joint matrices mirror the mesh. */
export const areMirrored = (matrices: readonly ArrayLike<number>[]): boolean =>
  matrices.filter(isMirrored).length > matrices.length / 2;

/** Sets `blend` to the weighted mean of a vertex's joint matrices. False if it has no weight. */
export function blendJoints(
  vertex: number,
  influences: readonly Influences[],
  matrices: readonly Float32Array[],
  blend: Float32Array,
): boolean {
  let total = 0;
  blend.fill(0);
  for (const { joints, weights } of influences) {
    for (let i = vertex * 4; i < vertex * 4 + 4; i++) {
      if (weights[i] === 0) continue;
      const matrix = matrices[joints[i]];
      for (let k = 0; k < 16; k++) blend[k] += weights[i] * matrix[k];
      total += weights[i];
    }
  }
  for (let k = 0; k < 16; k++) blend[k] /= total;
  return total > 0;
}

/** Moves vertices to world space, in place. Normals and tangents are not normalised. */
export function applySkin(
  {
    positions,
    normals,
    tangents,
  }: { positions: Float32Array; normals: Float32Array; tangents?: Float32Array },
  influences: readonly Influences[],
  matrices: readonly Float32Array[],
): void {
  const blend = mat4.create();
  const inverseTranspose = mat4.create();
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    if (!blendJoints(vertex, influences, matrices, blend)) continue;
    const position = positions.subarray(vertex * 3, vertex * 3 + 3);
    vec3.transformMat4(position, blend, position);
    const determinant = mat4.determinant(blend);
    if (determinant === 0) continue;
    const normal = normals.subarray(vertex * 3, vertex * 3 + 3);
    mat4.transpose(mat4.inverse(blend, inverseTranspose), inverseTranspose);
    vec3.transformMat4Upper3x3(normal, inverseTranspose, normal);
    if (!tangents) continue;
    const tangent = tangents.subarray(vertex * 4, vertex * 4 + 4);
    vec3.transformMat4Upper3x3(tangent, blend, tangent);
    tangent[3] *= Math.sign(determinant);
  }
}
