// Which triangles share an edge, in a mesh that may be non-manifold. Vertices are compared by index,
// so weld first: `gather(weldNearby(positions), indices)`.
import { nextCorner, triangleOf } from '../scene/geometry.js';
import { groupBy } from './group-by.js';
import { dotAt } from './triangles.js';

/** Faces that fold back further than this cosine are the two sides of one sheet. */
const BACK_TO_BACK = -0.999;
/** Bounds the pairing, which is quadratic, where very many faces share one edge. */
const MAX_FACES = 64;

/**
 * For each half-edge, the first one between the same two vertices, in either direction.
 *
 * @param next The corner that follows each. By default, faces are triangles.
 */
export function firstEdges(
  indices: Uint32Array,
  vertexCount: number,
  next: (corner: number) => number = nextCorner,
): Uint32Array {
  const { starts, items } = groupBy(indices.length, vertexCount, (edge) =>
    Math.min(indices[edge], indices[next(edge)]),
  );
  const firsts = new Uint32Array(indices.length);
  // For each higher end, where in `items` its edge to the current lower end was first seen.
  const seenAt = new Int32Array(vertexCount).fill(-1);
  for (let lower = 0; lower < vertexCount; lower++) {
    for (let i = starts[lower]; i < starts[lower + 1]; i++) {
      const higher = Math.max(indices[items[i]], indices[next(items[i])]);
      if (seenAt[higher] < starts[lower]) seenAt[higher] = i;
      firsts[items[i]] = items[seenAt[higher]];
    }
  }
  return firsts;
}

/**
 * For each half-edge, its twin, which runs the other way, or −1. The result is always manifold.
 *
 * @param normals One for each triangle. With them, faces that lie back to back are not paired, and
 * where more than two meet, those that continue each other most smoothly are.
 */
export function pairHalfEdges(
  indices: Uint32Array,
  vertexCount: number,
  normals?: Float32Array,
): Int32Array {
  const firsts = firstEdges(indices, vertexCount);
  // The half-edges of an edge, as a linked list from its first.
  const next = new Int32Array(indices.length).fill(-1);
  for (let edge = indices.length - 1; edge >= 0; edge--) {
    if (firsts[edge] === edge) continue;
    next[edge] = next[firsts[edge]];
    next[firsts[edge]] = edge;
  }

  const twins = new Int32Array(indices.length).fill(-1);
  function pairSmoothest(first: number): boolean {
    let edge = -1;
    let twin = -1;
    let best = BACK_TO_BACK;
    for (let a = first, i = 0; a >= 0 && i < MAX_FACES; a = next[a], i++) {
      for (let b = next[a], j = i; twins[a] < 0 && b >= 0 && j < MAX_FACES; b = next[b], j++) {
        if (twins[b] >= 0 || indices[a] === indices[b]) continue;
        const cosine = normals ? dotAt(normals, triangleOf(a), normals, triangleOf(b)) : 1;
        if (cosine <= best) continue;
        best = cosine;
        edge = a;
        twin = b;
      }
    }
    if (edge < 0) return false;
    twins[edge] = twin;
    twins[twin] = edge;
    return true;
  }
  for (let edge = 0; edge < indices.length; edge++)
    if (firsts[edge] === edge && next[edge] >= 0)
      while (pairSmoothest(edge) && next[next[edge]] >= 0);
  return twins;
}
