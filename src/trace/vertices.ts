// An instance's vertices, moved out of its own space.
import { mat4d, vec3d } from 'wgpu-matrix';
import type { Instance, Vector3 } from '../scene/scene.js';
import { isMirrored, normalMatrix } from '../scene/transform.js';

/** World space, translated and scaled, so that 32-bit floats suit a model that is tiny or far away. */
export interface Space {
  /** The world position of the origin. */
  center: Vector3;
  /** The world length of one unit. */
  unit: number;
}

/**
 * A copy of `values`, with the xyz of each element transformed by a 4×4 matrix. `size` is the
 * number of floats per element.
 */
function transformed(
  values: Float32Array,
  size: number,
  m: Float64Array,
  kind: 'point' | 'direction',
) {
  const result = values.slice();
  for (let at = 0; at < values.length; at += size) {
    const x = m[0] * values[at] + m[4] * values[at + 1] + m[8] * values[at + 2];
    const y = m[1] * values[at] + m[5] * values[at + 1] + m[9] * values[at + 2];
    const z = m[2] * values[at] + m[6] * values[at + 1] + m[10] * values[at + 2];
    if (kind === 'point') {
      result[at] = x + m[12];
      result[at + 1] = y + m[13];
      result[at + 2] = z + m[14];
    } else {
      const scale = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
      result[at] = x * scale;
      result[at + 1] = y * scale;
      result[at + 2] = z * scale;
    }
  }
  return result;
}

export function vertexPositions(
  { primitive, transform }: Instance,
  { center, unit }: Space,
): Float32Array {
  const fromWorld = mat4d.translate(mat4d.uniformScaling(1 / unit), vec3d.negate(center));
  return transformed(primitive.positions, 3, mat4d.multiply(fromWorld, transform), 'point');
}

/** Unit normals. A zero normal in the file stays zero. */
export const vertexNormals = ({ primitive, transform }: Instance): Float32Array =>
  transformed(primitive.normals, 3, normalMatrix(transform), 'direction');

/** Empty if the primitive has none. */
export function vertexTangents({ primitive, transform }: Instance): Float32Array {
  const { tangents = new Float32Array() } = primitive;
  const result = transformed(tangents, 4, Float64Array.from(transform), 'direction');
  if (isMirrored(transform)) for (let w = 3; w < result.length; w += 4) result[w] *= -1;
  return result;
}
