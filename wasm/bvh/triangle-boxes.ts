// The bounding boxes that a BVH is built over. A long, thin, diagonal triangle has a mostly empty
// box, and a ray would enter thousands of them on one CAD cylinder, so such a triangle is split
// into several tight boxes (after Ernst and Greiner 2007, "Early Split Clipping").
import { add, mix, scale, splat, sub, X, Y, Z } from '../trace/vector';
import { BOX_BYTES, emptyBox, growBox, longest, setBoxTriangle, UPPER } from './layout';

/**
 * A triangle gets one box for each multiple of this in the ratio of its box's surface area to its
 * own area.
 */
const MAX_AREA_RATIO: f64 = 48;
const MAX_SPLITS: i32 = 128;

/** The relative padding of boxes, so that rounding never loses a hit. */
const BOX_EPSILON: f32 = 1e-6;

/** The address of a corner's position. */
export function cornerOf(positions: usize, indices: usize, triangle: i32, corner: i32): usize {
  return positions + i32.load(indices + triangle * 12 + corner * 4) * 12;
}

function lowerOf(a: v128, b: v128, c: v128): v128 {
  return f32x4.pmin(a, f32x4.pmin(b, c));
}

function upperOf(a: v128, b: v128, c: v128): v128 {
  return f32x4.pmax(a, f32x4.pmax(b, c));
}

/** The number of boxes for a triangle, before the budget is applied. It is 0 if it has no area. */
function splitCount(a: v128, b: v128, c: v128): i32 {
  const u = sub(b, a);
  const v = sub(c, a);
  const x = f64(Y(u)) * Z(v) - f64(Z(u)) * Y(v);
  const y = f64(Z(u)) * X(v) - f64(X(u)) * Z(v);
  const z = f64(X(u)) * Y(v) - f64(Y(u)) * X(v);
  const area = sqrt(x * x + y * y + z * z) / 2;
  if (!(area > 0 && area < Infinity)) return 0;
  const sides = sub(upperOf(a, b, c), lowerOf(a, b, c));
  const surface = (f64(X(sides)) * (Y(sides) + Z(sides)) + f64(Y(sides)) * Z(sides)) * 2;
  return i32(min(f64(MAX_SPLITS), ceil(surface / area / MAX_AREA_RATIO)));
}

/** Grows a box by the part of an edge in a slab. `atStart` and `atEnd` run from 0 to 1 across it. */
function growByEdge(box: usize, start: v128, end: v128, atStart: f32, atEnd: f32): void {
  // An edge parallel to the slab can be skipped: the other two edges include its end points.
  if (atStart === atEnd) return;
  const first = -atStart / (atEnd - atStart);
  const second = (f32(1) - atStart) / (atEnd - atStart);
  const enter = max(min(first, second), 0);
  const leave = min(max(first, second), 1);
  if (enter > leave) return;
  const from = mix(start, end, enter);
  const to = mix(start, end, leave);
  growBox(box, f32x4.pmin(from, to), f32x4.pmax(from, to));
}

/** How far along the longest side of its triangle's box a corner lies, from 0 to 1. */
function shareOfLongest(offset: v128, sides: v128): f32 {
  const side = longest(sides);
  return (X(sides) === side ? X(offset) : Y(sides) === side ? Y(offset) : Z(offset)) / side;
}

/** Bounds one of `count` slices across the triangle's longest axis. */
function boundSlice(box: usize, a: v128, b: v128, c: v128, slice: f32, count: f32): void {
  const lower = lowerOf(a, b, c);
  const sides = sub(upperOf(a, b, c), lower);
  const atA = shareOfLongest(sub(a, lower), sides) * count - slice;
  const atB = shareOfLongest(sub(b, lower), sides) * count - slice;
  const atC = shareOfLongest(sub(c, lower), sides) * count - slice;
  growByEdge(box, a, b, atA, atB);
  growByEdge(box, b, c, atB, atC);
  growByEdge(box, c, a, atC, atA);
}

function padding(bound: v128): v128 {
  return scale(add(splat(1), f32x4.abs(bound)), BOX_EPSILON);
}

/**
 * Writes each triangle's number of boxes to a byte of `counts`, and returns their sum. That is at
 * most `budget`, unless there are more triangles than that.
 */
export function countBoxes(
  positions: usize,
  indices: usize,
  triangleCount: i32,
  counts: usize,
  budget: i32,
): i32 {
  let total: f64 = Infinity;
  for (let cap = MAX_SPLITS; cap > 0 && total > budget; cap >>= 1) {
    total = 0;
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      const a = v128.load(cornerOf(positions, indices, triangle, 0));
      const b = v128.load(cornerOf(positions, indices, triangle, 1));
      const c = v128.load(cornerOf(positions, indices, triangle, 2));
      const count = min(splitCount(a, b, c), cap);
      i32.store8(counts + triangle, count);
      total += count;
    }
  }
  return i32(total);
}

export function writeBoxes(
  positions: usize,
  indices: usize,
  triangleCount: i32,
  counts: usize,
  box: usize,
): void {
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    const a = v128.load(cornerOf(positions, indices, triangle, 0));
    const b = v128.load(cornerOf(positions, indices, triangle, 1));
    const c = v128.load(cornerOf(positions, indices, triangle, 2));
    const count = i32.load8_u(counts + triangle);
    for (let slice = 0; slice < count; slice++, box += BOX_BYTES) {
      emptyBox(box);
      if (count === 1) growBox(box, lowerOf(a, b, c), upperOf(a, b, c));
      else boundSlice(box, a, b, c, f32(slice), f32(count));
      const lower = v128.load(box);
      const upper = v128.load(box, UPPER);
      growBox(box, sub(lower, padding(lower)), add(upper, padding(upper)));
      setBoxTriangle(box, triangle);
    }
  }
}
