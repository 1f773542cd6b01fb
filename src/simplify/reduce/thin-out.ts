// A first, gentle reduction of a very heavy mesh with meshoptimizer, which is faster and needs less
// memory than collapse.ts, but cannot weigh one place against another.
import { MeshoptSimplifier, type SimplifierFlags } from 'meshoptimizer/simplifier';
import { compact, facesOf, pickTriangles, splitSpatially, sum } from '../../mesh/triangles.js';
import { weldEqual } from '../../mesh/weld.js';
import { concatenate } from '../../scene/concatenate.js';
import { sequence } from '../../scene/geometry.js';
import { noise } from '../noise.js';
import type { Progress } from '../progress.js';
import { gatherVertices, groupAt, partAt, withTriangles, type WorkMesh } from './work-mesh.js';

/** meshoptimizer's `vertex_lock` value for a seam that must stay one. */
const PROTECT = 2;
/** The most triangles given to meshoptimizer at once, which bounds its WebAssembly memory. */
const MAX_CHUNK = 1_500_000;

const WEIGHTS = { normal: 0.5, uv: 0.5, color: 1, motion: 0.2 };

/** Positions in world units, with each shell shifted a little, as meshoptimizer joins what touches. */
function separatedShells(mesh: WorkMesh): Float32Array {
  const scales = mesh.surface.bodies.map(({ scale }) => scale);
  const positions = mesh.positions.map(
    (value, i) => value * scales[partAt(mesh, Math.floor(i / 3)).body],
  );
  const spread = 0.01 * MeshoptSimplifier.getScale(positions, 3);
  for (let i = 0; i < positions.length; i++)
    positions[i] += spread * noise(mesh.shells[Math.floor(i / 3)] * 3 + (i % 3));
  return positions;
}

/** Marks the vertices where the material group or the UVs change. */
function protectedSeams(mesh: WorkMesh): Uint8Array {
  const { attributes, layout } = mesh;
  const firsts = weldEqual(mesh.points, 1);
  const locks = new Uint8Array(firsts.length);
  firsts.forEach((first, vertex) => {
    if (first === vertex) return;
    if (groupAt(mesh, first) !== groupAt(mesh, vertex)) locks[first] = PROTECT;
    for (let i = layout.uvs; i < layout.color; i++)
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
    return column < layout.motion ? WEIGHTS.color : WEIGHTS.motion / (edge || 1);
  });
}

const typicalEdge = (positions: Float32Array, { indices }: WorkMesh, triangles: number) =>
  Math.sqrt((3 * sum(facesOf({ positions, indices }).areas)) / triangles);

/** It works a chunk at a time. Vertices stay where they are, and so do the borders between chunks. */
export async function thinOut(
  mesh: WorkMesh,
  target: number,
  progress: Progress,
): Promise<WorkMesh> {
  const count = mesh.indices.length / 3;
  await MeshoptSimplifier.ready;
  const placed = { ...mesh, positions: separatedShells(mesh) };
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
      protectedSeams(chunk),
      3 * Math.ceil((triangles.length * target) / count),
      // An error limit, so that a chunk with many locked seams is not over-simplified between them.
      0.002,
      flags,
    );
    results.push(fewer.map((vertex) => used[vertex]));
  }
  return withTriangles(mesh, concatenate(Uint32Array, results));
}
