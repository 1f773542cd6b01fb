// The pairs of vertices that the seam and split overlays draw.
import { firstEdges } from '../../mesh/edges.js';
import { gather } from '../../mesh/triangles.js';
import { weldEqual, weldNearby } from '../../mesh/weld.js';
import { nextCorner } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';

/** The vertex pairs of UV seams: edges whose triangles have different UVs along them. */
export function seamEdges(primitive: Primitive): Uint32Array {
  const { positions, uvs } = tangentGeometry(primitive);
  const { indices } = primitive;
  const positionRemap = weldNearby(positions);
  const endsOf = (edge: number) =>
    [indices[edge], indices[nextCorner(edge)]].sort((a, b) => positionRemap[a] - positionRemap[b]);
  const sameUv = (a: number, b: number) =>
    uvs[a * 2] === uvs[b * 2] && uvs[a * 2 + 1] === uvs[b * 2 + 1];

  const seams: number[] = [];
  firstEdges(gather(positionRemap, indices), positionRemap.length).forEach((first, edge) => {
    if (first === edge) return;
    const ours = endsOf(edge);
    const theirs = endsOf(first);
    if (!sameUv(ours[0], theirs[0]) || !sameUv(ours[1], theirs[1])) seams.push(...ours);
  });
  return Uint32Array.from(seams);
}

/** Pairs of a mesh's vertices that are equal in position, normal and UV. */
export function duplicateVertices(primitive: Primitive, remap?: Uint32Array): Uint32Array {
  const { positions, normals, uvs } = tangentGeometry(primitive);
  const duplicates = weldEqual(uvs, 2, weldEqual(normals, 3, weldEqual(positions)));
  const pairs: number[] = [];
  for (let vertex = 0; vertex < (remap ?? duplicates).length; vertex++) {
    const first = duplicates[remap?.[vertex] ?? vertex];
    if (first !== vertex) pairs.push(vertex, first);
  }
  return Uint32Array.from(pairs);
}
