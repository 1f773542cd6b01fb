// The queries of src/mesh/bvh/mesh-tracer.ts, which documents them.
import { scratch } from '../trace/memory';
import { vec3 } from '../trace/vector';
import { castRay, hit } from './cast';
import { closest, closestPoint } from './closest-point';

/** A byte for each triangle, whose bits say if its front and its back stop rays. 0 if both do. */
let solidSides: usize = 0;

function isSolid(triangle: i32, _distance: f32, _b: f32, _c: f32, isBackFace: bool): bool {
  return solidSides === 0 || (i32.load8_u(solidSides + triangle) & (isBackFace ? 2 : 1)) !== 0;
}

export function anyTriangle(_triangle: i32, _distance: f32): bool {
  return true;
}

/** Returns the triangle or −1, and leaves the distance, b, c and the side in `scratch`. */
export function queryRay(
  root: usize,
  sides: usize,
  x: f32,
  y: f32,
  z: f32,
  dx: f32,
  dy: f32,
  dz: f32,
  tMax: f32,
  anyHit: bool,
): i32 {
  solidSides = sides;
  castRay(root, vec3(x, y, z), vec3(dx, dy, dz), tMax, isSolid, anyHit);
  v128.store(scratch, f32x4(hit.distance, hit.b, hit.c, hit.isBackFace ? 1 : 0));
  return hit.triangle;
}

/** Returns the triangle, or −1. */
export function queryPoint(root: usize, x: f32, y: f32, z: f32, radius: f32): i32 {
  closestPoint(root, vec3(x, y, z), radius, anyTriangle, 0x7fffffff);
  return closest.triangle;
}
