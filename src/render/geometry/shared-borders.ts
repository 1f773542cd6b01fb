// Finds borders that primitives share. Each primitive is displaced by its own map, so these edges
// must be pinned, or cracks would open.
import { firstEdges } from '../../mesh/edges.js';
import { gather } from '../../mesh/triangles.js';
import { weldEqual, weldNearby } from '../../mesh/weld.js';
import { getOrAdd } from '../../scene/cache.js';
import { nextCorner } from '../../scene/geometry.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import { toVector3 } from '../../scene/vector.js';
import { placedPoint, type Space } from './placement.js';

/** Given a remap to first occurrences, the indices of the repeated items, or of the unique ones. */
function byRepetition(firsts: Uint32Array, repeated: boolean): number[] {
  const counts = new Uint32Array(firsts.length);
  for (const first of firsts) counts[first]++;
  return [...firsts.keys()].filter((i) => counts[firsts[i]] > 1 === repeated);
}

function borderEdges({ positions, indices }: Primitive): number[] {
  const welded = gather(weldNearby(positions), indices);
  return byRepetition(firstEdges(welded, positions.length / 3), false);
}

/** Each primitive's border edges that, in any instance, lie on another border edge of the scene. */
export function sharedBorderEdges(scene: Scene, space: Space): Map<Primitive, number[]> {
  const bordersOf = new Map<Primitive, number[]>();
  const borders = scene.instances.flatMap(({ primitive, transform }) => {
    const { positions, indices } = primitive;
    const placed = (corner: number) =>
      placedPoint(space, transform, toVector3(positions.subarray(indices[corner] * 3)));
    return getOrAdd(bordersOf, primitive, () => borderEdges(primitive)).map((edge) => ({
      primitive,
      edge,
      ends: [...placed(edge), ...placed(nextCorner(edge))],
    }));
  });

  const pairs = weldNearby(Float32Array.from(borders.flatMap(({ ends }) => ends)));
  for (let at = 0; at < pairs.length; at += 2) pairs.subarray(at, at + 2).sort();
  const firsts = weldEqual(pairs, 2);
  const sharedBorders = new Map<Primitive, number[]>();
  for (const { primitive, edge } of byRepetition(firsts, true).map((i) => borders[i]))
    getOrAdd(sharedBorders, primitive, () => []).push(edge);
  return sharedBorders;
}
