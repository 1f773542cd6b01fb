// The memory layouts of the BVH. It is four wide, so that one SIMD test covers a node's children, or
// a leaf's triangles.
import { sub, X, Y, Z } from '../trace/vector';

/** A box is two vectors: the minimum, and at `UPPER` the maximum. */
export const BOX_BYTES: usize = 32;
export const UPPER: usize = 16;

/**
 * A node has, for each axis, a vector of its children's minima and one of their maxima, and then
 * their links. A child that it lacks has an inverted box, which nothing enters.
 */
export const NODE_BYTES: usize = 128;
export const LINKS: usize = 96;
export const WIDTH: i32 = 4;

// As in wgsl/bake/bvh/bvh.wgsl, which also describes the links that the builder writes.
// `gatherLeaves` turns each into the address of a node, or that of a leaf plus 1.
export const COUNT_BITS: i32 = 3;
export const COUNT_MASK: i32 = 7;
export const MAX_DEPTH: i32 = 24;

/**
 * A leaf has a vector of four triangles' values for x, y and z of each corner, and then their
 * indices. A triangle that it lacks is NaN, which fails every test.
 */
export const LEAF_BYTES: usize = 160;
export const CORNER_BYTES: usize = 48;
export const TRIANGLES: usize = 144;

/**
 * A box keeps its triangle in the fourth lane of its minimum. These bits make that an ordinary float,
 * since arithmetic on subnormal ones is slow.
 */
const TRIANGLE_BIAS: i32 = 0x3f800000;

export function setBoxTriangle(box: usize, triangle: i32): void {
  i32.store(box, triangle + TRIANGLE_BIAS, 12);
}

export function boxTriangle(box: usize): i32 {
  return i32.load(box, 12) - TRIANGLE_BIAS;
}

export function emptyBox(box: usize): void {
  v128.store(box, f32x4.splat(Infinity));
  v128.store(box, f32x4.splat(-Infinity), UPPER);
}

export function growBox(box: usize, lower: v128, upper: v128): void {
  v128.store(box, f32x4.pmin(v128.load(box), lower));
  v128.store(box, f32x4.pmax(v128.load(box, UPPER), upper), UPPER);
}

export function sidesOf(box: usize): v128 {
  return sub(v128.load(box, UPPER), v128.load(box));
}

export function longest(sides: v128): f32 {
  return max(X(sides), max(Y(sides), Z(sides)));
}
