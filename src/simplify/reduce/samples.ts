// Random points on the heavy surface, which stand for it while the light mesh is fitted.
import { sum, type Mesh } from '../../mesh/triangles.js';
import { noise } from '../noise.js';
import type { PlacedMesh } from './placed-mesh.js';
import type { Weights } from './weights.js';

export interface Samples {
  positions: Float32Array;
  /** The heavy triangle that each lies on, and its three barycentric weights. */
  triangles: Uint32Array;
  barycentrics: Float32Array;
  /** The share of its triangle that each stands for. It may be above 1. */
  shares: Float32Array;
}

const barycentrics = new Float64Array(3);

/**
 * Sets `out` to a uniformly distributed point of a triangle. It uses `seed` and `seed + 1`, and returns
 * the barycentric weights, which the next call overwrites.
 */
export function randomPoint(
  { positions, indices }: Mesh,
  triangle: number,
  seed: number,
  out: Float64Array,
): Float64Array {
  const s = Math.sqrt(Math.abs(noise(seed)));
  barycentrics[0] = 1 - s;
  barycentrics[1] = s * Math.abs(noise(seed + 1));
  barycentrics[2] = s - barycentrics[1];
  for (let axis = 0, at = triangle * 3; axis < 3; axis++)
    out[axis] =
      barycentrics[0] * positions[indices[at] * 3 + axis] +
      barycentrics[1] * positions[indices[at + 1] * 3 + axis] +
      barycentrics[2] * positions[indices[at + 2] * 3 + axis];
  return barycentrics;
}

/** About `count` samples: half spread by visible area, and half by what an error costs. */
export function sampleSurface(
  mesh: PlacedMesh,
  { exposure, planes }: Weights,
  count: number,
): Samples {
  const visible = mesh.areas.map((area, triangle) => area * exposure[triangle]);
  // Pinned borders have huge weights, which the square root keeps from taking all samples.
  const costly = planes.map((weight, triangle) => Math.sqrt(weight * visible[triangle]));
  const perVisible = count / 2 / (sum(visible) || 1);
  const perCostly = count / 2 / (sum(costly) || 1);
  const samples = {
    positions: new Float32Array(count * 3),
    triangles: new Uint32Array(count),
    barycentrics: new Float32Array(count * 3),
    shares: new Float32Array(count),
  };
  const point = new Float64Array(3);
  for (let triangle = 0, sample = 0, owed = 0.5; triangle < planes.length; triangle++) {
    const expected = visible[triangle] * perVisible + costly[triangle] * perCostly;
    for (owed += expected; owed >= 1 && sample < count; owed--, sample++) {
      const weights = randomPoint(mesh, triangle, sample * 2, point);
      for (let i = 0; i < 3; i++) {
        samples.barycentrics[sample * 3 + i] = weights[i];
        samples.positions[sample * 3 + i] = point[i];
      }
      samples.triangles[sample] = triangle;
      samples.shares[sample] = 1 / expected;
    }
  }
  return samples;
}
