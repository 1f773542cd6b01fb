// Finds the point of one mesh that corresponds to a point of the other. The collapses say roughly where
// it is, so a short walk from there finds it. A global search for the closest point would often land on
// another layer, or on the far side of a thin wall.
import { groupBy } from '../../mesh/group-by.js';
import { dotAt } from '../../mesh/triangles.js';
import { triangleOf } from '../../scene/geometry.js';
import type { LightMesh } from './light-mesh.js';
import type { PlacedMesh } from './placed-mesh.js';
import type { Samples } from './samples.js';
import { TriangleSearch } from './triangle-search.js';

const MAX_STEPS = 4;
/** Bounds a step at the centre of a fan of thousands of triangles. */
const MAX_VALENCE = 256;

/** Which of the three weights at `at` is the largest. */
const heaviest = (weights: ArrayLike<number>, at: number): number =>
  weights[at] >= weights[at + 1] && weights[at] >= weights[at + 2]
    ? 0
    : weights[at + 1] >= weights[at + 2]
      ? 1
      : 2;

export interface Matches {
  /** For each sample, a triangle of the light mesh or −1, and three barycentric weights. */
  triangles: Int32Array;
  barycentrics: Float32Array;
}

export function matchSamples(samples: Samples, heavy: PlacedMesh, light: LightMesh): Matches {
  const { indices } = light;
  const { starts, items } = groupBy(indices.length, light.positions.length / 3, (i) => indices[i]);
  const search = new TriangleSearch(light);
  const triangles = new Int32Array(samples.triangles.length).fill(-1);
  const barycentrics = new Float32Array(triangles.length * 3);
  for (let sample = 0, at = 0; sample < triangles.length; sample++, at += 3) {
    const origin = samples.triangles[sample];
    const { positions } = samples;
    let point = light.pointOf[heavy.indices[origin * 3 + heaviest(samples.barycentrics, at)]];
    search.reset();
    for (let step = 0, last = -1; step < MAX_STEPS && point !== last; step++) {
      const end = Math.min(starts[point + 1], starts[point] + MAX_VALENCE);
      for (let i = starts[point]; i < end; i++)
        if (dotAt(search.normals, triangleOf(items[i]), heavy.normals, origin) > 0)
          search.consider(
            triangleOf(items[i]),
            positions[at],
            positions[at + 1],
            positions[at + 2],
          );
      if (search.triangle < 0 || search.squaredOverhang === 0) break;
      last = point;
      // Go on to the other end of the edge that the sample lies beyond.
      const first = search.triangle * 3;
      const own = indices[first] === point ? 0 : indices[first + 1] === point ? 1 : 2;
      const next = search.barycentrics[(own + 1) % 3] > search.barycentrics[(own + 2) % 3] ? 1 : 2;
      if (indices[first + own] === point) point = indices[first + ((own + next) % 3)];
    }
    // A point that lies beside the triangle, not over it, is on something that the light mesh has lost.
    if (search.triangle < 0 || search.squaredOverhang > 0.75 * search.squaredDistance + 1e-6)
      continue;
    triangles[sample] = search.triangle;
    for (let i = 0; i < 3; i++) barycentrics[at + i] = search.barycentrics[i];
  }
  return { triangles, barycentrics };
}
