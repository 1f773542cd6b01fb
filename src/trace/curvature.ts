import { vec3d } from 'wgpu-matrix';
import { areaNormal } from '../scene/normals.js';

/**
 * Writes each vertex's mean curvature to the w of its normal: half the divergence of the interpolated
 * normal, averaged over its triangles by area. On a sphere that is exactly 1 / radius.
 *
 * @param normals xyzw for each vertex, with w zero.
 */
export function addVertexCurvatures(
  positions: Float32Array,
  indices: Uint32Array,
  normals: Float32Array,
): void {
  const areas = new Float32Array(positions.length / 3);
  const face = new Float64Array(3);
  const edge = new Float64Array(3);
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const first = triangle * 3;
    areaNormal(positions, indices[first], indices[first + 1], indices[first + 2], face);
    const doubleArea = vec3d.length(face);
    if (doubleArea === 0) continue;
    // The divergence, times `doubleArea`. A corner's weight grows across the edge opposite to it.
    let flux = 0;
    for (let corner = 0; corner < 3; corner++) {
      const from = indices[first + ((corner + 1) % 3)] * 3;
      const to = indices[first + ((corner + 2) % 3)] * 3;
      for (let axis = 0; axis < 3; axis++)
        edge[axis] = positions[to + axis] - positions[from + axis];
      vec3d.cross(face, edge, edge);
      const at = indices[first + corner] * 4;
      flux +=
        (normals[at] * edge[0] + normals[at + 1] * edge[1] + normals[at + 2] * edge[2]) /
        doubleArea;
    }
    for (let corner = 0; corner < 3; corner++) {
      normals[indices[first + corner] * 4 + 3] += flux / 2;
      areas[indices[first + corner]] += doubleArea;
    }
  }
  areas.forEach((area, vertex) => (normals[vertex * 4 + 3] /= area || 1));
}
