import earcut from 'earcut';
import { formatCount } from '../../scene/format-number.js';
import { sequence, uvArea } from '../../scene/geometry.js';
import { InputError, reasonOf } from '../../scene/input-error.js';
import { LIMITS } from '../limits.js';
import type { LoadContext } from '../load-context.js';
import { faceCount, type Polygons } from './mesh.js';
import { inSteps, type Advance } from './steps.js';

export interface Triangles {
  /** The polygon's corner at each corner of a triangle. */
  corners: Uint32Array;
  /** Where each face's triangles start in `corners`, and then its length. */
  faceStarts: Uint32Array;
}

const TRIANGLE = [0, 1, 2];
/** A quad's triangles, along either diagonal. Both have the form that `Geometry.quads` asks for. */
const QUAD_SPLITS = [
  [0, 1, 2, 0, 2, 3],
  [1, 2, 3, 1, 3, 0],
];

/**
 * A polygon's corners in two dimensions, anticlockwise: seen along the largest axis of its normal,
 * which Newell's method finds for concave and bent polygons too.
 */
function flatten(positions: Float64Array, vertices: number[]): number[] {
  const normal = [0, 0, 0];
  let from = vertices[vertices.length - 1] * 3;
  for (const vertex of vertices) {
    const to = vertex * 3;
    for (let axis = 0; axis < 3; axis++) {
      const u = (axis + 1) % 3;
      const v = (axis + 2) % 3;
      normal[axis] +=
        (positions[from + u] - positions[to + u]) * (positions[from + v] + positions[to + v]);
    }
    from = to;
  }
  let axis = Math.abs(normal[1]) > Math.abs(normal[0]) ? 1 : 0;
  if (Math.abs(normal[2]) > Math.abs(normal[axis])) axis = 2;
  const mirror = normal[axis] < 0 ? -1 : 1;
  const points: number[] = [];
  for (const vertex of vertices) {
    const at = vertex * 3;
    points.push(mirror * positions[at + ((axis + 1) % 3)], positions[at + ((axis + 2) % 3)]);
  }
  return points;
}

/** Triangles that cover a polygon and keep its winding, as indices into `vertices`. */
function triangulate(positions: Float64Array, vertices: number[]): number[] {
  const points = flatten(positions, vertices);
  const fan: number[] = [];
  // A fan covers the polygon exactly when none of its triangles is folded over.
  let isFolded = false;
  for (let i = 2; i < vertices.length; i++) {
    fan.push(0, i - 1, i);
    isFolded ||= uvArea(points, 0, i - 1, i) < 0;
  }
  if (!isFolded) return fan;
  if (vertices.length > LIMITS.concaveFaceCorners) {
    const [count, limit] = [vertices.length, LIMITS.concaveFaceCorners].map(formatCount);
    throw new Error(`this concave face has ${count} corners; the limit is ${limit}`);
  }
  return earcut(points);
}

/** Splits a quad as Blender does: from its first corner, unless the halves then face apart. */
function splitQuad({ positions, corners }: Polygons, first: number): number[] {
  const origin = corners[first] * 3;
  // Dot products among the edges a and b from the first corner, and its diagonal d.
  let ab = 0;
  let ad = 0;
  let bd = 0;
  let dd = 0;
  for (let axis = 0; axis < 3; axis++) {
    const a = positions[corners[first + 1] * 3 + axis] - positions[origin + axis];
    const d = positions[corners[first + 2] * 3 + axis] - positions[origin + axis];
    const b = positions[corners[first + 3] * 3 + axis] - positions[origin + axis];
    ab += a * b;
    ad += a * d;
    bd += b * d;
    dd += d * d;
  }
  // (a × d) · (b × d) > 0, by Lagrange's identity.
  return QUAD_SPLITS[ab * dd > ad * bd ? 1 : 0];
}

function splitFace(mesh: Polygons, first: number, count: number): number[] {
  if (count === 3) return TRIANGLE;
  if (count === 4) return splitQuad(mesh, first);
  return count < 3
    ? []
    : triangulate(mesh.positions, [...mesh.corners.subarray(first, first + count)]);
}

export async function triangulateFaces(
  mesh: Polygons,
  context: LoadContext,
  advance: Advance,
): Promise<Triangles> {
  const starts = mesh.faceStarts;
  let most = 0;
  let hasShortFaces = false;
  for (let face = 0; face < faceCount(mesh); face++) {
    const count = starts[face + 1] - starts[face];
    if (count < 3) hasShortFaces = true;
    else most += count - 2;
  }
  context.spend('triangles', most);
  if (hasShortFaces)
    context.warn('geometry-skipped', 'faces with fewer than 3 corners were skipped');

  if (!hasShortFaces && most === faceCount(mesh))
    return { corners: sequence(mesh.corners.length), faceStarts: starts };

  const corners = new Uint32Array(most * 3);
  const faceStarts = new Uint32Array(starts.length);
  await inSteps(faceCount(mesh), advance, (face, end) => {
    try {
      for (let at = faceStarts[face]; face < end; faceStarts[++face] = at) {
        const first = starts[face];
        const split = splitFace(mesh, first, starts[face + 1] - first);
        for (let i = 0; i < split.length; i++) corners[at++] = first + split[i];
      }
    } catch (cause) {
      throw new InputError(mesh.placeOf(face), reasonOf(cause), { cause });
    }
  });
  return { corners: corners.subarray(0, faceStarts[faceCount(mesh)]), faceStarts };
}
