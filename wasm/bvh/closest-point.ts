// Finds the point of a BVH's triangles that is closest to another.
import { addressAt, scratch } from '../trace/memory';
import { add, mul, saturate, splat, sub, X, Y, Z } from '../trace/vector';
import { CORNER_BYTES, TRIANGLES, UPPER } from './layout';
import { DISTANCE, ENTRY_BYTES, pushSorted, stackBottom } from './stack';

/** Says whether a triangle counts. */
export type PointFilter = (triangle: i32, distance: f32) => bool;

/** The result of the last search. If it found nothing, `distance` is its radius. */
export namespace closest {
  export let triangle: i32 = 0;
  export let distance: f32 = 0;
  export let b: f32 = 0;
  export let c: f32 = 0;
}

/** The step from four triangles' first corner to another of their corners, along one axis. */
function edge(leaf: usize, corner: i32, axis: i32): v128 {
  return sub(v128.load(leaf + CORNER_BYTES * corner + axis * 16), v128.load(leaf + axis * 16));
}

/** Four dot products, from three vectors of components for each side. */
function dots(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return add(mul(ax, bx), add(mul(ay, by), mul(az, bz)));
}

/**
 * Updates `closest` from a leaf's four triangles. A triangle's closest point is the projection onto
 * its plane, if that is inside it, or else lies on an edge. All four candidates are measured, which
 * also makes up for a sliver's inexact projection.
 */
function searchLeaf(leaf: usize, point: v128, accepts: PointFilter): void {
  const px = sub(splat(X(point)), v128.load(leaf));
  const py = sub(splat(Y(point)), v128.load(leaf, 16));
  const pz = sub(splat(Z(point)), v128.load(leaf, 32));
  const bx = edge(leaf, 1, 0);
  const by = edge(leaf, 1, 1);
  const bz = edge(leaf, 1, 2);
  const cx = edge(leaf, 2, 0);
  const cy = edge(leaf, 2, 1);
  const cz = edge(leaf, 2, 2);
  const nx = sub(mul(by, cz), mul(bz, cy));
  const ny = sub(mul(bz, cx), mul(bx, cz));
  const nz = sub(mul(bx, cy), mul(by, cx));
  const nn = dots(nx, ny, nz, nx, ny, nz);
  // The distance to the plane is a cheap lower bound. A normal that underflows gives NaN, and passes.
  const height = dots(px, py, pz, nx, ny, nz);
  const bound = splat(closest.distance * closest.distance * 1.001);
  const beyond = f32x4.gt(f32x4.div(mul(height, height), nn), bound);
  if ((i32x4.bitmask(f32x4.le(px, splat(Infinity))) & ~i32x4.bitmask(beyond)) === 0) return;

  const qx = sub(mul(ny, pz), mul(nz, py));
  const qy = sub(mul(nz, px), mul(nx, pz));
  const qz = sub(mul(nx, py), mul(ny, px));
  const bb = dots(bx, by, bz, bx, by, bz);
  const cc = dots(cx, cy, cz, cx, cy, cz);
  const dx = sub(cx, bx);
  const dy = sub(cy, by);
  const dz = sub(cz, bz);
  let least = splat(Infinity);
  let bestB = splat(0);
  let bestC = splat(0);
  for (let candidate = 0; candidate < 4; candidate++) {
    let b = splat(0);
    let c = splat(0);
    if (candidate === 0) {
      b = saturate(f32x4.div(dots(px, py, pz, bx, by, bz), bb));
    } else if (candidate === 1) {
      c = saturate(f32x4.div(dots(px, py, pz, cx, cy, cz), cc));
    } else if (candidate === 2) {
      const along = dots(sub(px, bx), sub(py, by), sub(pz, bz), dx, dy, dz);
      c = saturate(f32x4.div(along, dots(dx, dy, dz, dx, dy, dz)));
      b = sub(splat(1), c);
    } else {
      // Clamped into the triangle. Outside it, an edge's point is closer than this.
      b = saturate(f32x4.div(dots(qx, qy, qz, cx, cy, cz), nn));
      c = saturate(f32x4.div(f32x4.neg(dots(qx, qy, qz, bx, by, bz)), nn));
      c = f32x4.pmin(c, sub(splat(1), b));
    }
    const x = sub(px, add(mul(b, bx), mul(c, cx)));
    const y = sub(py, add(mul(b, by), mul(c, cy)));
    const z = sub(pz, add(mul(b, bz), mul(c, cz)));
    const squared = dots(x, y, z, x, y, z);
    const isCloser = f32x4.lt(squared, least);
    least = v128.bitselect(squared, least, isCloser);
    bestB = v128.bitselect(b, bestB, isCloser);
    bestC = v128.bitselect(c, bestC, isCloser);
  }

  v128.store(scratch, f32x4.sqrt(least));
  v128.store(scratch, bestB, 16);
  v128.store(scratch, bestC, 32);
  for (let lane = 0; lane < 16; lane += 4) {
    const distance = f32.load(scratch + lane);
    const triangle = i32.load(leaf + lane, TRIANGLES);
    if (!(distance < closest.distance && accepts(triangle, distance))) continue;
    closest.triangle = triangle;
    closest.distance = distance;
    closest.b = f32.load(scratch + lane, 16);
    closest.c = f32.load(scratch + lane, 32);
  }
}

/** The distances along one axis from a coordinate to four boxes. */
function gaps(bounds: usize, at: f32): v128 {
  const outside = f32x4.pmax(
    sub(v128.load(bounds), splat(at)),
    sub(splat(at), v128.load(bounds, UPPER)),
  );
  return f32x4.pmax(outside, splat(0));
}

/** False if no triangle that counts is within `radius`. It visits at most `steps` nodes and leaves. */
export function closestPoint(
  link: usize,
  point: v128,
  radius: f32,
  accepts: PointFilter,
  steps: i32,
): bool {
  closest.triangle = -1;
  closest.distance = radius;
  const bottom = stackBottom();
  for (let top = bottom; steps > 0; steps--) {
    if (link & 1) {
      searchLeaf(link - 1, point, accepts);
    } else {
      const x = gaps(link, X(point));
      const y = gaps(link + 32, Y(point));
      const z = gaps(link + 64, Z(point));
      const squared = dots(x, y, z, x, y, z);
      const mask = i32x4.bitmask(f32x4.lt(squared, splat(closest.distance * closest.distance)));
      top = pushSorted(top, link, mask, squared);
    }
    do {
      if (top === bottom) return closest.triangle >= 0;
      top -= ENTRY_BYTES;
    } while (f32.load(top, DISTANCE) >= closest.distance * closest.distance);
    link = addressAt(top);
  }
  return closest.triangle >= 0;
}
