// Moves the reduced mesh's vertices, and their kept attributes, to fit the heavy surface. Collapses
// place a vertex by planes alone, which leaves the triangles between vertices inside a round shape.
//
// It alternates closest-point matching with relaxation, as in Hoppe et al. 1993, "Mesh Optimization".
// Distances are to the triangles' planes, and are reweighted so that their mean is what falls, not
// their mean square: a flat face then stays put, whatever small things stand on it.
import { mat3d, vec3d } from 'wgpu-matrix';
import { getOrAdd } from '../../scene/cache.js';
import { clamp } from '../../scene/clamp.js';
import { triangleOf } from '../../scene/geometry.js';
import { groupBy } from '../../mesh/group-by.js';
import { boxOf, dotAt, facesOf, pickTriangles } from '../../mesh/triangles.js';
import type { Progress } from '../progress.js';
import { matchSamples, sampleSurface, type Matches, type Samples } from './samples.js';
import { firstCopies, groupAt, type WorkMesh } from './work-mesh.js';

const SAMPLES = { perTriangle: 20, min: 10_000, max: 150_000 };
/** With fewer samples a triangle than this, a fit would follow their noise. */
const MIN_SAMPLES = 3;
const ROUNDS = 2;
const RELAXATIONS = 6;
/** How strongly a vertex resists any move, against its samples' pull. It keeps flat areas from sliding. */
const DAMPING = 0.05;
/** Distances under this share of the mean all weigh the same. */
const SOFTNESS = 0.5;
/** A sample whose UV is off by more than this, in sizes of its triangle, lies across a seam. */
const MAX_SLIDE = 0.5;
/** No vertex lies further from its shell's centre than this many times the heavy shell's radius. */
const MAX_REACH = 1.25;
/** A fit may turn a triangle by up to 45°. */
const MIN_TURN_COSINE = 0.7;

/** A match's value of `column`, in records of `stride`. */
function interpolate(
  { indices }: WorkMesh,
  { triangles, weights }: Matches,
  sample: number,
  values: Float32Array,
  stride: number,
  column: number,
): number {
  const at = triangles[sample] * 3;
  return (
    weights[sample * 3] * values[indices[at] * stride + column] +
    weights[sample * 3 + 1] * values[indices[at + 1] * stride + column] +
    weights[sample * 3 + 2] * values[indices[at + 2] * stride + column]
  );
}

/** One Jacobi step, in place. Dividing by the barycentric weights, not their squares, keeps it stable. */
function relaxPositions(
  mesh: WorkMesh,
  firsts: Uint32Array,
  samples: Samples,
  matches: Matches,
): void {
  const { positions, indices } = mesh;
  const { normals } = facesOf(mesh);
  const { triangles, weights } = matches;
  const heights = new Float32Array(triangles.length);
  let totalHeight = 0;
  let totalWeight = 0;
  for (let sample = 0; sample < triangles.length; sample++) {
    const triangle = triangles[sample];
    if (triangle < 0) continue;
    heights[sample] =
      dotAt(samples.positions, sample, normals, triangle) -
      dotAt(positions, indices[triangle * 3], normals, triangle);
    totalHeight += Math.abs(heights[sample]) * samples.scales[sample] * samples.weights[sample];
    totalWeight += samples.weights[sample];
  }
  const softness = (SOFTNESS * totalHeight) / totalWeight;
  if (!(softness > 0)) return;

  // For each vertex: the 3×3 matrix of the normal equations, padded as wgpu-matrix has it, then their right side.
  const systems = new Float64Array(firsts.length * 16);
  for (let sample = 0; sample < triangles.length; sample++) {
    const at = triangles[sample] * 3;
    if (at < 0) continue;
    const robust =
      samples.weights[sample] / (Math.abs(heights[sample]) * samples.scales[sample] + softness);
    for (let corner = 0; corner < 3; corner++) {
      const to = firsts[indices[at + corner]] * 16;
      for (let i = 0; i < 3; i++) {
        const pull = robust * weights[sample * 3 + corner] * normals[at + i];
        for (let j = 0; j < 3; j++) systems[to + i * 4 + j] += pull * normals[at + j];
        systems[to + 12 + i] += pull * heights[sample];
      }
    }
  }
  const inverse = mat3d.create();
  const step = vec3d.create();
  firsts.forEach((first, vertex) => {
    if (first < vertex) return void positions.copyWithin(vertex * 3, first * 3, first * 3 + 3);
    const system = systems.subarray(vertex * 16, vertex * 16 + 16);
    const trace = system[0] + system[5] + system[10];
    if (!(trace > 0)) return;
    for (const diagonal of [0, 5, 10]) system[diagonal] += DAMPING * trace;
    vec3d.transformMat3(system.subarray(12), mat3d.inverse(system, inverse), step);
    for (let axis = 0; axis < 3; axis++) positions[vertex * 3 + axis] += step[axis];
  });
}

