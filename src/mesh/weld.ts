import { sequence, type Geometry } from './geometry.js';

/** Floats in a point: position, normal and uv, as at the start of an interleaved vertex. */
export const POINT_FLOATS = 8;

/** A mesh's vertices, sorted into points: sets of vertices that count as one. */
export interface Welding {
  pointCount: number;
  /** The point of each vertex. Points are numbered in the order of their first vertices. */
  pointOf: Uint32Array;
}

export interface WeldedPoints extends Welding {
  points: Float32Array;
}

/** Joins vertices whose position, normal and uv are all equal; 0 equals −0. */
export function weld(geometry: Geometry): WeldedPoints {
  const vertexCount = geometry.positions.length / 3;
  const points = new Float32Array(vertexCount * POINT_FLOATS);
  const bits = new Int32Array(points.buffer);
  const pointOf = new Uint32Array(vertexCount);

  // Open addressing, at most half full. An entry is a point + 1, under the hash's spare bits, which
  // rule out most collisions without a look at the point.
  const mask = 2 ** (33 - Math.clz32(vertexCount)) - 1;
  const table = new Int32Array(mask + 1);

  let pointCount = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    writePoint(geometry, vertex, points, pointCount);
    const hash = hashPoint(bits, pointCount);
    let slot = hash & mask;
    let entry = table[slot];
    while (
      entry !== 0 &&
      !(((entry ^ hash) & ~mask) === 0 && samePoint(bits, (entry & mask) - 1, pointCount))
    ) {
      slot = (slot + 1) & mask;
      entry = table[slot];
    }
    if (entry === 0) entry = table[slot] = (hash & ~mask) | ++pointCount;
    pointOf[vertex] = (entry & mask) - 1;
  }
  return { pointCount, pointOf, points: points.subarray(0, pointCount * POINT_FLOATS) };
}

/** Makes each vertex a point of its own. */
export function keepApart(geometry: Geometry): WeldedPoints {
  const pointCount = geometry.positions.length / 3;
  const points = new Float32Array(pointCount * POINT_FLOATS);
  for (let vertex = 0; vertex < pointCount; vertex++) writePoint(geometry, vertex, points, vertex);
  return { pointCount, pointOf: sequence(pointCount), points };
}

/** Adding 0 turns −0 into 0, so that equal values have equal bits. */
function writePoint(
  { positions, normals, uvs }: Geometry,
  vertex: number,
  points: Float32Array,
  point: number,
): void {
  const at = point * POINT_FLOATS;
  points[at] = positions[vertex * 3] + 0;
  points[at + 1] = positions[vertex * 3 + 1] + 0;
  points[at + 2] = positions[vertex * 3 + 2] + 0;
  points[at + 3] = normals[vertex * 3] + 0;
  points[at + 4] = normals[vertex * 3 + 1] + 0;
  points[at + 5] = normals[vertex * 3 + 2] + 0;
  points[at + 6] = uvs[vertex * 2] + 0;
  points[at + 7] = uvs[vertex * 2 + 1] + 0;
}

function hashPoint(bits: Int32Array, point: number): number {
  const at = point * POINT_FLOATS;
  const even = mix(mix(mix(mix(1, bits[at]), bits[at + 2]), bits[at + 4]), bits[at + 6]);
  const odd = mix(mix(mix(mix(2, bits[at + 1]), bits[at + 3]), bits[at + 5]), bits[at + 7]);
  return mix(mix(even, Math.imul(odd, 0x85ebca6b)), 0);
}

/** Round coordinates differ only in their high bits, so the shift brings those down. */
export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function samePoint(bits: Int32Array, a: number, b: number): boolean {
  for (let i = 0; i < POINT_FLOATS; i++) {
    if (bits[a * POINT_FLOATS + i] !== bits[b * POINT_FLOATS + i]) return false;
  }
  return true;
}
