// The outward unit vector at each corner of the low mesh, along which the cage is extruded.
import { vec3d } from 'wgpu-matrix';
import { dotAt } from '../../mesh/triangles.js';
import { nextCorner } from '../../scene/geometry.js';
import { areaVector } from '../bake-space.js';

/**
 * The minimum cosine between an averaged normal and a corner's own. Below it the faces are back to
 * back, and the corner keeps its own normal.
 */
const MIN_COSINE = 0.05;

/** Normalises in place, however short the vector is. Zero stays zero. */
export function makeUnit(vector: Float64Array): Float64Array {
  return vec3d.divScalar(vector, vec3d.length(vector) || 1, vector);
}

/** The mesh's normals, with the face's in place of any that is zero. */
export function ownDirections(positions: Float32Array, normals: Float32Array): Float32Array {
  const directions = normals.slice();
  for (let corner = 0; corner < normals.length / 3; corner++) {
    if (dotAt(normals, corner, normals, corner) > 0) continue;
    const face = areaVector(positions, Math.floor(corner / 3), new Float64Array(3));
    directions.set(makeUnit(face), corner * 3);
  }
  return directions;
}

/** @param doubleArea Of the corner's triangle, which is the length of any two of its edges' cross product. */
function cornerAngle(positions: Float32Array, corner: number, doubleArea: number): number {
  const next = nextCorner(corner);
  const previous = nextCorner(next);
  let dot = 0;
  for (let axis = 0; axis < 3; axis++) {
    const own = positions[corner * 3 + axis];
    dot += (positions[next * 3 + axis] - own) * (positions[previous * 3 + axis] - own);
  }
  return Math.atan2(doubleArea, dot);
}

/**
 * The angle-weighted average of the normals at each welded vertex. It averages vertex normals, not
 * face normals, so a smooth vertex keeps the normal that the artist gave it.
 */
export function averagedDirections(
  positions: Float32Array,
  own: Float32Array,
  vertices: Uint32Array,
): Float32Array {
  const sums = new Float64Array(own.length);
  const face = new Float64Array(3);
  for (let corner = 0; corner < vertices.length; corner++) {
    if (corner % 3 === 0) areaVector(positions, corner / 3, face);
    const angle = cornerAngle(positions, corner, vec3d.length(face));
    for (let axis = 0; axis < 3; axis++)
      sums[vertices[corner] * 3 + axis] += angle * own[corner * 3 + axis];
  }

  const directions = own.slice();
  for (let corner = 0; corner < vertices.length; corner++) {
    const vertex = vertices[corner];
    const length = Math.sqrt(dotAt(sums, vertex, sums, vertex));
    // If the normals cancel, their sum has no reliable direction.
    if (length < 1e-4 || dotAt(sums, vertex, own, corner) <= MIN_COSINE * length) continue;
    for (let axis = 0; axis < 3; axis++)
      directions[corner * 3 + axis] = sums[vertex * 3 + axis] / length;
  }
  return directions;
}