/** A tetrahedron fits a bead best with its corners far outside it, where they show as spikes. */
function pullInSpikes({ positions, shells }: WorkMesh, heavy: WorkMesh): void {
  const { indices, shellCount } = heavy;
  const byShell = groupBy(indices.length / 3, shellCount, (i) => heavy.shells[indices[i * 3]]);
  const spheres = new Map<number, { center: number[]; radius: number }>();
  function sphereAround(shell: number) {
    const own = pickTriangles(indices, byShell.of(shell));
    const { center } = boxOf({ ...heavy, indices: own });
    const distanceTo = (vertex: number) =>
      vec3d.distance(center, heavy.positions.subarray(vertex * 3, vertex * 3 + 3));
    return {
      center,
      radius: MAX_REACH * own.reduce((most, vertex) => Math.max(most, distanceTo(vertex)), 0),
    };
  }
  shells.forEach((shell, vertex) => {
    const { center, radius } = getOrAdd(spheres, shell, () => sphereAround(shell));
    const position = positions.subarray(vertex * 3, vertex * 3 + 3);
    const distance = vec3d.distance(center, position);
    if (distance > radius) vec3d.lerp(center, position, radius / distance, position);
  });
}

/** Puts back the vertices of triangles that have turned too far, until none has. */
function undoFolds(mesh: WorkMesh, before: WorkMesh, firsts: Uint32Array): void {
  const old = facesOf(before);
  const isUndone = new Uint8Array(firsts.length);
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    const { normals } = facesOf(mesh);
    mesh.indices.forEach((vertex, corner) => {
      const triangle = triangleOf(corner);
      if (
        isUndone[firsts[vertex]] ||
        !old.areas[triangle] ||
        dotAt(normals, triangle, old.normals, triangle) > MIN_TURN_COSINE
      )
        return;
      isUndone[firsts[vertex]] = 1;
      hasChanged = true;
    });
    firsts.forEach((first, vertex) => {
      if (isUndone[first])
        mesh.positions.set(before.positions.subarray(vertex * 3, vertex * 3 + 3), vertex * 3);
    });
  }
}

/** The same step for normals, UVs and colours. */
function relaxAttributes(mesh: WorkMesh, samples: Samples, matches: Matches): void {
  const { indices, attributes, layout } = mesh;
  const { stride, motion: count } = layout;
  const { areas } = facesOf(mesh);
  const sums = new Float64Array(attributes.length);
  const totals = new Float64Array(mesh.sources.length);
  const errors = new Float64Array(count);
  matches.triangles.forEach((triangle, sample) => {
    if (triangle < 0 || groupAt(mesh, indices[triangle * 3]) !== samples.groups[sample]) return;
    let slide = 0;
    for (let column = 0; column < count; column++) {
      errors[column] =
        samples.attributes[sample * count + column] -
        interpolate(mesh, matches, sample, attributes, stride, column);
      if (column >= layout.uvs && column < layout.color) slide += errors[column] ** 2;
    }
    const area = areas[triangle] * samples.scales[sample] ** 2;
    if (slide > MAX_SLIDE ** 2 * area) return;
    for (let corner = 0; corner < 3; corner++) {
      const vertex = indices[triangle * 3 + corner];
      const weight = samples.weights[sample] * matches.weights[sample * 3 + corner];
      totals[vertex] += weight;
      for (let column = 0; column < count; column++)
        sums[vertex * stride + column] += weight * errors[column];
    }
  });
  sums.forEach((total, i) => (attributes[i] += total && total / totals[Math.floor(i / stride)]));
}

/** @param exposure For each triangle of `heavy`, which has the same shells as `light`. */
export async function fitToSurface(
  light: WorkMesh,
  heavy: WorkMesh,
  exposure: Float32Array,
  progress: Progress,
): Promise<WorkMesh> {
  const triangles = light.indices.length / 3;
  const count = clamp(SAMPLES.perTriangle * triangles, SAMPLES.min, SAMPLES.max);
  if (count < MIN_SAMPLES * triangles) return light;
  const samples = sampleSurface(heavy, exposure, count);
  const mesh = {
    ...light,
    positions: light.positions.slice(),
    attributes: light.attributes.slice(),
  };
  const firsts = firstCopies(mesh);
  for (let round = 0; round < ROUNDS; round++) {
    await progress.reach(round / ROUNDS);
    const matches = matchSamples(samples, mesh);
    for (let i = 0; i < RELAXATIONS; i++) relaxPositions(mesh, firsts, samples, matches);
    undoFolds(mesh, light, firsts);
  }
  pullInSpikes(mesh, heavy);
  if (mesh.layout.motion === 0) return mesh;
  const matches = matchSamples(samples, mesh);
  for (let i = 0; i < RELAXATIONS; i++) relaxAttributes(mesh, samples, matches);
  return mesh;
}
