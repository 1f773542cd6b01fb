// Brings a work mesh within a budget of drawn triangles.
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { clamp } from '../../scene/clamp.js';
import { facesOf, sum } from '../../mesh/triangles.js';
import type { Progress } from '../progress.js';
import { collapse, FORCES, thinOut } from './collapse.js';
import { fitToSurface } from './fit.js';
import {
  hasHiddenTriangles,
  measureExposure,
  shellImportance,
  withoutHiddenShells,
  withoutHiddenTriangles,
} from './hidden.js';
import { remesh } from './remesh.js';
import { withBlends } from './samples.js';
import { measureShells, partAt, type WorkMesh } from './work-mesh.js';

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
  /** Whether edge collapses stalled above the budget. */
  stalled: boolean;
}

/** The first reduction leaves this many times the budget, and at least this many triangles. */
const THINNED = { factor: 8, min: 100_000 };
/** The search for a target stops at this share of the budget, or after this many tries. */
const SEARCH = { enough: 0.98, tries: 5 };

/** A shell's error is scaled by its relative triangle area, clamped to this factor either way, to this power. */
const AREA_RANGE = 30;
const AREA_EXPONENT = 0.3;

const bodyOf = (mesh: WorkMesh, triangle: number) =>
  mesh.surface.bodies[partAt(mesh, mesh.indices[triangle * 3]).body];

function drawnTriangles(mesh: WorkMesh): number {
  let count = 0;
  for (let i = 0; i < mesh.indices.length / 3; i++) count += bodyOf(mesh, i).placements.length;
  return count;
}

/** The share of the drawn area that the chosen triangles have. */
function areaShare(
  mesh: WorkMesh,
  among: (triangle: number) => boolean,
  chosen: (triangle: number) => boolean,
) {
  let part = 0;
  let whole = 0;
  facesOf(mesh).areas.forEach((area, triangle) => {
    if (!among(triangle)) return;
    const { scale, placements } = bodyOf(mesh, triangle);
    const drawn = area * scale ** 2 * placements.length;
    whole += drawn;
    if (chosen(triangle)) part += drawn;
  });
  return part / whole || 0;
}

/** Instances count several times and hidden triangles not at all, so the target is found by trying. */
async function search(
  budget: number,
  count: number,
  attempt: (target: number) => WorkMesh | undefined,
  progress: Progress,
) {
  let best: WorkMesh | undefined;
  let fits = 0;
  let exceeds = count + 1;
  for (let tries = 0, target = Math.min(budget, count); tries < SEARCH.tries || !best; tries++) {
    await progress.reach(Math.min(1, tries / SEARCH.tries));
    const mesh = attempt(target);
    if (!mesh) return best;
    const drawn = drawnTriangles(mesh);
    if (drawn > budget) exceeds = target;
    else [fits, best] = [target, best && drawnTriangles(best) > drawn ? best : mesh];
    if (exceeds - fits <= 1 || (drawn <= budget && drawn >= SEARCH.enough * budget)) break;
    const guess = Math.min(count, Math.floor((target * budget * 0.995) / Math.max(drawn, 1)));
    target = guess > fits && guess < exceeds ? guess : (fits + exceeds) >> 1;
  }
  return best;
}

/**
 * meshoptimizer weighs a distance the same over any area, so it would trade the edges of a long beam
 * for the links of a chain. A trial reduction shows how large each shell's triangles will be.
 */
function weighedBySize(importance: Float32Array, mesh: WorkMesh, budget: number): Float32Array {
  if (mesh.shellCount === 1) return importance;
  const { areas, counts } = measureShells(collapse(mesh, budget, 'cross seams', importance));
  const mean = sum(areas) / sum(counts);
  return importance.map((value, shell) => {
    const relativeArea = areas[shell] / counts[shell] / mean || 0;
    return value * clamp(relativeArea, 1 / AREA_RANGE, AREA_RANGE) ** AREA_EXPONENT;
  });
}

export async function reduce(
  whole: WorkMesh,
  options: ReduceOptions,
  progress: Progress,
): Promise<Reduction> {
  const { budget, remeshed, keepHidden } = options;
  if (drawnTriangles(whole) <= budget) return { mesh: whole, hidden: 0, pruned: 0, stalled: false };
  await MeshoptSimplifier.ready;
  let mesh = await thinOut(
    whole,
    Math.max(THINNED.min, THINNED.factor * budget),
    progress.span(0, 0.4),
  );
  if (remeshed) mesh = remesh(mesh, budget);
  await progress.reach(0.4);

  const exposure = keepHidden
    ? new Float32Array(mesh.indices.length / 3).fill(1)
    : measureExposure(mesh);
  const shown = withoutHiddenShells(mesh, exposure);
  const importance = weighedBySize(shellImportance(mesh, exposure), shown, budget);
  const culls = hasHiddenTriangles(exposure);
  for (const force of FORCES) {
    const attempt = (target: number) => {
      const fewer = collapse(shown, target, force, importance);
      if (fewer.indices.length > target * 3 || fewer.indices.length === 0) return undefined;
      return culls ? withoutHiddenTriangles(fewer) : fewer;
    };
    const result = await search(budget, shown.indices.length / 3, attempt, progress.span(0.6, 0.8));
    if (!result) continue;
    const left = new Set(result.shells);
    const isGone = (triangle: number) => !left.has(mesh.shells[mesh.indices[triangle * 3]]);
    return {
      mesh: withBlends(await fitToSurface(result, mesh, exposure, progress.span(0.8, 1)), mesh),
      hidden: areaShare(
        mesh,
        () => true,
        (i) => exposure[i] === 0 && (culls || isGone(i)),
      ),
      pruned: areaShare(mesh, (i) => exposure[i] > 0, isGone),
      stalled: force === 'drop shells' || force === 'cluster',
    };
  }
  return { mesh: { ...mesh, indices: new Uint32Array() }, hidden: 0, pruned: 1, stalled: true };
}
