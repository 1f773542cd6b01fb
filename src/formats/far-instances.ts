// Keeps instances in place that lie far from the origin. In map coordinates, rounding a transform to
// float32 moves its mesh by up to 25 cm, which the vertices must then make up.
import { mat4d, vec3d } from 'wgpu-matrix';
import type { Primitive } from '../scene/scene.js';
import type { LoadContext } from './load-context.js';

/** How many vertices may be copied for the instances of shared meshes. */
const MAX_COPIED_VERTICES = 10_000_000;

/** The translation that `rounded` lacks of `exact`, in the mesh's own space. */
export function lostOffset(exact: Float64Array, rounded: Float32Array): Float64Array {
  const lost = vec3d.subtract(exact.subarray(12), rounded.subarray(12));
  return vec3d.transformMat4Upper3x3(lost, mat4d.inverse(exact));
}

export function warnOfRounding(context: LoadContext): void {
  const message = 'some instances far from the origin are placed only to 32-bit precision';
  context.warn('detail-lost', message);
}

/** Returns a function that moves a copy of a primitive, or warns once there are too many copies. */
export function primitiveShifter(
  context: LoadContext,
): (primitive: Primitive, offset: Float64Array) => Primitive {
  const shifted = new Set<Primitive>();
  let copiedVertices = 0;
  return (primitive, offset) => {
    if (shifted.has(primitive)) {
      copiedVertices += primitive.positions.length / 3;
      if (copiedVertices > MAX_COPIED_VERTICES) {
        warnOfRounding(context);
        return primitive;
      }
    }
    shifted.add(primitive);
    const move = <Mesh extends { positions: Float32Array }>(mesh: Mesh): Mesh => ({
      ...mesh,
      positions: mesh.positions.map((value, i) => value + offset[i % 3]),
    });
    return { ...move(primitive), ...(primitive.rest && { rest: move(primitive.rest) }) };
  };
}
