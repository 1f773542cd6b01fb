// Moves the light mesh's points, and refits their attributes, to match the heavy surface. A collapse
// places a point by planes alone, which leaves the triangles between points inside a round shape.
//
// It matches samples to their closest points, and relaxes, as in Hoppe et al. 1993, "Mesh Optimization".
// Both fits are reweighted least squares, so that what the light mesh has lost does not pull on the rest:
// a flat face stays put, whatever small things stood on it.
import { dotAt, facesOf } from '../../mesh/triangles.js';
import { triangleOf } from '../../scene/geometry.js';
import type { LightAttribute, LightMesh } from './light-mesh.js';
import type { Matches } from './matches.js';
import type { PlacedMesh } from './placed-mesh.js';
import { addSquare, minimize, QUADRIC } from './quadrics.js';
import type { Samples } from './samples.js';
import { groupAt } from './work-mesh.js';

const STEPS = 5;
/** The system's eigenvalues lie between 1/4 and 1, so any factor up to 1.6 speeds it up. */
const OVER_RELAXATION = 1.4;
/** How strongly a point resists any move, against its samples' pull. It keeps flat areas from sliding. */
const DAMPING = 0.05;
/** In mean distances between the surfaces. A tetrahedron fits a bead best with its corners far out, as spikes. */
const MAX_MOVE = 3;
/** A triangle that turns by over 78° is taken to have folded over. */
const MIN_TURN_COSINE = 0.2;
/** An outlier still holds a value back with this share of its weight, so that outliers alone move nothing. */
const MIN_INERTIA = 0.1;

/** Sets each sample's height over its triangle's plane, and returns the weighted mean distance. */
function measureHeights(
  { positions, indices }: LightMesh,
  normals: Float32Array,
  samples: Samples,
  { triangles }: Matches,
  weights: Float32Array,
  heights: Float32Array,
): number {
  let totalHeight = 0;
  let totalWeight = 0;
  for (let sample = 0; sample < triangles.length; sample++) {
    const triangle = triangles[sample];
    if (triangle < 0) continue;
    heights[sample] =
      dotAt(samples.positions, sample, normals, triangle) -
      dotAt(positions, indices[triangle * 3], normals, triangle);
    totalHeight += Math.abs(heights[sample]) * weights[sample];
    totalWeight += weights[sample];
  }
  return totalHeight / totalWeight;
}

/** For each corner: the weight of its triangle's samples, and their weighted height. */
function sumAtCorners(
  { indices }: LightMesh,
  { triangles, barycentrics }: Matches,
  weights: Float32Array,
  heights: Float32Array,
  meanHeight: number,
): Float64Array {
  const sums = new Float64Array(indices.length * 2);
  for (let sample = 0; sample < triangles.length; sample++) {
    if (triangles[sample] < 0) continue;
    const robust = weights[sample] / (Math.abs(heights[sample]) + meanHeight);
    for (let i = 0, at = triangles[sample] * 6; i < 3; i++, at += 2) {
      sums[at] += robust * barycentrics[sample * 3 + i];
      sums[at + 1] += robust * barycentrics[sample * 3 + i] * heights[sample];
    }
  }
  return sums;
}

/** One Jacobi step, in place. Dividing by the barycentric weights, not their squares, keeps it stable. */
function movePoints(
  { positions, indices, isPinned }: LightMesh,
  normals: Float32Array,
  sums: Float64Array,
): void {
  const quadrics = new Float64Array((positions.length / 3) * QUADRIC);
  for (let corner = 0; corner < indices.length; corner++) {
    const weight = sums[corner * 2];
    if (weight === 0) continue;
    const at = corner - (corner % 3);
    const height = sums[corner * 2 + 1] / weight;
    addSquare(
      quadrics,
      indices[corner] * QUADRIC,
      weight,
      normals[at],
      normals[at + 1],
      normals[at + 2],
      -height,
    );
  }
  const quadric = new Float64Array(QUADRIC);
  const step = new Float64Array(3);
  for (let point = 0; point < isPinned.length; point++) {
    if (isPinned[point]) continue;
    for (let i = 0; i < QUADRIC; i++) quadric[i] = quadrics[point * QUADRIC + i];
    const damping = DAMPING * (quadric[0] + quadric[4] + quadric[7]);
    quadric[0] += damping;
    quadric[4] += damping;
    quadric[7] += damping;
    minimize(quadric, step.fill(0));
    for (let axis = 0; axis < 3; axis++)
      positions[point * 3 + axis] += OVER_RELAXATION * step[axis];
  }
}

