// The whole input model as one list of triangles, with its connectivity. It is the same for every
// method and budget, so it is made once. Here and in the folders beside this, "heavy" is the input, and
// "light" is the simplified result.
import { vertexPositions } from '../../trace/vertices.js';
import { pairHalfEdges } from '../../mesh/edges.js';
import { labelFans, labelShells } from '../../mesh/pieces.js';
import { boxOf, facesOf, type Mesh } from '../../mesh/triangles.js';
import { weldNearby } from '../../mesh/weld.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Labels } from '../../mesh/disjoint-sets.js';
import { triangleCount, type Instance, type Primitive } from '../../scene/scene.js';
import { isMirrored } from '../../scene/transform.js';
import { type Body } from './bodies.js';
import { MOTION_SIZE, motionOf } from './motion.js';
import { consistentlyWound } from './orientation.js';

/** As a share of a body's size. It allows for weights that were rounded to 8 bits. */
const MOTION_TOLERANCE = 2e-3;

/** An instance of a primitive, within a body. */
export interface Part extends Instance {
  /** An index into `Surface.bodies`. */
  body: number;
  firstVertex: number;
}

/** Each position is in the space of its body. Degenerate triangles are left out. */
export interface Surface extends Mesh {
  bodies: Body[];
  parts: Part[];
  /** For each vertex, an index into `parts`. */
  partOf: Uint32Array;
  /** From `motionOf`, for each vertex. Absent if nothing deforms. */
  motion?: Float32Array;
  /** For each corner, its point: a vertex after welding by position. Non-manifold ones are split by fan. */
  points: Labels;
  /** For each triangle, its shell: a connected component. */
  shells: Labels;
}

export const vertexCountOf = ({ primitive }: Instance): number => primitive.positions.length / 3;

function appendPart(part: Part, { positions, indices }: Mesh, firstCorner: number): void {
  positions.set(vertexPositions(part, { center: [0, 0, 0], unit: 1 }), part.firstVertex * 3);
  const own = part.primitive.indices;
  const isFlipped = isMirrored(part.transform);
  for (let i = 0; i < own.length; i++)
    indices[firstCorner + i] = part.firstVertex + own[isFlipped ? i + 2 - 2 * (i % 3) : i];
}

/** Vertices weld only where they also move alike: closed lips must be able to open. */
function weldMoving(positions: Float32Array, indices: Uint32Array, motion: Float32Array) {
  const tolerance = MOTION_TOLERANCE * boxOf({ positions, indices }).diagonal;
  function matches(a: number, b: number): boolean {
    for (let i = 0; i < MOTION_SIZE; i++)
      if (Math.abs(motion[a * MOTION_SIZE + i] - motion[b * MOTION_SIZE + i]) > tolerance)
        return false;
    return true;
  }
  return weldNearby(positions, { matches });
}

function weldBodies(bodies: Body[]): Surface {
  let vertexCount = 0;
  const partsByBody = bodies.map(({ parts }, body) =>
    parts.map((part): Part => {
      vertexCount += vertexCountOf(part);
      return { ...part, body, firstVertex: vertexCount - vertexCountOf(part) };
    }),
  );
  const parts = partsByBody.flat();
  const positions = new Float32Array(vertexCount * 3);
  const indices = new Uint32Array(triangleCount(parts) * 3);
  const partOf = new Uint32Array(vertexCount);
  parts.forEach((part, i) =>
    partOf.fill(i, part.firstVertex, part.firstVertex + vertexCountOf(part)),
  );
  const motion = bodies.some(({ deforms }) => deforms)
    ? new Float32Array(vertexCount * MOTION_SIZE)
    : undefined;

  const welded = new Uint32Array(indices.length);
  let read = 0;
  let written = 0;
  partsByBody.forEach((own, body) => {
    const start = read;
    for (const part of own) {
      appendPart(part, { positions, indices }, read);
      read += part.primitive.indices.length;
    }
    const first = own[0].firstVertex;
    const end = first + own.reduce((count, part) => count + vertexCountOf(part), 0);
    const local = indices.slice(start, read).map((vertex) => vertex - first);
    const ownPositions = positions.subarray(first * 3, end * 3);
    const ownMotion = bodies[body].deforms ? motionOf(own, bodies[body].poses) : undefined;
    if (ownMotion) motion?.set(ownMotion, first * MOTION_SIZE);
    const remap = ownMotion ? weldMoving(ownPositions, local, ownMotion) : weldNearby(ownPositions);
    for (let at = 0; at < local.length; at += 3) {
      const a = remap[local[at]];
      const b = remap[local[at + 1]];
      const c = remap[local[at + 2]];
      if (a === b || b === c || c === a) continue;
      for (let i = at; i < at + 3; i++, written++) {
        indices[written] = first + local[i];
        welded[written] = first + remap[local[i]];
      }
    }
  });

  const mesh = { positions, indices: indices.subarray(0, written) };
  const twins = pairHalfEdges(welded.subarray(0, written), vertexCount, facesOf(mesh).normals);
  return {
    ...mesh,
    bodies,
    parts,
    partOf,
    motion,
    points: labelFans(twins),
    shells: labelShells(twins),
  };
}

export function createSurface(bodies: Body[]): Surface {
  const surface = weldBodies(bodies);
  // A patch that faces the wrong way is a shell of its own.
  if (surface.shells.count === 1) return surface;
  const wound = new Map<Primitive, Primitive>();
  const repaired = bodies.map((body) => ({
    ...body,
    parts: body.parts.map(({ primitive, ...part }) => ({
      ...part,
      primitive: getOrAdd(wound, primitive, () => consistentlyWound(primitive)),
    })),
  }));
  return [...wound].some(([before, after]) => before !== after) ? weldBodies(repaired) : surface;
}
