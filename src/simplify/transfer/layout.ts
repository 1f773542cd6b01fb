// Unwraps the triangles that will be baked, and decides their normals.
import { getOrAdd } from '../../scene/cache.js';
import type { Labels } from '../../mesh/disjoint-sets.js';
import { clamp } from '../../scene/clamp.js';
import { nextCorner, sequence, triangleOf } from '../../scene/geometry.js';
import { makeUnitNormals } from '../../scene/normals.js';
import { labelFans } from '../../mesh/pieces.js';
import { dotAt, facesOf, type Mesh } from '../../mesh/triangles.js';
import type { Progress } from '../progress.js';
import { partAt, type WorkMesh } from '../reduce/work-mesh.js';
import { unwrap, type UnwrapOptions, type Unwrapping } from '../unwrap/unwrap.js';

/** A seam that bends by over 35° is a hard edge. */
const HARD_COSINE = 0.82;
/** A chart's detail over the mean is clamped to this, so that densities stay within a factor of 2.5. */
const DETAIL = { min: 0.2, max: 8 };

export interface AtlasLayout extends Unwrapping {
  /** Corners around a vertex that share a UV, and that share a normal. A UV fan lies within a normal fan. */
  uvFans: Labels;
  normalFans: Labels;
}

/** The triangles in welded vertices, and in world units. */
function weldedMesh(mesh: WorkMesh, indices: Uint32Array): Mesh {
  const slots = new Map<number, number>();
  const positions: number[] = [];
  const welded = indices.map((vertex) =>
    getOrAdd(slots, mesh.points[vertex], () => {
      const { scale } = mesh.surface.bodies[partAt(mesh, vertex).body];
      for (let axis = 0; axis < 3; axis++)
        positions.push(mesh.positions[vertex * 3 + axis] * scale);
      return slots.size;
    }),
  );
  return { positions: Float32Array.from(positions), indices: welded };
}

/**
 * Gives more texels to the charts that have more to show. Blur costs a chart its squared contrast times
 * the area of a texel, and the sum of that is least when density goes as the fourth root.
 */
function densityByDetail(detail: Float32Array, indices: Uint32Array, areas: Float32Array) {
  function meanOver(triangles: Uint32Array): number {
    let total = 0;
    let area = 0;
    for (const triangle of triangles) {
      for (let at = triangle * 3; at < triangle * 3 + 3; at++)
        total += detail[indices[at]] * areas[triangle];
      area += 3 * areas[triangle];
    }
    return total / area;
  }
  const mean = meanOver(sequence(areas.length));
  return (triangles: Uint32Array) =>
    clamp(meanOver(triangles) / mean || 0, DETAIL.min, DETAIL.max) ** 0.25;
}

/** Edges are hard only at UV seams: elsewhere, the texels of the two sides would be filtered together. */
export async function layOut(
  mesh: WorkMesh,
  indices: Uint32Array,
  options: UnwrapOptions,
  progress: Progress,
): Promise<AtlasLayout> {
  const welded = weldedMesh(mesh, indices);
  const { normals, areas } = facesOf(welded);
  const densityOf = mesh.detail && densityByDetail(mesh.detail, indices, areas);
  const unwrapping = await unwrap(welded, { ...options, densityOf }, progress);
  const { uvs, twins } = unwrapping;
  const sameUv = (a: number, b: number) =>
    uvs[a * 2] === uvs[b * 2] && uvs[a * 2 + 1] === uvs[b * 2 + 1];
  const isInChart = (edge: number) =>
    sameUv(edge, nextCorner(twins[edge])) && sameUv(nextCorner(edge), twins[edge]);
  const isSoft = (edge: number) =>
    dotAt(normals, triangleOf(edge), normals, triangleOf(twins[edge])) > HARD_COSINE;
  return {
    ...unwrapping,
    uvFans: labelFans(twins, isInChart),
    normalFans: labelFans(twins, (edge) => isInChart(edge) || isSoft(edge)),
  };
}

/** A unit normal for each fan. Weighting by size keeps large faces flat, and so their map too. */
export function fanNormals(mesh: Mesh, { labels, count }: Labels): Float32Array {
  const { normals, areas } = facesOf(mesh);
  const sums = new Float32Array(count * 3);
  labels.forEach((fan, corner) => {
    const triangle = triangleOf(corner);
    for (let axis = 0; axis < 3; axis++)
      sums[fan * 3 + axis] += normals[triangle * 3 + axis] * Math.sqrt(areas[triangle]);
  });
  return makeUnitNormals(sums);
}
