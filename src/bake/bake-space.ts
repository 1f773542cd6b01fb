// Bake space is world space, translated and scaled so that the low mesh fits the unit sphere. This
// keeps float32 precision for models that are tiny or far from the origin.
//
// The low mesh is converted to an unindexed triangle list in this space: three corners per triangle.
import { boundingSphere, type Bounds } from '../scene/bounds.js';
import { areaNormal } from '../scene/normals.js';
import { triangleCount, type Instance, type Primitive } from '../scene/scene.js';
import { isMirrored } from '../scene/transform.js';
import { vertexNormals, vertexPositions, vertexTangents, type Space } from '../trace/vertices.js';

export type BakeSpace = Space;

export function bakeSpaceAround(bounds: Bounds): BakeSpace {
  const { center, radius } = boundingSphere(bounds);
  return { center, unit: radius };
}

export function toWorldSpace(positions: Float32Array, { center, unit }: BakeSpace): Float32Array {
  return positions.map((value, i) => value * unit + center[i % 3]);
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
