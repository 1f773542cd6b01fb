// Which triangles are neighbours, in a mesh that may be unwelded or non-manifold.
import { weldEqual } from '../../bake/mesh/weld.js';
import { DisjointSets, type Labels } from '../../scene/disjoint-sets.js';
import { nextCorner, triangleOf } from '../../scene/geometry.js';
import { boxOf, dotAt, groupBy, type Mesh } from './triangles.js';

/** Positions that differ by less than this share of the mesh's size differ only by rounding. */
const WELD_TOLERANCE = 2 ** -20;
/** Faces that fold back further than this cosine are the two sides of one sheet. */
const BACK_TO_BACK = -0.999;

/** A position remap that allows for rounding. */
export function weldNearby(mesh: Mesh): Uint32Array {
  const { min, diagonal } = boxOf(mesh);
  const scale = 1 / (diagonal * WELD_TOLERANCE || 1);
  const cells = new Float32Array(mesh.positions.length);
  // The odd offset keeps round coordinates away from the borders of cells.
  for (let i = 0; i < cells.length; i++)
    cells[i] = Math.floor((mesh.positions[i] - min[i % 3]) * scale + 0.382);
  return weldEqual(cells);
}

/** Bounds the search at the centre of a fan of thousands of triangles. */
const MAX_CANDIDATES = 64;
const MAX_ROUNDS = 4;

/**
 * For each half-edge, the one that runs the other way, or −1. Where more than two faces meet, each
 * is paired with the one that continues it most smoothly, so that the result is always manifold.
 *
 * @param welded The triangles, in welded vertices.
 * @param normals One for each triangle.
 */
export function pairHalfEdges(
  welded: Uint32Array,
  vertexCount: number,
  normals: Float32Array,
): Int32Array {
  const { starts, items } = groupBy(welded.length, vertexCount, (corner) => welded[corner]);
  const twins = new Int32Array(welded.length).fill(-1);
  const valence = (vertex: number) => starts[vertex + 1] - starts[vertex];

  function bestTwin(edge: number): number {
    const from = welded[edge];
    const to = welded[nextCorner(edge)];
    const atEnd = valence(to) <= valence(from);
    const first = starts[atEnd ? to : from];
    const last = first + Math.min(valence(atEnd ? to : from), MAX_CANDIDATES);
    let best = -1;
    let bestCosine = BACK_TO_BACK;
    for (let i = first; i < last; i++) {
      const other = atEnd ? items[i] : nextCorner(nextCorner(items[i]));
      if (welded[other] !== to || welded[nextCorner(other)] !== from || twins[other] >= 0) continue;
      const cosine = dotAt(normals, triangleOf(edge), normals, triangleOf(other));
      if (cosine <= bestCosine) continue;
      best = other;
      bestCosine = cosine;
    }
    return best;
  }

  // Edges pair when they prefer each other. Those that lose their choice try again in the next round.
  for (let round = 0, isDone = false; round < MAX_ROUNDS && !isDone; round++) {
    isDone = true;
    for (let edge = 0; edge < welded.length; edge++) {
      const twin = twins[edge] < 0 ? bestTwin(edge) : -1;
      if (twin < 0) continue;
      if (bestTwin(twin) === edge) {
        twins[edge] = twin;
        twins[twin] = edge;
      } else isDone = false;
    }
  }
  return twins;
}

/** Labels each corner with its fan: the corners around a vertex that paired, accepted edges join. */
export function labelFans(
  twins: Int32Array,
  joins: (edge: number) => boolean = () => true,
): Labels {
  const fans = new DisjointSets(twins.length);
  for (let edge = 0; edge < twins.length; edge++) {
    if (twins[edge] < edge || !joins(edge)) continue;
    fans.join(edge, nextCorner(twins[edge]));
    fans.join(nextCorner(edge), twins[edge]);
  }
  return fans.label();
}

/** Labels each triangle with its shell: the triangles that paired, accepted edges join. */
export function labelShells(
  twins: Int32Array,
  joins: (edge: number) => boolean = () => true,
): Labels {
  const shells = new DisjointSets(twins.length / 3);
  for (let edge = 0; edge < twins.length; edge++)
    if (twins[edge] > edge && joins(edge)) shells.join(triangleOf(edge), triangleOf(twins[edge]));
  return shells.label();
}
