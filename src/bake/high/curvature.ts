import { vec3d } from 'wgpu-matrix';
import { areaVector, gatherCorners } from '../bake-space.js';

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
  const corners = new Float32Array(9);
  const face = new Float64Array(3);
  const edge = new Float64Array(3);
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    areaVector(gatherCorners(positions, indices, triangle, corners), 0, face);
    const doubleArea = vec3d.length(face);
    if (doubleArea === 0) continue;
    // The divergence, times `doubleArea`. A corner's weight grows across the edge opposite to it.
    let flux = 0;
    for (let corner = 0; corner < 3; corner++) {
      const from = ((corner + 1) % 3) * 3;
      const to = ((corner + 2) % 3) * 3;
      for (let axis = 0; axis < 3; axis++) edge[axis] = corners[to + axis] - corners[from + axis];
      vec3d.cross(face, edge, edge);
      const at = indices[triangle * 3 + corner] * 4;
      flux +=
        (normals[at] * edge[0] + normals[at + 1] * edge[1] + normals[at + 2] * edge[2]) /
        doubleArea;
    }
    for (let corner = 0; corner < 3; corner++) {
      normals[indices[triangle * 3 + corner] * 4 + 3] += flux / 2;
      areas[indices[triangle * 3 + corner]] += doubleArea;
    }
  }
  areas.forEach((area, vertex) => (normals[vertex * 4 + 3] /= area || 1));
}
