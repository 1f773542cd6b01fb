// The node hierarchy, and the matrices that place its nodes.
import { mat4, mat4d, quatd, vec3d } from 'wgpu-matrix';
import { isMirrored } from '../transform.js';
import type { Vector3, Vector4 } from '../vectors.js';

/** A node of the hierarchy. Its transform is relative to its parent: scale, rotate, translate. */
export interface SceneNode {
  /** Empty if the file gives none. */
  name: string;
  /** An index into `Scene.nodes`, which may be after this node's own. A root has none. */
  parent?: number;
  translation: Vector3;
  /** A unit quaternion, xyzw. */
  rotation: Vector4;
  scale: Vector3;
  /** The exact transform, if the file gives a matrix. It may hold shear, and overrides the above. */
  matrix?: Float32Array;
  /** The weight of each morph target of the node's instances. A missing weight is 0. */
  weights?: number[];
  /** An index into `Scene.skins`. The joints then place the node's instances, and it does not. */
  skin?: number;
}

type Matrix = Float32Array | Float64Array;

/** The 4×4 column-major matrix T·R·S. */
export const composeMatrix = (
  translation?: ArrayLike<number>,
  rotation?: ArrayLike<number>,
  scale?: ArrayLike<number>,
): Float32Array => composeInto(new Float32Array(16), translation, rotation, scale);

/** `composeMatrix` in the precision of `matrix`, which must hold zeros. */
export function composeInto<Result extends Matrix>(
  matrix: Result,
  translation: ArrayLike<number> = [0, 0, 0],
  rotation: ArrayLike<number> = [0, 0, 0, 1],
  scale: ArrayLike<number> = [1, 1, 1],
): Result {
  const [x, y, z, w] = Array.from(rotation);
  const axes = [
    [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
    [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
    [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
  ];
  for (let column = 0; column < 3; column++) {
    for (let row = 0; row < 3; row++) matrix[column * 4 + row] = axes[column][row] * scale[column];
  }
  matrix.set(translation, 12);
  matrix[15] = 1;
  return matrix;
}

/** The inverse of `composeMatrix`. A mirror goes into the scale's x, and shear is lost. */
export function decomposeMatrix(
  matrix: Matrix,
): Pick<SceneNode, 'translation' | 'rotation' | 'scale'> {
  const axes = [0, 4, 8].map((at) => Float64Array.from(matrix.subarray(at, at + 3)));
  const scale = axes.map((axis) => vec3d.length(axis)) as Vector3;
  if (isMirrored(matrix)) scale[0] *= -1;
  const units = axes.map((axis, i) => vec3d.divScalar(axis, scale[i] || 1));
  const turn = mat4d.identity();
  units.forEach((unit, i) => {
    // An axis of no length takes its direction from the other two.
    turn.set(scale[i] ? unit : vec3d.cross(units[(i + 1) % 3], units[(i + 2) % 3]), i * 4);
  });
  return {
    translation: [matrix[12], matrix[13], matrix[14]],
    rotation: [...quatd.normalize(quatd.fromMat(turn))] as Vector4,
    scale,
  };
}

/** A node's index, then its parent's, and so on up to a root. */
export function* ancestry(nodes: readonly SceneNode[], node?: number): Generator<number> {
  for (; node !== undefined; node = nodes[node].parent) yield node;
}

/** Each node's local-to-world matrix. */
export const worldMatrices = (nodes: readonly SceneNode[]): Float32Array[] =>
  chainMatrices(
    nodes,
    ({ matrix, translation, rotation, scale }) =>
      matrix?.slice() ?? composeMatrix(translation, rotation, scale),
  );

/**
 * Multiplies each node's local matrix by those of its ancestors. It does not recurse, since a chain
 * may be of any length.
 *
 * @param localOf Returns a new matrix, which is overwritten.
 */
export function chainMatrices<Result extends Matrix>(
  nodes: readonly SceneNode[],
  localOf: (node: SceneNode, index: number) => Result,
): Result[] {
  const world = new Array<Result>(nodes.length);
  for (const start of nodes.keys()) {
    const pending = [];
    for (const index of ancestry(nodes, start)) {
      if (world[index]) break;
      pending.push(index);
    }
    for (const index of pending.reverse()) {
      const { parent } = nodes[index];
      const local = localOf(nodes[index], index);
      world[index] = parent === undefined ? local : mat4.multiply(world[parent], local, local);
    }
  }
  return world;
}