function limitMoves({ positions }: LightMesh, before: Float32Array, limit: number): void {
  for (let at = 0; at < positions.length; at += 3) {
    let squared = 0;
    for (let i = at; i < at + 3; i++) squared += (positions[i] - before[i]) ** 2;
    if (squared <= limit * limit) continue;
    const share = limit / Math.sqrt(squared);
    for (let i = at; i < at + 3; i++) positions[i] = before[i] + share * (positions[i] - before[i]);
  }
}

/** Puts back the points of triangles that have turned too far, until none has. */
export function undoFolds(light: LightMesh, before: Float32Array): void {
  const { positions, indices } = light;
  const old = facesOf({ positions: before, indices });
  const isUndone = new Uint8Array(positions.length / 3);
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    const { normals } = facesOf(light);
    for (let corner = 0; corner < indices.length; corner++) {
      const point = indices[corner];
      const triangle = triangleOf(corner);
      if (isUndone[point] || !old.areas[triangle]) continue;
      if (dotAt(normals, triangle, old.normals, triangle) > MIN_TURN_COSINE) continue;
      isUndone[point] = 1;
      hasChanged = true;
      positions.set(before.subarray(point * 3, point * 3 + 3), point * 3);
    }
  }
}

/**
 * Returns the mean distance that is left between the surfaces.
 *
 * @param planes `Weights.planes`.
 */
export function fitPositions(
  light: LightMesh,
  samples: Samples,
  matches: Matches,
  planes: Float32Array,
): number {
  const before = light.positions.slice();
  const weights = samples.shares.map((share, sample) => share * planes[samples.triangles[sample]]);
  const heights = new Float32Array(weights.length);
  let distance = 0;
  for (let i = 0; i < STEPS; i++) {
    const { normals } = facesOf(light);
    distance = measureHeights(light, normals, samples, matches, weights, heights) || 0;
    if (distance === 0) break;
    movePoints(light, normals, sumAtCorners(light, matches, weights, heights, distance));
  }
  limitMoves(light, before, MAX_MOVE * distance);
  undoFolds(light, before);
  return distance;
}

/** The same relaxation for normals, UVs or colours, in place. */
export function fitAttribute(
  { channel, wedges, values }: LightAttribute,
  light: LightMesh,
  heavy: PlacedMesh,
  samples: Samples,
  { triangles, barycentrics }: Matches,
): void {
  const { work, vertices } = heavy;
  const { size, column } = channel;
  const targets = new Float32Array(triangles.length * size);
  const weights = new Float32Array(triangles.length);
  for (let sample = 0; sample < triangles.length; sample++) {
    const at = samples.triangles[sample] * 3;
    if (triangles[sample] < 0) continue;
    if (
      groupAt(work, vertices[at]) !== groupAt(work, vertices[light.origins[triangles[sample]] * 3])
    )
      continue;
    weights[sample] = samples.shares[sample] * channel.weights[at / 3];
    for (let corner = 0; corner < 3; corner++) {
      const from = vertices[at + corner] * work.layout.stride + column;
      for (let i = 0; i < size; i++)
        targets[sample * size + i] +=
          samples.barycentrics[sample * 3 + corner] * work.attributes[from + i];
    }
  }

  const errors = new Float64Array(size);
  for (let round = 0; round < STEPS; round++) {
    const sums = new Float64Array(values.length);
    const totals = new Float64Array(values.length / size);
    for (let sample = 0; sample < triangles.length; sample++) {
      if (weights[sample] === 0) continue;
      const a = wedges[triangles[sample] * 3];
      const b = wedges[triangles[sample] * 3 + 1];
      const c = wedges[triangles[sample] * 3 + 2];
      const u = barycentrics[sample * 3];
      const v = barycentrics[sample * 3 + 1];
      const w = barycentrics[sample * 3 + 2];
      let squared = 0;
      for (let i = 0; i < size; i++) {
        errors[i] =
          targets[sample * size + i] -
          u * values[a * size + i] -
          v * values[b * size + i] -
          w * values[c * size + i];
        squared += errors[i] * errors[i];
      }
      // A sample from across a seam has a huge error, and so pulls with next to no force.
      const robust = weights[sample] / (1 + squared / channel.outlier ** 2) ** 2;
      const inertia = Math.max(robust, MIN_INERTIA * weights[sample]);
      totals[a] += inertia * u;
      totals[b] += inertia * v;
      totals[c] += inertia * w;
      for (let i = 0; i < size; i++) {
        sums[a * size + i] += robust * u * errors[i];
        sums[b * size + i] += robust * v * errors[i];
        sums[c * size + i] += robust * w * errors[i];
      }
    }
    for (let i = 0; i < values.length; i++)
      if (sums[i] !== 0) values[i] += (OVER_RELAXATION * sums[i]) / totals[Math.floor(i / size)];
  }
}
