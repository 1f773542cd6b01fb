// Finds duplicate vertices and edges.
import { nextCorner } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import { weldSmooth } from '../../tangents/topology/weld-smooth.js';
import { weld, type Welding } from '../../tangents/topology/weld.js';

/** Maps each vertex to the first one that it is welded to. */
export function firstDuplicates({ weldRemap }: Welding): Uint32Array {
  const firsts: number[] = [];
  return weldRemap.map((point, vertex) => (firsts[point] ??= vertex));
}

function onlyPositions(positions: Float32Array) {
  const blank = new Float32Array(positions.length);
  return { positions, normals: blank, uvs: blank };
}

/** Maps each xyz triple to its first exact occurrence. */
export function firstEqualTriples(values: Float32Array): Uint32Array {
  return firstDuplicates(weld(onlyPositions(values)));
}

/** Maps each vertex to the first one at the same position, within rounding error. */
export function positionRemapOf(positions: Float32Array): Uint32Array {
  return firstDuplicates(weldSmooth(onlyPositions(positions)));
}

/** Maps each unordered pair of indices to its first occurrence. */
export function firstPairs(pairs: Uint32Array): Uint32Array {
  const keys = new Float32Array((pairs.length / 2) * 3);
  for (let i = 0; i < pairs.length / 2; i++) {
    const low = Math.min(pairs[2 * i], pairs[2 * i + 1]);
    const high = Math.max(pairs[2 * i], pairs[2 * i + 1]);
    // A float holds 24 bits exactly, so the third value takes the top 8 bits of both.
    keys[3 * i] = low & 0xffffff;
    keys[3 * i + 1] = high & 0xffffff;
    keys[3 * i + 2] = ((low >>> 24) << 8) | (high >>> 24);
  }
  return firstEqualTriples(keys);
}

/** Maps each undirected edge to its first occurrence, comparing vertices by position. */
export function firstEdges(positionRemap: Uint32Array, indices: Uint32Array): Uint32Array {
  const ends = new Uint32Array(indices.length * 2);
  return firstPairs(
    ends.map((_, i) => positionRemap[indices[i & 1 ? nextCorner(i >> 1) : i >> 1]]),
  );
}

/** The vertex pairs of UV seams: edges whose triangles have different UVs along them. */
export function seamEdges(primitive: Primitive): Uint32Array {
  const { positions, uvs } = tangentGeometry(primitive);
  const { indices } = primitive;
  const positionRemap = positionRemapOf(positions);
  const endsOf = (edge: number) =>
    [indices[edge], indices[nextCorner(edge)]].sort((a, b) => positionRemap[a] - positionRemap[b]);
  const sameUv = (a: number, b: number) =>
    uvs[a * 2] === uvs[b * 2] && uvs[a * 2 + 1] === uvs[b * 2 + 1];

  const seams: number[] = [];
  firstEdges(positionRemap, indices).forEach((first, edge) => {
    if (first === edge) return;
    const ours = endsOf(edge);
    const theirs = endsOf(first);
    if (!sameUv(ours[0], theirs[0]) || !sameUv(ours[1], theirs[1])) seams.push(...ours);
  });
  return Uint32Array.from(seams);
}

/** Pairs of a mesh's vertices that are equal in position, normal and UV. */
export function duplicateVertices(primitive: Primitive, remap?: Uint32Array): Uint32Array {
  const duplicates = firstDuplicates(weld(tangentGeometry(primitive)));
  const pairs: number[] = [];
  for (let vertex = 0; vertex < (remap ?? duplicates).length; vertex++) {
    const first = duplicates[remap?.[vertex] ?? vertex];
    if (first !== vertex) pairs.push(vertex, first);
  }
  return Uint32Array.from(pairs);
}
