// Matches a cage that an artist made to the corners of the low mesh. Vertex numbers are no guide:
// exporters split vertices wherever normals or UVs differ, and a cage seldom has the same ones.
import { InputError } from '../formats/input-error.js';
import type { Instance, Scene } from '../formats/scene.js';
import { cornerPositions, vectorAt, type BakeSpace } from './bake-space.js';
import { NearestPoint } from './nearest-point.js';
import { parseName, partsFor } from './pairing.js';
import { weldCorners } from './ray-directions.js';

/** The cage's parts in the order of the low parts that they are named after, if all are. */
function inOrderOf(low: Instance[], cage: Instance[]): Instance[] {
  const key = (part: Instance) => parseName(part).stem ?? part.name.toLowerCase();
  const keys = low.map(key);
  if (!cage.every((part) => keys.includes(key(part)))) return cage;
  return [...cage].sort((a, b) => keys.indexOf(key(a)) - keys.indexOf(key(b)));
}

/** True if corners that meet in the cage also meet in the low mesh. */
function sameTriangles(lowPoints: Uint32Array, cagePoints: Uint32Array): boolean {
  if (lowPoints.length !== cagePoints.length) return false;
  return cagePoints.every((first, corner) => lowPoints[first] === lowPoints[corner]);
}

/** Gives each point of the cage to the low vertex under it. Undefined unless that is one to one. */
function matchByPosition(
  low: Float32Array,
  lowPoints: Uint32Array,
  cage: Float32Array,
  cagePoints: Uint32Array,
) {
  const nearest = new NearestPoint(low);
  const partners = new Map<number, number>();
  for (const point of new Set(cagePoints)) {
    nearest.find(Float64Array.from(vectorAt(cage, point)), Infinity);
    const weights = [1 - nearest.b - nearest.c, nearest.b, nearest.c];
    const under = lowPoints[nearest.triangle * 3 + weights.indexOf(Math.max(...weights))];
    if (partners.has(under)) return undefined;
    partners.set(under, point);
  }
  const matched = new Float32Array(low.length);
  for (const [corner, point] of lowPoints.entries()) {
    const partner = partners.get(point);
    if (partner === undefined) return undefined;
    matched.set(vectorAt(cage, partner), corner * 3);
  }
  return matched;
}

/** The cage's position for each corner of the low mesh, in bake space. */
export function matchCage(
  cage: Scene,
  low: { instances: Instance[]; positions: Float32Array },
  space: BakeSpace,
): Float32Array {
  const parts = inOrderOf(low.instances, partsFor('cage', cage).instances);
  const positions = cornerPositions(parts, space);
  const [lowPoints, cagePoints] = [weldCorners(low.positions), weldCorners(positions)];
  if (sameTriangles(lowPoints, cagePoints)) return positions;

  // The triangles come in another order, or quads were cut along their other diagonal.
  const matched = matchByPosition(low.positions, lowPoints, positions, cagePoints);
  if (matched) return matched;
  const [count, lowCount] = [cagePoints.length / 3, lowPoints.length / 3];
  const difference =
    count === lowCount
      ? "its triangles are not joined as the low mesh's are"
      : `it has ${count} triangles and the low mesh has ${lowCount}`;
  throw new InputError(
    cage.name,
    `not a cage of the low mesh: ${difference}. Copy the triangulated low mesh, and only move its vertices.`,
  );
}
