// Bake space is world space, translated and scaled so that the low mesh fits the unit sphere. This
// keeps float32 precision for models that are tiny or far from the origin.
//
// The low mesh is converted to an unindexed triangle list in this space: three corners per triangle.
import { mat4d, vec3d } from 'wgpu-matrix';
import { boundingSphere, type Bounds } from '../scene/bounds.js';
import { areaNormal } from '../scene/normals.js';
import { triangleCount, type Instance, type Primitive, type Vector3 } from '../scene/scene.js';
import { isMirrored, normalMatrix } from '../scene/transform.js';

export interface BakeSpace {
  /** The world position of the origin. */
  center: Vector3;
  /** The world length of one unit. */
  unit: number;
}

export function bakeSpaceAround(bounds: Bounds): BakeSpace {
  const { center, radius } = boundingSphere(bounds);
  return { center, unit: radius };
}

export function toWorldSpace(positions: Float32Array, { center, unit }: BakeSpace): Float32Array {
  return positions.map((value, i) => value * unit + center[i % 3]);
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

/**
 * De-indexes one attribute of all instances. A mirrored instance has its winding reversed, so that
 * its triangles still face outwards.
 */
function corners(
  instances: Instance[],
  size: number,
  valuesOf: (instance: Instance) => Float32Array,
) {
  const result = new Float32Array(triangleCount(instances) * 3 * size);
  let to = 0;
  for (const instance of instances) {
    const { indices } = instance.primitive;
    const values = valuesOf(instance);
    const mirrored = isMirrored(instance.transform);
    for (let first = 0; first < indices.length; first += 3) {
      for (let corner = 0; corner < 3; corner++) {
        const from = indices[first + (mirrored ? 2 - corner : corner)] * size;
        for (let i = 0; i < size; i++) result[to++] = values[from + i];
      }
    }
  }
  return result;
}

/** An instance's vertices. */
export function vertexPositions(
  { primitive, transform }: Instance,
  { center, unit }: BakeSpace,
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

export const cornerPositions = (instances: Instance[], space: BakeSpace): Float32Array =>
  corners(instances, 3, (instance) => vertexPositions(instance, space));

export const cornerNormals = (instances: Instance[]): Float32Array =>
  corners(instances, 3, vertexNormals);

export const cornerTangents = (instances: Instance[]): Float32Array =>
  corners(instances, 4, vertexTangents);

/** Copies a triangle's three corners to `out`, from an indexed mesh. */
export function gatherCorners(
  positions: Float32Array,
  indices: Uint32Array,
  triangle: number,
  out: Float32Array,
): Float32Array {
  for (let corner = 0; corner < 3; corner++) {
    const from = indices[triangle * 3 + corner] * 3;
    out[corner * 3] = positions[from];
    out[corner * 3 + 1] = positions[from + 1];
    out[corner * 3 + 2] = positions[from + 2];
  }
  return out;
}

export function cornerUvs(
  instances: Instance[],
  uvsOf: (primitive: Primitive) => Float32Array,
): Float32Array {
  return corners(instances, 2, ({ primitive }) => uvsOf(primitive));
}

/** `areaNormal` for positions that are listed by corner. */
export function areaVector(
  positions: Float32Array,
  triangle: number,
  out: Float64Array,
): Float64Array {
  areaNormal(positions, triangle * 3, triangle * 3 + 1, triangle * 3 + 2, out);
  return out;
}

/** Interpolates a per-corner vec3 at the barycentric coordinates (1 − b − c, b, c). */
export function interpolate(
  vectors: Float32Array,
  triangle: number,
  b: number,
  c: number,
  out: Float64Array,
): Float64Array {
  for (let axis = 0, at = triangle * 9; axis < 3; axis++, at++) {
    out[axis] = (1 - b - c) * vectors[at] + b * vectors[at + 3] + c * vectors[at + 6];
  }
  return out;
}

export const vectorAt = (vectors: Float32Array, corner: number): Float32Array =>
  vectors.subarray(corner * 3, corner * 3 + 3);
