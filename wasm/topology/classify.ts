// Sorts triangles by their winding in UV space. A thin triangle's kind depends on rounding, so the
// arithmetic is 32-bit wherever MikkTSpace's is.
import { List } from '../memory';
import { mesh, Vertex, vertexAt } from '../mesh';

/** Two corners have one position. The triangle is no other triangle's neighbour. */
export const DEGENERATE = 0;
/** Orientation-preserving: the UVs wind as the corners do. */
export const PRESERVING = 1;
/** The UVs wind against the corners. */
export const MIRRORED = 2;
/** The UVs give no direction. The triangle adds nothing, and may join either orientation. */
export const UV_DEGENERATE = 3;
/** A flag on PRESERVING or MIRRORED: the corners are collinear, as near as rounding can tell. */
export const SLIVER = 4;

/** Two terms of a cross product that differ by less than this fraction count as equal. */
export const COLLINEAR = 1e-4;

/** The kind of the triangle with these welded vertices, as `summed` and `averaged` see it. */
export function uvKindOf(indices: List<i32>): i32 {
  const a = vertexAt(mesh.vertices, indices[0]);
  return uvKind(a, vertexAt(mesh.vertices, indices[1]), vertexAt(mesh.vertices, indices[2]));
}

function uvKind(a: Vertex, b: Vertex, c: Vertex): i32 {
  const area = (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);
  const least = f32.MIN_NORMAL_VALUE;
  return UV_DEGENERATE - i32(area > least) * MIRRORED - i32(area < -least) * PRESERVING;
}

/** MikkTSpace's kind, which looks at positions too. */
export function exactKindOf(indices: List<i32>): i32 {
  const a = vertexAt(mesh.vertices, indices[0]);
  const b = vertexAt(mesh.vertices, indices[1]);
  const c = vertexAt(mesh.vertices, indices[2]);
  const kind = uvKind(a, b, c);
  if (!areCollinear(a, b, c)) return kind;
  if (samePosition(a, b) || samePosition(b, c) || samePosition(c, a)) return DEGENERATE;
  if (edgesCancel(a, b, c, c.v - a.v, b.v - a.v) || edgesCancel(a, b, c, c.u - a.u, b.u - a.u))
    return UV_DEGENERATE;
  return kind == UV_DEGENERATE ? kind : kind | SLIVER;
}

function areCollinear(a: Vertex, b: Vertex, c: Vertex): bool {
  const x1 = <f64>b.x - a.x;
  const y1 = <f64>b.y - a.y;
  const z1 = <f64>b.z - a.z;
  const x2 = <f64>c.x - a.x;
  const y2 = <f64>c.y - a.y;
  const z2 = <f64>c.z - a.z;
  return !differ(x1 * y2, y1 * x2) && !differ(y1 * z2, z1 * y2) && !differ(z1 * x2, x1 * z2);
}

function differ(a: f64, b: f64): bool {
  return abs(a - b) > COLLINEAR * abs(a);
}

function samePosition(a: Vertex, b: Vertex): bool {
  return a.x == b.x && a.y == b.y && a.z == b.z;
}

/** Whether s·(b − a) − t·(c − a) is zero, as T or B can be when the corners are collinear. */
function edgesCancel(a: Vertex, b: Vertex, c: Vertex, s: f32, t: f32): bool {
  return (
    s * (b.x - a.x) == t * (c.x - a.x) &&
    s * (b.y - a.y) == t * (c.y - a.y) &&
    s * (b.z - a.z) == t * (c.z - a.z)
  );
}
