// Matches an artist's cage mesh to the corners of the low mesh. Vertex indices cannot be used:
// exporters split vertices wherever normals or UVs differ, and a cage's seldom match the low
// mesh's.
import { remapAttribute } from '../../scene/geometry.js';
import { InputError } from '../../scene/input-error.js';
import type { Instance, Scene } from '../../scene/scene.js';
import { cornerPositions, type BakeSpace } from '../bake-space.js';
import { WELD_TOLERANCE, weldNearby } from '../../mesh/weld.js';
import { matchVertices } from './match-vertices.js';
import { parseName, partsFor } from './pairing.js';

/**
 * Sorts the cage's parts into the order of the low parts with the same names. If any has no
 * namesake, the order is kept.
 */
function inOrderOf(low: Instance[], cage: Instance[]): Instance[] {
  const key = (part: Instance) => parseName(part).stem ?? part.name.toLowerCase();
  const keys = low.map(key);
  if (!cage.every((part) => keys.includes(key(part)))) return cage;
  return [...cage].sort((a, b) => keys.indexOf(key(a)) - keys.indexOf(key(b)));
}

/**
 * True if the triangles are in the same order: corners that are welded in the cage are welded in
 * the low mesh too.
 */
function sameTriangles(lowVertices: Uint32Array, cageVertices: Uint32Array): boolean {
  if (lowVertices.length !== cageVertices.length) return false;
  return cageVertices.every((first, corner) => lowVertices[first] === lowVertices[corner]);
}

/** The cage's position for each corner of the low mesh, in bake space. */
export function matchCage(
  cage: Scene,
  low: { instances: Instance[]; positions: Float32Array },
  space: BakeSpace,
): Float32Array {
  const parts = inOrderOf(low.instances, partsFor('cage', cage).instances);
  const positions = cornerPositions(parts, space);
  const lowVertices = weldNearby(low.positions, { tolerance: WELD_TOLERANCE });
  const cageVertices = weldNearby(positions, { tolerance: WELD_TOLERANCE });
  if (sameTriangles(lowVertices, cageVertices)) return positions;

  const matches = matchVertices(
    { positions: low.positions, vertices: lowVertices },
    { positions, vertices: cageVertices },
  );
  if (matches) {
    const corners = lowVertices.map((vertex) => matches.get(vertex) as number);
    return remapAttribute(positions, 3, corners);
  }
  const count = cageVertices.length / 3;
  const lowCount = lowVertices.length / 3;
  const difference =
    count === lowCount
      ? "its triangles are not joined as the low mesh's are"
      : `it has ${count} triangles and the low mesh has ${lowCount}`;
  throw new InputError(
    cage.name,
    `not a cage of the low mesh: ${difference}. Copy the triangulated low mesh, and only move its vertices.`,
  );
}
