// Finding the vertices that a mesh repeats.
import type { Primitive } from '../formats/scene.js';
import { tangentGeometry } from '../formats/scene-tangents.js';
import { weldSmooth } from '../mesh/weld-smooth.js';
import { weld, type Welding } from '../mesh/weld.js';

/** For each vertex, the first one that is welded to it. */
export function firstTwins({ pointOf }: Welding): Uint32Array {
  const firsts: number[] = [];
  return pointOf.map((point, vertex) => (firsts[point] ??= vertex));
}

/** For each vertex, the first one at the same position, give or take a rounding error. */
export function placesOf(positions: Float32Array): Uint32Array {
  const blank = new Float32Array(positions.length);
  return firstTwins(weldSmooth({ positions, normals: blank, uvs: blank }));
}

/** The two ends of each edge whose triangles disagree about its UVs. */
export function seamEdges(primitive: Primitive): Uint32Array {
  const { positions, uvs, indices } = tangentGeometry(primitive);
  const places = placesOf(positions);
  const sameUv = (a: number, b: number) =>
    uvs[a * 2] === uvs[b * 2] && uvs[a * 2 + 1] === uvs[b * 2 + 1];

  // Each edge is listed at its lower place, as the vertices of the first triangle that has it.
  const edgesAt: (Map<number, [number, number]> | undefined)[] = new Array<undefined>(
    places.length,
  );
  const ends: number[] = [];
  for (let corner = 0; corner < indices.length; corner++) {
    const [from, to] = [indices[corner], indices[corner % 3 === 2 ? corner - 2 : corner + 1]];
    const [low, high] = places[from] < places[to] ? [from, to] : [to, from];
    const edges = (edgesAt[places[low]] ??= new Map<number, [number, number]>());
    const first = edges.get(places[high]);
    if (!first) edges.set(places[high], [low, high]);
    else if (!sameUv(first[0], low) || !sameUv(first[1], high)) ends.push(low, high);
  }
  return Uint32Array.from(ends);
}

/** Pairs of a mesh's vertices that are equal in position, normal and UV. */
export function twinVertices(primitive: Primitive, remap?: Uint32Array): Uint32Array {
  const twins = firstTwins(weld(tangentGeometry(primitive)));
  const pairs: number[] = [];
  for (let vertex = 0; vertex < (remap ?? twins).length; vertex++) {
    const twin = twins[remap?.[vertex] ?? vertex];
    if (twin !== vertex) pairs.push(vertex, twin);
  }
  return Uint32Array.from(pairs);
}
