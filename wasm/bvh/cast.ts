// Casts rays at a BVH: for the closest hit, or for any.
import { addressAt, scratch } from '../trace/memory';
import { add, mul, splat, sub, X, Y, yzx, Z } from '../trace/vector';
import { CORNER_BYTES, LINKS, TRIANGLES, UPPER } from './layout';
import { DISTANCE, ENTRY_BYTES, pushSorted, stackBottom } from './stack';

/** Says whether an intersection counts. `b` and `c` weigh the second and third corners. */
export type RayFilter = (triangle: i32, distance: f32, b: f32, c: f32, isBackFace: bool) => bool;

/** The result of the last search. After a miss, `distance` is the ray's length. */
export namespace hit {
  export let triangle: i32 = 0;
  export let distance: f32 = 0;
  export let b: f32 = 0;
  export let c: f32 = 0;
  export let isBackFace: bool = false;
}

/** The ray, in the axes that make its longest component z, and the shear that takes it to +z. */
namespace ray {
  export let xOffset: usize = 0;
  export let yOffset: usize = 0;
  export let zOffset: usize = 0;
  export let origin: v128 = splat(0);
  export let shear: v128 = splat(0);
}

function beginRay(origin: v128, direction: v128): void {
  const size = f32x4.abs(direction);
  const turns = Z(size) >= X(size) && Z(size) >= Y(size) ? 0 : X(size) >= Y(size) ? 1 : 2;
  for (let i = 0; i < turns; i++) {
    origin = yzx(origin);
    direction = yzx(direction);
  }
  ray.xOffset = turns * 16;
  ray.yOffset = turns === 2 ? 0 : ray.xOffset + 16;
  ray.zOffset = 48 - ray.xOffset - ray.yOffset;
  ray.origin = origin;
  ray.shear = f32x4.div(f32x4.replace_lane(direction, 2, 1), splat(Z(direction)));
}

function cornerZ(corner: usize): v128 {
  return sub(v128.load(corner + ray.zOffset), splat(Z(ray.origin)));
}

function cornerX(corner: usize, z: v128): v128 {
  const x = sub(v128.load(corner + ray.xOffset), splat(X(ray.origin)));
  return sub(x, mul(z, splat(X(ray.shear))));
}

function cornerY(corner: usize, z: v128): v128 {
  const y = sub(v128.load(corner + ray.yOffset), splat(Y(ray.origin)));
  return sub(y, mul(z, splat(Y(ray.shear))));
}

/**
 * Updates `hit` from a leaf's four triangles (Woop, Benthin and Wald 2013, "Watertight Ray/Triangle
 * Intersection"). WebAssembly never fuses a multiply and an add, so two triangles get exactly
 * opposite values for their shared edge, and a zero is a hit for both.
 */
function intersectLeaf(leaf: usize, accepts: RayFilter): void {
  const az = cornerZ(leaf);
  const ax = cornerX(leaf, az);
  const ay = cornerY(leaf, az);
  const bz = cornerZ(leaf + CORNER_BYTES);
  const bx = cornerX(leaf + CORNER_BYTES, bz);
  const by = cornerY(leaf + CORNER_BYTES, bz);
  const cz = cornerZ(leaf + CORNER_BYTES * 2);
  const cx = cornerX(leaf + CORNER_BYTES * 2, cz);
  const cy = cornerY(leaf + CORNER_BYTES * 2, cz);
  const u = sub(mul(cx, by), mul(cy, bx));
  const v = sub(mul(ax, cy), mul(ay, cx));
  const w = sub(mul(bx, ay), mul(by, ax));
  let mask =
    i32x4.bitmask(f32x4.ge(f32x4.pmin(u, f32x4.pmin(v, w)), splat(0))) |
    i32x4.bitmask(f32x4.le(f32x4.pmax(u, f32x4.pmax(v, w)), splat(0)));
  if (mask === 0) return;

  // A triangle that is seen edge-on gets a distance of NaN.
  const perArea = f32x4.div(splat(1), add(u, add(v, w)));
  const perDepth = mul(perArea, splat(Z(ray.shear)));
  const distances = mul(add(mul(u, az), add(mul(v, bz), mul(w, cz))), perDepth);
  mask &= i32x4.bitmask(f32x4.ge(distances, splat(0)));
  const backFaces = i32x4.bitmask(f32x4.lt(perDepth, splat(0)));
  v128.store(scratch, distances);
  v128.store(scratch, mul(v, perArea), 16);
  v128.store(scratch, mul(w, perArea), 32);
  for (; mask !== 0; mask &= mask - 1) {
    const lane = ctz(mask) * 4;
    const distance = f32.load(scratch + lane);
    const triangle = i32.load(leaf + lane, TRIANGLES);
    if (distance > hit.distance || (distance === hit.distance && triangle > hit.triangle)) continue;
    const b = f32.load(scratch + lane, 16);
    const c = f32.load(scratch + lane, 32);
    const isBackFace = (backFaces & mask & -mask) !== 0;
    if (!accepts(triangle, distance, b, c, isBackFace)) continue;
    hit.triangle = triangle;
    hit.distance = distance;
    hit.b = b;
    hit.c = c;
    hit.isBackFace = isBackFace;
  }
}

