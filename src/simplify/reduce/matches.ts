// Finds the point of one mesh that corresponds to a point of the other. The collapses say roughly where
// it is, so a short walk from there finds it. A global search for the closest point would often land on
// another layer, or on the far side of a thin wall.
import { groupBy } from '../../mesh/group-by.js';
import { dotAt, facesOf, type Mesh } from '../../mesh/triangles.js';
import { triangleOf } from '../../scene/geometry.js';
import type { LightMesh } from './light-mesh.js';
import type { PlacedMesh } from './placed-mesh.js';
import { barycentricGradients } from './quadrics.js';
import type { Samples } from './samples.js';

const MAX_STEPS = 4;
/** Bounds a step at the centre of a fan of thousands of triangles. */
const MAX_VALENCE = 256;

/** Approximate closest points on single triangles. The best so far is left in the fields. */
export class TriangleSearch {
  triangle = -1;
  /** The squared distance, and the part of it that lies in the triangle's plane. */
  squaredDistance = Infinity;
  squaredOverhang = 0;
  readonly barycentrics = new Float64Array(3);
  readonly normals: Float32Array;
  /** For each triangle, the planes of its three edges, facing in, and then its own. */
  readonly #planes: Float32Array;
  /** For each corner, the inverse of its triangle's height over the opposite edge. */
  readonly #inverseHeights: Float32Array;

  constructor({ positions, indices }: Mesh) {
    const mesh = { positions, indices, ...facesOf({ positions, indices }) };
    this.normals = mesh.normals;
    const planes = (this.#planes = new Float32Array(mesh.areas.length * 16));
    this.#inverseHeights = new Float32Array(indices.length);
    const gradients = new Float64Array(9);
    for (let triangle = 0, at = 0; triangle < mesh.areas.length; triangle++, at += 4) {
      barycentricGradients(mesh, triangle, gradients);
      for (let i = 0; i < 3; i++, at += 4) {
        const length = Math.sqrt(dotAt(gradients, i, gradients, i));
        this.#inverseHeights[triangle * 3 + i] = length;
        for (let axis = 0; axis < 3; axis++) planes[at + axis] = gradients[i * 3 + axis] / length;
        planes[at + 3] =
          -dotAt(gradients, i, positions, indices[triangle * 3 + ((i + 1) % 3)]) / length;
      }
      for (let axis = 0; axis < 3; axis++) planes[at + axis] = mesh.normals[triangle * 3 + axis];
      planes[at + 3] = -dotAt(mesh.normals, triangle, positions, indices[triangle * 3]);
    }
  }

  reset(): void {
    this.triangle = -1;
    this.squaredDistance = Infinity;
  }

  /** Keeps the triangle if it is the closest yet. One with no area never is. */
  consider(triangle: number, x: number, y: number, z: number): void {
    const p = this.#planes;
    const at = triangle * 16;
    const a = p[at] * x + p[at + 1] * y + p[at + 2] * z + p[at + 3];
    const b = p[at + 4] * x + p[at + 5] * y + p[at + 6] * z + p[at + 7];
    const c = p[at + 8] * x + p[at + 9] * y + p[at + 10] * z + p[at + 11];
    const height = p[at + 12] * x + p[at + 13] * y + p[at + 14] * z + p[at + 15];
    const overhang = Math.min(0, a, b, c) ** 2;
    if (!(overhang + height * height < this.squaredDistance)) return;
    this.triangle = triangle;
    this.squaredOverhang = overhang;
    this.squaredDistance = overhang + height * height;
    const u = Math.max(0, a) * this.#inverseHeights[triangle * 3];
    const v = Math.max(0, b) * this.#inverseHeights[triangle * 3 + 1];
    const w = Math.max(0, c) * this.#inverseHeights[triangle * 3 + 2];
    this.barycentrics[0] = u / (u + v + w);
    this.barycentrics[1] = v / (u + v + w);
    this.barycentrics[2] = w / (u + v + w);
  }
}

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
