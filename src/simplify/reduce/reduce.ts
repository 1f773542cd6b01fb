// Brings a work mesh within a budget of drawn triangles:
//
// 1. placed-mesh.ts puts all bodies in one space, measured in pixels.
// 2. visibility.ts and contrast.ts find what shows, and weights.ts turns that into costs.
// 3. collapse.ts collapses the cheapest edges, by the quadrics of quadrics.ts.
// 4. fit.ts fits the result to samples of the heavy surface, and layers.ts undoes crossings.
//
// Steps 1 to 3 do not depend on the budget, and are kept for as long as the work mesh is. Visibility and
// contrast do not depend on the method either, and are kept with the surface.
import { facesOf } from '../../mesh/triangles.js';
import { getOrAdd, lazy } from '../../scene/cache.js';
import { clamp } from '../../scene/clamp.js';
import type { Surface } from '../model/surface.js';
import type { Progress } from '../progress.js';
import { CollapseSequence } from './collapse.js';
import { measureContrast } from './contrast.js';
import { fitAttribute, fitPositions } from './fit.js';
import { separateLayers, type Layers } from './layers.js';
import { extractMesh, toWorkMesh, type LightMesh } from './light-mesh.js';
import { matchSamples } from './matches.js';
import { placeMesh, type PlacedMesh } from './placed-mesh.js';
import { remesh } from './remesh.js';
import { sampleSurface, type Samples } from './samples.js';
import { thinOut } from './thin-out.js';
import { measureVisibility, occlusionTracer, opaqueSides, type Visibility } from './visibility.js';
import { weigh, type Weights } from './weights.js';
import { groupAt, partAt, type WorkMesh } from './work-mesh.js';

export interface ReduceOptions {
  budget: number;
  remeshed: boolean;
  keepHidden?: boolean;
}

export interface Reduction {
  mesh: WorkMesh;
  /** The share of the surface's area that was dropped because it is never seen. */
  hidden: number;
  /** The share of the visible area that was dropped in pieces too small to keep. */
  pruned: number;
  /** Whether the budget was reached only by collapsing much of the remaining pieces' surface away. */
  stalled: boolean;
}

/** A very heavy mesh is first thinned to this many times the budget, and at least this many triangles. */
const THINNED = { factor: 3, min: 200_000 };
/** Collapses take about 500 bytes a triangle, so beyond this many, thinning does nearly all. */
const MAX_UNTHINNED = 1e6;
/** Hidden triangles stay if they are fewer than this share, so that a closed mesh stays closed. */
const MIN_HIDDEN = 0.03;
/** Even what is hidden must keep roughly to its place, or it would come through what covers it. */
const MIN_EXPOSURE = 0.04;
/** Their number is a power of two, so that nearby budgets share them. */
const SAMPLES = { perTriangle: 8, min: 2 ** 14, max: 2 ** 19 };
/** With fewer samples a triangle than this, a fit would follow their noise. */
const MIN_SAMPLES = 3;
/** The result has stalled if it has less than this share of the area of the pieces that it stands for. */
const MIN_AREA = 0.4;

/** All that is known of a heavy mesh before a budget is. */
interface Prepared extends Layers {
  weights: Weights;
  /** For each triangle, whether it will be dropped as hidden. */
  isHidden: Uint8Array;
  sequence: CollapseSequence;
  samples: Map<number, Samples>;
}

const measuresOfSurface = new WeakMap<Surface, ReturnType<typeof measure>>();
const preparedOfMesh = new WeakMap<WorkMesh, Map<string, Prepared>>();

const copiesAt = (mesh: WorkMesh, vertex: number) =>
  mesh.surface.bodies[partAt(mesh, vertex).body].placements.length;

function drawnTriangles(mesh: WorkMesh): number {
  let count = 0;
  for (let at = 0; at < mesh.indices.length; at += 3) count += copiesAt(mesh, mesh.indices[at]);
  return count;
}

/** @param isWhole Whether the mesh has exactly the surface's triangles. */
function measure(heavy: PlacedMesh, isWhole: boolean) {
  const sides = opaqueSides(heavy);
  const occluders = {
    sides,
    tracer: lazy(() => occlusionTracer(heavy.positions, heavy.indices, sides)),
  };
  return {
    occluders,
    visibility: lazy(() => measureVisibility(heavy, occluders)),
    contrast: measureContrast(heavy, isWhole),
  };
}

function allVisible({ areas, positions }: PlacedMesh): Visibility {
  const isSeen = new Uint8Array(positions.length / 3).fill(1);
  return { front: areas.map(() => 1), back: areas.map(() => 0), isSeen };
}

