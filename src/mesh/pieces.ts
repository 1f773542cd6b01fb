// Connected components. `twins` come from `pairHalfEdges`.
import { nextCorner, triangleOf } from '../scene/geometry.js';
import { DisjointSets, type Labels } from './disjoint-sets.js';

type EdgeTest = (edge: number) => boolean;

/** Labels each corner with its fan: the corners around a vertex that are joined across edges. */
export function labelFans(twins: Int32Array, joins?: EdgeTest): Labels {
  const fans = new DisjointSets(twins.length);
  for (let edge = 0; edge < twins.length; edge++) {
    if (twins[edge] < edge || (joins && !joins(edge))) continue;
    fans.join(edge, nextCorner(twins[edge]));
    fans.join(nextCorner(edge), twins[edge]);
  }
  return fans.label();
}

/** Labels each triangle with its shell: the triangles that are joined across edges. */
export function labelShells(twins: Int32Array, joins?: EdgeTest): Labels {
  const shells = new DisjointSets(twins.length / 3);
  for (let edge = 0; edge < twins.length; edge++)
    if (twins[edge] > edge && (!joins || joins(edge)))
      shells.join(triangleOf(edge), triangleOf(twins[edge]));
  return shells.label();
}

/** For each vertex, the lowest one that triangles connect it to, even by a single corner. */
export function connectedVertices(indices: Uint32Array, vertexCount: number): Uint32Array {
  const pieces = new DisjointSets(vertexCount);
  for (let corner = 0; corner < indices.length; corner++)
    pieces.join(indices[corner], indices[corner - (corner % 3)]);
  return new Uint32Array(vertexCount).map((_, vertex) => pieces.find(vertex));
}
