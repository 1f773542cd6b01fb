// Runs meshoptimizer's edge collapses on all shells at once, so that one error threshold shares out
// the triangles.
import { MeshoptSimplifier, type SimplifierFlags } from 'meshoptimizer/simplifier';
import {
  compact,
  facesOf,
  filterTriangles,
  pickTriangles,
  splitSpatially,
  sum,
} from '../../mesh/triangles.js';
import { concatenate } from '../../scene/concatenate.js';
import { sequence } from '../../scene/geometry.js';
import { noise } from '../model/motion.js';
import type { Progress } from '../progress.js';
import {
  firstCopies,
  gatherVertices,
  groupAt,
  measureShells,
  partAt,
  withTriangles,
  type WorkMesh,
} from './work-mesh.js';

/** meshoptimizer's `vertex_lock` value for a seam that must stay one. */
const PROTECT = 2;
/** A share of the model's size. Past it the result is no likeness, and remeshing does better. */
const MAX_ERROR = 0.3;
/** The most triangles given to meshoptimizer at once, which bounds its WebAssembly memory. */
const MAX_CHUNK = 1_500_000;

const WEIGHTS = { normal: 0.5, uv: 0.5, color: 1, motion: 0.5 };

/**
 * Gives each shell its own space: centred, scaled by its importance, and a little apart from the
 * others. meshoptimizer has no weights for vertices, and would join shells where they touch.
 */
class ShellSpaces {
  readonly #mesh: WorkMesh;
  /** For each shell: a scale, then a translation. */
  readonly #transforms: Float64Array;

  constructor(mesh: WorkMesh, importance?: Float32Array) {
    const { positions, shells, shellCount, surface } = mesh;
    this.#mesh = mesh;
    this.#transforms = new Float64Array(shellCount * 4);
    const isPlaced = new Uint8Array(shellCount);
    shells.forEach((shell, vertex) => {
      if (isPlaced[shell]) return;
      isPlaced[shell] = 1;
      const scale = surface.bodies[partAt(mesh, vertex).body].scale * (importance?.[shell] ?? 1);
      this.#transforms[shell * 4] = scale;
      for (let axis = 0; axis < 3; axis++)
        this.#transforms[shell * 4 + 1 + axis] = -scale * positions[vertex * 3 + axis];
    });
    const spread = 0.05 * MeshoptSimplifier.getScale(this.enter(), 3);
    this.#transforms.forEach((_, i, all) => (all[i] += i % 4 ? spread * noise(i) : 0));
  }

  enter(): Float32Array {
    return this.#map(this.#mesh.positions, (value, scale, offset) => value * scale + offset);
  }

  leave(positions: Float32Array): Float32Array {
    return this.#map(positions, (value, scale, offset) => (value - offset) / scale);
  }

  #map(positions: Float32Array, change: (value: number, scale: number, offset: number) => number) {
    const { shells } = this.#mesh;
    const transforms = this.#transforms;
    const result = new Float32Array(positions.length);
    for (let vertex = 0, at = 0; vertex < shells.length; vertex++) {
      const from = shells[vertex] * 4;
      for (let axis = 1; axis < 4; axis++, at++)
        result[at] = change(positions[at], transforms[from], transforms[from + axis]);
    }
    return result;
  }
}

/** Marks the vertices where the material group changes, and with `uvs`, also where the UVs do. */
function protectedSeams(mesh: WorkMesh, uvs: boolean): Uint8Array {
  const { attributes, layout } = mesh;
  const firsts = firstCopies(mesh);
  const locks = new Uint8Array(firsts.length);
  firsts.forEach((first, vertex) => {
    if (first === vertex) return;
    if (groupAt(mesh, first) !== groupAt(mesh, vertex)) locks[first] = PROTECT;
    for (let i = layout.uvs; uvs && i < layout.color; i++)
      if (attributes[first * layout.stride + i] !== attributes[vertex * layout.stride + i])
        locks[first] = PROTECT;
  });
  return locks.map((_, vertex) => locks[firsts[vertex]]);
}

/** @param edge The length of a typical edge of the result. UVs that slide by that much cost as much as moving by it. */
function attributeWeights({ layout }: WorkMesh, edge: number): number[] {
  return Array.from({ length: layout.stride }, (_, column) => {
    if (column < layout.uvs) return WEIGHTS.normal;
    if (column < layout.color) return WEIGHTS.uv / (edge || 1);
    return column < layout.motion ? WEIGHTS.color : WEIGHTS.motion;
  });
}

