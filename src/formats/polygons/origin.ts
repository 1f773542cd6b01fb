// Keeps the detail of meshes that lie far from the origin, such as surveys in map coordinates.
// Their positions are measured from a nearby point, which goes into the transform. That point is
// itself a float32, so the transform holds it exactly and separate files stay aligned.
import type { Vector3 } from '../../scene/scene.js';
import type { LoadContext } from '../load-context.js';

/** Rounding by this fraction of an edge turns a face by about 0.05°. */
export const NEGLIGIBLE_ERROR = 1 / 1024;
/** Rounding by this fraction of an edge is plain to see. */
const VISIBLE_ERROR = 1 / 16;
const SAMPLED_TRIANGLES = 256;

/** Triangles over some of a file's positions. */
export interface TriangleList {
  indices: Uint32Array;
  /** The file's position for each vertex. */
  vertices: Uint32Array;
}

export interface Placement {
  origin: Vector3;
  /** The length of a short edge: the lower quartile. */
  detail: number;
}

/** The first edge of evenly spread triangles, as its start and its length. */
function sampleEdges(positions: Float64Array, parts: TriangleList[]) {
  const total = parts.reduce((sum, { indices }) => sum + indices.length / 3, 0);
  const step = Math.ceil(total / SAMPLED_TRIANGLES) * 3;
  const points: number[][] = [];
  const lengths: number[] = [];
  for (const { indices, vertices } of parts) {
    for (let corner = 0; corner < indices.length; corner += step) {
      const from = vertices[indices[corner]] * 3;
      const to = vertices[indices[corner + 1]] * 3;
      const point = [positions[from], positions[from + 1], positions[from + 2]];
      const length = Math.hypot(...point.map((value, axis) => positions[to + axis] - value));
      points.push(point, [positions[to], positions[to + 1], positions[to + 2]]);
      if (length > 0) lengths.push(length);
    }
  }
  return { points, lengths };
}

const quantile = (values: number[], fraction: number) =>
  values.sort((a, b) => a - b).at(values.length * fraction) ?? 0;

/** The largest change that float32 makes to a coordinate measured from `origin`. */
function roundingError(points: number[][], origin: Vector3): number {
  let error = 0;
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      const value = point[axis] - origin[axis];
      error = Math.max(error, Math.abs(value - Math.fround(value)));
    }
  }
  return error;
}

/** Where to measure one object's positions from: (0, 0, 0), unless that loses detail. */
export function chooseOrigin(
  positions: Float64Array,
  parts: TriangleList[],
  context: LoadContext,
): Placement {
  const { points, lengths } = sampleEdges(positions, parts);
  const detail = quantile(lengths, 1 / 4) || Infinity;
  const zero: Vector3 = [0, 0, 0];
  const error = roundingError(points, zero);
  if (error <= detail * NEGLIGIBLE_ERROR) return { origin: zero, detail };

  const coordinates = (axis: number) => points.map((point) => point[axis]);
  const median = zero.map((_, axis) => Math.fround(quantile(coordinates(axis), 1 / 2))) as Vector3;
  const errorLeft = roundingError(points, median);
  if (Math.min(error, errorLeft) > detail * VISIBLE_ERROR) {
    const problem = 'an object is too wide for 32-bit floats to keep its detail';
    context.warn('detail-lost', `${problem}; split it into smaller objects`);
  }
  // No point of a mesh that spans the origin is much better, and a shift could overflow.
  const isBetter = errorLeft < error / 2 && median.every((value) => Math.abs(value) < 1e30);
  return { origin: isBetter ? median : zero, detail };
}

/** The positions of `vertices`, measured from `origin`. */
export function localPositions(positions: Float64Array, vertices: Uint32Array, origin: Vector3) {
  const [x, y, z] = origin;
  const result = new Float32Array(vertices.length * 3);
  for (let i = 0; i < vertices.length; i++) {
    const at = vertices[i] * 3;
    result[i * 3] = positions[at] - x;
    result[i * 3 + 1] = positions[at + 1] - y;
    result[i * 3 + 2] = positions[at + 2] - z;
  }
  return result;
}
