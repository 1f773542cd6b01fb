// Instance transforms for the GPU. Matrices are composed in doubles and rounded last.
import { mat4, mat4d, vec3d } from 'wgpu-matrix';
import structs from '../../../wgsl/render/geometry/placement.wgsl?structs';
import { packStruct, wordOffset } from '../../gpu/structs.js';
import type { Vector3 } from '../../scene/scene.js';
import { isMirrored, normalMatrix } from '../../scene/transform.js';
import { toVector3 } from '../../scene/vector.js';

/** Shader space: world space, translated and scaled so that this sphere is the unit sphere. */
export interface Space {
  center: Vector3;
  radius: number;
}

export interface PlacedInstance {
  /** Its index in the scene. */
  id: number;
  transform: ArrayLike<number>;
  color?: Vector3;
}

export const IDENTITY = mat4.identity();
const WHITE = [1, 1, 1];

const { Placement, Instance } = structs;
const [WORLD_FROM_OBJECT, NORMAL_MATRIX, HANDEDNESS, ID, COLOR] = [
  'worldFromObject',
  'normalMatrix',
  'handedness',
  'id',
  'color',
].map((field) => wordOffset(Instance, field));

export function toShaderSpace({ center, radius }: Space, point: ArrayLike<number>): Vector3 {
  return toVector3(center.map((middle, axis) => (point[axis] - middle) / radius));
}

export function fromShaderSpace({ center, radius }: Space, point: ArrayLike<number>): Vector3 {
  return toVector3(center.map((middle, axis) => middle + point[axis] * radius));
}

/** Transforms a point from object space to shader space. */
export function placedPoint(space: Space, transform: ArrayLike<number>, point: Vector3): Vector3 {
  return toShaderSpace(space, vec3d.transformMat4(point, Float64Array.from(transform)));
}

/** A Placement of wgsl/render/geometry/placement.wgsl. `origin` is any point near the vertices. */
export function placementData(
  space: Space,
  origin: Vector3,
  heightUnit: number,
  instances: PlacedInstance[],
): Float32Array {
  const header = packStruct(Placement, { originObjectSpace: origin, heightUnit, instances: [] });
  const data = new Float32Array((header.length + instances.length * Instance.size) / 4);
  data.set(new Float32Array(header.buffer));
  // The shader subtracts the origin as a 32-bit float, so that is what the translation must add back.
  const roundedOrigin = toVector3(origin.map(Math.fround));
  // Written in place, since a scene may have a great many instances.
  instances.forEach(({ id, transform, color = WHITE }, i) => {
    const matrix = Float64Array.from(transform);
    const axes = [0, 1, 2].map((axis) =>
      vec3d.divScalar(mat4d.getAxis(matrix, axis), space.radius),
    );
    const linear = axes.flatMap((axis) => [...axis, 0]);
    const at = (header.length + i * Instance.size) / 4;
    data.set(
      [...linear, ...placedPoint(space, transform, roundedOrigin), 1],
      at + WORLD_FROM_OBJECT,
    );
    // A mat3x3f's columns are padded like the first three of a 4×4 matrix.
    data.set(normalMatrix([...linear, 0, 0, 0, 1]).subarray(0, linear.length), at + NORMAL_MATRIX);
    data[at + HANDEDNESS] = isMirrored(transform) ? -1 : 1;
    data[at + ID] = id;
    data.set(color, at + COLOR);
  });
  return data;
}