const typicalEdge = (positions: Float32Array, { indices }: WorkMesh, triangles: number) =>
  Math.sqrt((3 * sum(facesOf({ positions, indices }).areas)) / triangles);

/** How far a reduction may go to reach its target. Each is tried when the one before has stalled. */
export const FORCES = ['keep seams', 'cross seams', 'drop shells', 'cluster'] as const;
export type Force = (typeof FORCES)[number];

/** The mesh with about `target` triangles, or more if it stalls. Vertices move to where they fit best. */
export function collapse(
  mesh: WorkMesh,
  target: number,
  force: Force,
  importance: Float32Array,
): WorkMesh {
  if (mesh.indices.length <= target * 3) return mesh;
  const spaces = new ShellSpaces(mesh, importance);
  const positions = spaces.enter();
  if (force === 'cluster') return withTriangles(mesh, cluster(mesh, positions, target));
  const indices = mesh.indices.slice();
  const attributes = mesh.attributes.slice();
  const [length] = MeshoptSimplifier.simplifyWithUpdate(
    indices,
    positions,
    3,
    attributes,
    mesh.layout.stride,
    attributeWeights(mesh, typicalEdge(positions, mesh, target)),
    protectedSeams(mesh, force === 'keep seams'),
    target * 3,
    force === 'drop shells' ? 1 : MAX_ERROR,
    force === 'drop shells' ? ['Permissive'] : ['Permissive', 'Prune'],
  );
  const moved = { ...mesh, positions: spaces.leave(positions), attributes };
  const left = withTriangles(moved, indices.subarray(0, length));
  return force === 'drop shells' ? withTriangles(left, largestShells(left, target)) : left;
}

/** As many whole shells as fit. meshoptimizer prunes all shells of one size at once, which may leave none. */
function largestShells(mesh: WorkMesh, target: number): Uint32Array {
  const { indices, shells } = mesh;
  const { areas, counts } = measureShells(mesh);
  let total = 0;
  const byArea = [...areas.keys()].sort((a, b) => areas[b] - areas[a]);
  const kept = new Set(byArea.filter((shell) => (total += counts[shell]) <= target));
  return filterTriangles(indices, (triangle) => kept.has(shells[indices[triangle * 3]]));
}

/** Vertex clustering, which reaches any target. A triangle that would join two shells is dropped. */
function cluster({ indices, shells }: WorkMesh, positions: Float32Array, target: number) {
  const [clustered] = MeshoptSimplifier.simplifySloppy(indices, positions, 3, null, target * 3, 1);
  const shellAt = (corner: number) => shells[clustered[corner]];
  return filterTriangles(
    clustered,
    (i) => shellAt(i * 3) === shellAt(i * 3 + 1) && shellAt(i * 3) === shellAt(i * 3 + 2),
  );
}

/**
 * A first, gentle reduction of a very heavy mesh, a chunk at a time. Vertices stay where they are, and
 * so do the borders between chunks.
 */
export async function thinOut(
  mesh: WorkMesh,
  target: number,
  progress: Progress,
): Promise<WorkMesh> {
  const count = mesh.indices.length / 3;
  if (count <= 1.5 * target) return mesh;
  const placed = { ...mesh, positions: new ShellSpaces(mesh).enter() };
  const weights = attributeWeights(mesh, typicalEdge(placed.positions, mesh, target));
  const chunks = splitSpatially(placed, sequence(count), MAX_CHUNK);
  const flags: SimplifierFlags[] =
    chunks.length > 1 ? ['Permissive', 'LockBorder'] : ['Permissive'];
  const results: Uint32Array[] = [];
  for (const triangles of chunks) {
    await progress.reach(results.length / chunks.length);
    const { used, indices } = compact(pickTriangles(mesh.indices, triangles), mesh.sources.length);
    const chunk = gatherVertices(placed, used);
    const [fewer] = MeshoptSimplifier.simplifyWithAttributes(
      indices,
      chunk.positions,
      3,
      chunk.attributes,
      mesh.layout.stride,
      weights,
      protectedSeams(chunk, true),
      3 * Math.ceil((triangles.length * target) / count),
      // A stalled chunk must not ruin its free parts to make up for the rest.
      0.002,
      flags,
    );
    results.push(fewer.map((vertex) => used[vertex]));
  }
  return withTriangles(mesh, concatenate(Uint32Array, results));
}