/**
 * Finds the closest hit, with ties going to the lowest triangle. With `anyHit` it takes the first
 * that it meets, and saves sorting the children. False for a miss.
 */
export function castRay(
  link: usize,
  origin: v128,
  direction: v128,
  tMax: f32,
  accepts: RayFilter,
  anyHit: bool,
): bool {
  const isBackwards = f32x4.lt(direction, splat(0));
  const backwards = i32x4.bitmask(isBackwards);
  const nearX: usize = backwards & 1 ? UPPER : 0;
  const nearY: usize = backwards & 2 ? 32 + UPPER : 32;
  const nearZ: usize = backwards & 4 ? 64 + UPPER : 64;
  const signs = v128.bitselect(splat(-1), splat(1), isBackwards);
  const reciprocal = f32x4.div(signs, f32x4.pmax(f32x4.abs(direction), splat(1e-20)));
  const perX = splat(X(reciprocal));
  const perY = splat(Y(reciprocal));
  const perZ = splat(Z(reciprocal));
  const x = splat(X(origin));
  const y = splat(Y(origin));
  const z = splat(Z(origin));
  hit.triangle = -1;
  hit.distance = tMax;
  // Most rays that miss reach no leaf.
  let isBegun = false;
  let limit = splat(tMax);

  const bottom = stackBottom();
  let top = bottom;
  while (true) {
    if (link & 1) {
      if (!isBegun) beginRay(origin, direction);
      isBegun = true;
      intersectLeaf(link - 1, accepts);
      if (anyHit && hit.triangle >= 0) return true;
      limit = splat(hit.distance);
    } else {
      const enter = f32x4.pmax(
        f32x4.pmax(
          mul(sub(v128.load(link + nearX), x), perX),
          mul(sub(v128.load(link + nearY), y), perY),
        ),
        f32x4.pmax(mul(sub(v128.load(link + nearZ), z), perZ), splat(0)),
      );
      const leave = f32x4.pmin(
        f32x4.pmin(
          mul(sub(v128.load(link + (nearX ^ UPPER)), x), perX),
          mul(sub(v128.load(link + (nearY ^ UPPER)), y), perY),
        ),
        f32x4.pmin(mul(sub(v128.load(link + (nearZ ^ UPPER)), z), perZ), limit),
      );
      // The factor covers the rounding of both distances (Ize 2013, "Robust BVH Ray Traversal").
      let mask = i32x4.bitmask(f32x4.le(enter, mul(leave, splat(1.000001))));
      if (mask !== 0 && (anyHit || (mask & (mask - 1)) === 0)) {
        for (; (mask & (mask - 1)) !== 0; mask &= mask - 1, top += ENTRY_BYTES)
          i32.store(top, i32.load(link + ctz(mask) * 4, LINKS));
        link = addressAt(link + LINKS + ctz(mask) * 4);
        continue;
      }
      if (mask !== 0) top = pushSorted(top, link, mask, enter);
    }
    do {
      if (top === bottom) return hit.triangle >= 0;
      top -= ENTRY_BYTES;
    } while (!anyHit && f32.load(top, DISTANCE) > hit.distance * 1.000001);
    link = addressAt(top);
  }
}
