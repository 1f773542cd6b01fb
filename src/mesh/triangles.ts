// Arithmetic on indexed triangles.
import { sequence, triangleOf } from '../scene/geometry.js';
import { areaNormal } from '../scene/normals.js';
import { groupBy } from './group-by.js';

export interface Mesh {
  positions: Float32Array;
  indices: Uint32Array;
}

/** The dot product of element `a` of one xyz array and element `b` of another. */
export const dotAt = (as: ArrayLike<number>, a: number, bs: ArrayLike<number>, b: number): number =>
  as[a * 3] * bs[b * 3] + as[a * 3 + 1] * bs[b * 3 + 1] + as[a * 3 + 2] * bs[b * 3 + 2];

/** The distance between two elements of an xyz array. */
export const distanceAt = (positions: ArrayLike<number>, a: number, b: number): number =>
  Math.sqrt(
    (positions[a * 3] - positions[b * 3]) ** 2 +
      (positions[a * 3 + 1] - positions[b * 3 + 1]) ** 2 +
      (positions[a * 3 + 2] - positions[b * 3 + 2]) ** 2,
  );

/** Transforms element `from` of `source` into element `to` of `target`, by a 4×4 matrix. */
export function transformPoint(
  m: ArrayLike<number>,
  source: ArrayLike<number>,
  from: number,
  target: Float32Array | Float64Array,
  to: number,
): void {
  const x = source[from * 3];
  const y = source[from * 3 + 1];
  const z = source[from * 3 + 2];
  for (let i = 0; i < 3; i++)
    target[to * 3 + i] = m[i] * x + m[4 + i] * y + m[8 + i] * z + m[12 + i];
}

export interface Faces {
  /** Unit length, or zero for a triangle with no area. */
  normals: Float32Array;
  areas: Float32Array;
}

export function facesOf({ positions, indices }: Mesh): Faces {
  const faces = {
    normals: new Float32Array(indices.length),
    areas: new Float32Array(indices.length / 3),
  };
  const { normals, areas } = faces;
  const normal = new Float64Array(3);
  for (let at = 0; at < indices.length; at += 3) {
    const length = areaNormal(positions, indices[at], indices[at + 1], indices[at + 2], normal);
    if (length === 0) continue;
    areas[at / 3] = length / 2;
    for (let axis = 0; axis < 3; axis++) normals[at + axis] = normal[axis] / length;
  }
  return faces;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The box around the vertices that `indices` names. */
export function boxOf({ positions, indices }: Mesh) {
  const min = new Float64Array(3).fill(Infinity);
  const max = new Float64Array(3).fill(-Infinity);
  for (let corner = 0; corner < indices.length; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[indices[corner] * 3 + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  const sides = max.map((value, axis) => Math.max(0, value - min[axis]));
  const center = min.map((value, axis) => value + sides[axis] / 2);
  return { min, sides, center, diagonal: Math.hypot(...sides) };
}

/** The indices of some triangles. */
export function pickTriangles(indices: Uint32Array, triangles: ArrayLike<number>): Uint32Array {
  const picked = new Uint32Array(triangles.length * 3);
  for (let i = 0; i < picked.length; i++)
    picked[i] = indices[triangles[triangleOf(i)] * 3 + (i % 3)];
  return picked;
}

export function filterTriangles(
  indices: Uint32Array,
  keep: (triangle: number) => boolean,
): Uint32Array {
  const kept = new Uint32Array(indices.length);
  let length = 0;
  for (let at = 0; at < indices.length; at += 3)
    if (keep(at / 3)) for (let i = 0; i < 3; i++) kept[length++] = indices[at + i];
  return kept.subarray(0, length);
}

/** `values[i]` for each i of `indices`. With a remap and an index list, it gives welded triangles. */
export function gather(values: Uint32Array, indices: ArrayLike<number>): Uint32Array {
  const result = new Uint32Array(indices.length);
  for (let i = 0; i < result.length; i++) result[i] = values[indices[i]];
  return result;
}

/** The vertices that `indices` uses, in their order, and the indices into that shorter list. */
export function compact(indices: Uint32Array, vertexCount: number) {
  const slots = new Uint32Array(vertexCount);
  const found = new Uint32Array(Math.min(indices.length, vertexCount));
  let count = 0;
  for (let i = 0; i < indices.length; i++) {
    if (slots[indices[i]]) continue;
    slots[indices[i]] = 1;
    found[count++] = indices[i];
  }
  if (count === vertexCount) return { used: sequence(count), indices };
  const used = found.slice(0, count).sort();
  for (let slot = 0; slot < count; slot++) slots[used[slot]] = slot;
  return { used, indices: gather(slots, indices) };
}

/** Splits triangles at medians along the longest axis, until no piece has more than `limit`. */
export function splitSpatially(mesh: Mesh, triangles: Uint32Array, limit: number): Uint32Array[] {
  if (triangles.length <= limit) return [triangles];
  const { positions } = mesh;
  const indices = pickTriangles(mesh.indices, triangles);
  const { min, sides } = boxOf({ positions, indices });
  const axis = sides.indexOf(Math.max(...sides));
  const buckets = 4096;
  const along = (corner: number) => positions[indices[corner] * 3 + axis] - min[axis];
  const scale = (buckets - 1) / 3 / (sides[axis] || 1);
  const sorted = groupBy(triangles.length, buckets, (i) =>
    Math.floor((along(i * 3) + along(i * 3 + 1) + along(i * 3 + 2)) * scale),
  ).items.map((i) => triangles[i]);
  const half = sorted.length >> 1;
  return [sorted.subarray(0, half), sorted.subarray(half)].flatMap((piece) =>
    splitSpatially(mesh, piece, limit),
  );
}

/** Two unit vectors that make a right-handed frame with a unit normal. */
export function planeAxes([x, y, z]: ArrayLike<number> & Iterable<number>): [number[], number[]] {
  // Duff et al. 2017, "Building an Orthonormal Basis, Revisited".
  const sign = z < 0 ? -1 : 1;
  const a = -1 / (sign + z);
  return [
    [1 + sign * x * x * a, sign * x * y * a, -sign * x],
    [x * y * a, sign + y * y * a, -y],
  ];
}
