import { sequence } from '../scene/geometry.js';
import { addTriangleNormals, normalizeAll } from '../scene/normals.js';
import { groupBy } from './group-by.js';
import { dotAt } from './triangles.js';

/** The work at a vertex is quadratic, so the centre of a larger fan than this keeps face normals. */
const MAX_VALENCE = 256;

/**
 * A unit normal for each corner: the angle-weighted mean of the faces at its vertex that are within
 * `degrees` of its own. It is zero for a triangle with no area.
 *
 * @param welded A position remap.
 */
export function creasedNormals(
  positions: Float32Array,
  indices: Uint32Array,
  welded: Uint32Array,
  degrees: number,
): Float32Array {
  const weighted = new Float32Array(indices.length * 3);
  addTriangleNormals(weighted, positions, indices, sequence(indices.length));
  const faces = weighted.slice();
  normalizeAll(faces, 3);

  const minCosine = Math.cos((degrees * Math.PI) / 180);
  const { starts, items } = groupBy(indices.length, welded.length, (i) => welded[indices[i]]);
  const normals = new Float32Array(weighted.length);
  for (let corner = 0, at = 0; corner < indices.length; corner++, at += 3) {
    const vertex = welded[indices[corner]];
    const isFlat = starts[vertex + 1] - starts[vertex] > MAX_VALENCE;
    if (isFlat) normals.set(faces.subarray(at, at + 3), at);
    for (let i = starts[vertex]; !isFlat && i < starts[vertex + 1]; i++) {
      const other = items[i];
      if (other !== corner && dotAt(faces, corner, faces, other) < minCosine) continue;
      for (let axis = 0; axis < 3; axis++) normals[at + axis] += weighted[other * 3 + axis];
    }
  }
  normalizeAll(normals, 3);
  return normals;
}
