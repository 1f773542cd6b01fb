// Keeps close layers in order: the two walls of a thin shell, a label on a bottle, clothes on a body.
// Each is reduced with its own error, so they cross wherever that is larger than the gap between them.
//
// A sample whose view along its normal is clear in the heavy mesh must be clear in the light one too.
// Where it is not, the two triangles are pushed apart, as a contact is in position-based dynamics.
import { dotAt, facesOf } from '../../mesh/triangles.js';
import { undoFolds } from './fit.js';
import type { LightMesh } from './light-mesh.js';
import type { Matches } from './matches.js';
import type { PlacedMesh } from './placed-mesh.js';
import type { Samples } from './samples.js';
import { occlusionTracer, RAY_OFFSET, type Occluders, type Visibility } from './visibility.js';

/** In mean distances between the surfaces: the deepest crossing that is looked for, and the gap left. */
const REACH = 6;
const GAP = 0.5;
/** Surfaces that meet at over 50° are parts that run into each other, and not layers. */
const PARALLEL_COSINE = 0.64;
/** Searches for crossings, and Gauss-Seidel sweeps over them after each. */
const ROUNDS = 4;
const SWEEPS = 4;
/** So few samples stand for too little to be worth another search. */
const FEW_CROSSINGS = 10;

export interface Layers {
  heavy: PlacedMesh;
  visibility: Visibility;
  occluders: Occluders;
}

/** A point of an outer triangle, and the point of an inner one that has come out in front of it. */
interface Crossing {
  /** Three points of each triangle, with their barycentric weights. The inner one's are negated. */
  points: number[];
  weights: number[];
  /** How far each triangle gives way. One that is hardly seen gives most. */
  mobilities: [outer: number, inner: number];
  normal: number[];
}

function findCrossings(
  light: LightMesh,
  layers: Layers,
  samples: Samples,
  matches: Matches,
  reach: number,
): Crossing[] {
  const { positions, indices, origins } = light;
  const { heavy, visibility, occluders } = layers;
  const { normals } = facesOf(light);
  const solidSides = new Uint8Array(origins.length).map((_, i) => occluders.sides[origins[i]]);
  const tracer = occlusionTracer(positions, indices, solidSides);
  const mobilityOf = (triangle: number) =>
    1 / (0.05 + visibility.front[origins[triangle]] + visibility.back[origins[triangle]]);
  const crossings: Crossing[] = [];
  const origin = new Float64Array(3);
  const normal = new Float64Array(3);
  const { barycentrics } = matches;
  for (let sample = 0; sample < matches.triangles.length; sample++) {
    const outer = matches.triangles[sample];
    if (outer < 0) continue;
    const source = samples.triangles[sample];
    const side = visibility.front[source] >= visibility.back[source] ? 1 : -1;
    if (visibility.front[source] + visibility.back[source] === 0) continue;
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] = side * normals[outer * 3 + axis];
      origin[axis] = RAY_OFFSET * normal[axis];
      for (let i = 0; i < 3; i++)
        origin[axis] += barycentrics[sample * 3 + i] * positions[indices[outer * 3 + i] * 3 + axis];
    }
    if (!tracer.isBlocked(origin, normal, reach)) continue;
    tracer.cast(origin, normal, reach);
    const { triangle: inner, b, c } = tracer;
    if (Math.abs(dotAt(normals, inner, normal, 0)) < PARALLEL_COSINE) continue;
    for (let axis = 0; axis < 3; axis++)
      origin[axis] =
        samples.positions[sample * 3 + axis] + side * RAY_OFFSET * heavy.normals[source * 3 + axis];
    if (occluders.tracer().isBlocked(origin, normal, 3 * reach)) continue;
    crossings.push({
      points: [
        ...indices.subarray(outer * 3, outer * 3 + 3),
        ...indices.subarray(inner * 3, inner * 3 + 3),
      ],
      weights: [...barycentrics.subarray(sample * 3, sample * 3 + 3), b + c - 1, -b, -c],
      mobilities: [mobilityOf(outer), mobilityOf(inner)],
      normal: [...normal],
    });
  }
  return crossings;
}

function resolve(
  { positions, isPinned }: LightMesh,
  { points, weights, mobilities, normal }: Crossing,
  gap: number,
): void {
  const mobilityAt = (i: number) => (isPinned[points[i]] ? 0 : mobilities[i < 3 ? 0 : 1]);
  let depth = gap;
  let compliance = 0;
  for (let i = 0; i < 6; i++) {
    depth -= weights[i] * dotAt(positions, points[i], normal, 0);
    compliance += weights[i] ** 2 * mobilityAt(i);
  }
  if (depth <= 0 || compliance === 0) return;
  for (let i = 0; i < 6; i++)
    for (let axis = 0; axis < 3; axis++)
      positions[points[i] * 3 + axis] +=
        (depth / compliance) * weights[i] * mobilityAt(i) * normal[axis];
}

/** @param distance The mean distance between the light and the heavy surface. */
export function separateLayers(
  light: LightMesh,
  layers: Layers,
  samples: Samples,
  matches: Matches,
  distance: number,
): void {
  const before = light.positions.slice();
  const crossings: Crossing[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const found = findCrossings(light, layers, samples, matches, REACH * distance);
    for (const crossing of found) crossings.push(crossing);
    for (let sweep = 0; sweep < SWEEPS; sweep++)
      for (const crossing of crossings) resolve(light, crossing, GAP * distance);
    if (found.length < FEW_CROSSINGS) break;
    // Only the triangles that have moved are searched again.
    const hasMoved = new Set(found.flatMap(({ points }) => points));
    const { indices } = light;
    const isMoved = (at: number) =>
      hasMoved.has(indices[at]) || hasMoved.has(indices[at + 1]) || hasMoved.has(indices[at + 2]);
    matches = {
      ...matches,
      triangles: matches.triangles.map((triangle) =>
        triangle >= 0 && isMoved(triangle * 3) ? triangle : -1,
      ),
    };
  }
  undoFolds(light, before);
}
