// A mesh's edges, and the smoothing that a file stores on them or on its faces.
import { DisjointSets } from '../../mesh/disjoint-sets.js';
import { firstEdges } from '../../mesh/edges.js';
import { compact } from '../../mesh/triangles.js';
import { cornerFaces, faceCount, NONE, type Polygons } from '../polygons/mesh.js';
import type { Smoothing } from '../polygons/normals.js';
import type { Layer, NumberArray } from './records.js';

/** For each corner: the next in its face, and the undirected edge to it, numbered by first use. */
function findEdges(mesh: Polygons) {
  const { corners, faceStarts } = mesh;
  const next = new Uint32Array(corners.length);
  for (let face = 0; face < faceCount(mesh); face++)
    for (let corner = faceStarts[face]; corner < faceStarts[face + 1]; corner++)
      next[corner] = corner + 1 < faceStarts[face + 1] ? corner + 1 : faceStarts[face];
  const firsts = firstEdges(corners, mesh.positions.length / 3, (corner) => next[corner]);
  const { used, indices: edgeOf } = compact(firsts, firsts.length);
  return { next, edgeOf, count: used.length };
}

/**
 * The file's number for the edge that starts at each corner, or `NONE`.
 *
 * @param listed The mesh's `Edges`: for each edge, a corner that it starts at.
 */
export function cornerEdges(mesh: Polygons, listed: NumberArray | undefined): Uint32Array {
  const { edgeOf, count } = findEdges(mesh);
  if (!listed) return edgeOf;
  const numbers = new Uint32Array(count).fill(NONE);
  listed.forEach((corner, number) => {
    if (corner in edgeOf) numbers[edgeOf[corner]] = number;
  });
  return edgeOf.map((edge) => numbers[edge]);
}

/**
 * Corners share a normal across smooth edges. An edge is smooth if the layer's values on its two
 * sides have a bit in common, which covers both 3ds Max's smoothing groups and Maya's soft edges.
 * With no layer, faces are flat.
 */
export function smoothingOf(mesh: Polygons, layer: Layer | undefined): Smoothing {
  const faces = cornerFaces(mesh);
  if (!layer) return { slots: faces, count: faceCount(mesh) };
  const { corners } = mesh;
  const { next, edgeOf, count } = findEdges(mesh);
  const bitsAt = (corner: number) =>
    layer.indices[corner] === NONE ? 0 : layer.values[layer.indices[corner]];

  const smooth = new DisjointSets(corners.length);
  const isJoined = new Uint8Array(corners.length);
  function join(a: number, b: number): void {
    smooth.join(a, b);
    isJoined[a] = isJoined[b] = 1;
  }

  const firstCorners = new Uint32Array(count).fill(NONE);
  for (let corner = 0; corner < corners.length; corner++) {
    const other = firstCorners[edgeOf[corner]];
    if (other === NONE) firstCorners[edgeOf[corner]] = corner;
    else if (bitsAt(corner) & bitsAt(other)) {
      const runsSameWay = corners[corner] === corners[other];
      join(corner, runsSameWay ? other : next[other]);
      join(next[corner], runsSameWay ? next[other] : other);
    }
  }
  // A face's lone corners share its normal, so that a bent face is still flat.
  const slots = faces.map((face, corner) =>
    isJoined[corner] ? faceCount(mesh) + smooth.find(corner) : face,
  );
  return { slots, count: faceCount(mesh) + corners.length };
}