function prepare(work: WorkMesh, isWhole: boolean, keepHidden: boolean): Prepared {
  const heavy = placeMesh(work);
  const { indices, vertices, areas } = heavy;
  const measures = (isWhole && measuresOfSurface.get(work.surface)) || measure(heavy, isWhole);
  if (isWhole) measuresOfSurface.set(work.surface, measures);
  const visibility = keepHidden ? allVisible(heavy) : measures.visibility();
  const { front, back } = visibility;
  const exposure = front.map((value, i) => Math.max(MIN_EXPOSURE, value + back[i]));
  const weights = weigh(heavy, exposure, measures.contrast);

  let { isSeen } = visibility;
  const isShellSeen = new Uint8Array(work.shellCount);
  vertices.forEach(
    (vertex, corner) => (isShellSeen[work.shells[vertex]] |= isSeen[indices[corner]]),
  );
  const copies = new Uint32Array(areas.length);
  const isDoubleSided = new Uint8Array(areas.length);
  const isHidden = new Uint8Array(areas.length);
  let hiddenInSeenShells = 0;
  for (let triangle = 0, at = 0; triangle < areas.length; triangle++, at += 3) {
    const { material, variants } = groupAt(work, vertices[at]);
    copies[triangle] = isShellSeen[work.shells[vertices[at]]] * copiesAt(work, vertices[at]);
    isDoubleSided[triangle] = Number(
      material.doubleSided && variants.every((each) => each.doubleSided),
    );
    isHidden[triangle] =
      1 - (isSeen[indices[at]] | isSeen[indices[at + 1]] | isSeen[indices[at + 2]]);
    if (copies[triangle] > 0) hiddenInSeenShells += isHidden[triangle];
  }
  if (hiddenInSeenShells < MIN_HIDDEN * areas.length) {
    isSeen = isSeen.map(() => 1);
    isHidden.set(copies.map((count) => Number(count === 0)));
  }
  return {
    heavy,
    visibility,
    occluders: measures.occluders,
    weights,
    isHidden,
    sequence: new CollapseSequence({ mesh: heavy, weights, copies, isDoubleSided, isSeen }),
    samples: new Map(),
  };
}

async function fit(light: LightMesh, prepared: Prepared, progress: Progress): Promise<void> {
  const { heavy, weights } = prepared;
  const triangles = light.origins.length;
  const count = clamp(
    2 ** Math.round(Math.log2(SAMPLES.perTriangle * triangles)),
    SAMPLES.min,
    SAMPLES.max,
  );
  if (count < MIN_SAMPLES * triangles) return;
  const samples = getOrAdd(prepared.samples, count, () => sampleSurface(heavy, weights, count));
  let matches = matchSamples(samples, heavy, light);
  const distance = fitPositions(light, samples, matches, weights.planes);
  await progress.reach(0.4);
  if (distance > 0) separateLayers(light, prepared, samples, matches, distance);
  await progress.reach(0.7);
  if (light.attributes.length > 0) matches = matchSamples(samples, heavy, light);
  for (const attribute of light.attributes) fitAttribute(attribute, light, heavy, samples, matches);
}

function lossesOf(light: LightMesh, { heavy, isHidden }: Prepared): Omit<Reduction, 'mesh'> {
  const { work, vertices, areas } = heavy;
  const isLeft = new Uint8Array(work.shellCount);
  let lightArea = 0;
  facesOf(light).areas.forEach((area, triangle) => {
    const vertex = vertices[light.origins[triangle] * 3];
    isLeft[work.shells[vertex]] = 1;
    lightArea += area * copiesAt(work, vertex);
  });
  let hidden = 0;
  let pruned = 0;
  let kept = 0;
  areas.forEach((area, triangle) => {
    const drawn = area * copiesAt(work, vertices[triangle * 3]);
    if (isHidden[triangle]) hidden += drawn;
    else if (isLeft[work.shells[vertices[triangle * 3]]]) kept += drawn;
    else pruned += drawn;
  });
  return {
    hidden: hidden / (hidden + pruned + kept) || 0,
    pruned: pruned / (pruned + kept) || 0,
    stalled: lightArea <= MIN_AREA * kept,
  };
}

/** To reduce one mesh to several budgets, pass the same object each time. */
export async function reduce(
  whole: WorkMesh,
  options: ReduceOptions,
  progress: Progress,
): Promise<Reduction> {
  const { budget, remeshed, keepHidden = false } = options;
  if (drawnTriangles(whole) <= budget) return { mesh: whole, hidden: 0, pruned: 0, stalled: false };
  // Rounding up to a doubling lets nearby budgets share one thinned mesh.
  const doublings = Math.max(0, Math.ceil(Math.log2((THINNED.factor * budget) / THINNED.min)));
  const limit = Math.min(THINNED.min * 2 ** doublings, Math.max(MAX_UNTHINNED, 1.2 * budget));
  const isWhole = whole.indices.length / 3 <= 1.5 * limit;
  const key = JSON.stringify([isWhole || limit, keepHidden, remeshed && budget]);
  const known = getOrAdd(preparedOfMesh, whole, () => new Map<string, Prepared>());
  let prepared = known.get(key);
  if (!prepared) {
    let mesh = isWhole ? whole : await thinOut(whole, limit, progress.span(0, 0.2));
    if (remeshed) mesh = await remesh(mesh, budget);
    await progress.reach(0.2);
    prepared = prepare(mesh, mesh === whole, keepHidden);
    if (!remeshed) known.set(key, prepared);
  }

  const { heavy, weights, sequence } = prepared;
  const light = extractMesh(await sequence.meshAt(budget, progress.span(0.4, 0.8)), heavy, weights);
  await fit(light, prepared, progress.span(0.8, 1));
  return { mesh: toWorkMesh(light, heavy, weights), ...lossesOf(light, prepared) };
}
