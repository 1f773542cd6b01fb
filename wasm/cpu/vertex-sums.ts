// What mikktspace.ts accumulates at each vertex, and how that tells a simple vertex from a complex
// one with no adjacency lists. A vertex is simple if it passes all four of these tests.
//
// 1. Its triangles have one UV orientation, and none is degenerate or a sliver.
// 2. Their T all lie on one side of some plane, and so do their B. No two are then opposite, so the
//    rule of topology/subgroups.ts does not apply.
// 3. They form at most one open chain. Each corner adds h, h² and h³ of the neighbour that it ends
//    at, and subtracts those of the one that it starts from, where h hashes a vertex's number. All
//    but the ends of chains cancel, and the three sums d, s and c of a single chain satisfy
//    4dc = 3s² + d⁴. Two chains do so by chance, modulo 2³², about once in a million.
// 4. They form no loop besides. If all corners turn the same way in the tangent plane, each closed
//    loop adds at least 2π to the sum of their angles.
import { allocate, inRanges } from '../memory';
import { mesh } from '../mesh';
import { constant } from './lanes';

@unmanaged
export class VertexSum {
  /** The angle-weighted sum of N × T in xyz, still times the UV orientation. The sum of angles in w. */
  tangent: v128;
  /** The ORed result of `packFailures`, and then the three sums of test 3. */
  tests: v128;
  /** 0, h, h² and h³. */
  powers: v128;
}

export namespace sums {
  export let start: usize = 0;
}

export function sumAt(start: usize, vertex: i32): VertexSum {
  return changetype<VertexSum>(start + <usize>vertex * offsetof<VertexSum>());
}

/** There are spare entries at the end, since vertices and triangles are taken four at a time. */
export function beginSums(): void {
  sums.start = allocate(mesh.weldedCount + 4, <i32>offsetof<VertexSum>());
  inRanges(mesh.weldedCount, clearRange);
}

function clearRange(first: i32, end: i32): void {
  const start = sums.start;
  for (let vertex = first; vertex < end; vertex++) {
    const product = vertex * 0x2c1b3c6d;
    const hash = product ^ (product >>> 15);
    const sum = sumAt(start, vertex);
    sum.tangent = sum.tests = i32x4.splat(0);
    sum.powers = i32x4(0, hash, hash * hash, hash * hash * hash);
  }
}

/** Four masks of four lanes as bytes: the first mask's lanes, then the second's, and so on. */
export function packMasks(a: v128, b: v128, c: v128, d: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
}

/** For test 2: whether the vectors lie clearly in front of each of four planes, which cover all directions. */
export function sidesOf(x: v128, y: v128, z: v128, margin: v128): v128 {
  const fourth = f32x4.lt(f32x4.add(f32x4.add(x, y), f32x4.add(z, margin)), f32x4.splat(0));
  return packMasks(f32x4.gt(x, margin), f32x4.gt(y, margin), f32x4.gt(z, margin), fourth);
}

const BITS = memory.data<i32>([0x01010101, 0x03030303, 0x0404, 0x03]);

/**
 * A word for each of four corners, with a byte for each mask of `packMasks`. Bit 0 of the byte is
 * set where the corner fails that mask of T, bit 1 of B, and bit 2 of `windings`.
 *
 * @param windings UVs preserve orientation, the corner turns left, UVs are mirrored, it turns right.
 */
export function packFailures(tangentSides: v128, bitangentSides: v128, windings: v128): v128 {
  const sides = v128.bitselect(tangentSides, bitangentSides, constant(BITS, 0));
  const failures = v128.not(v128.bitselect(sides, windings, constant(BITS, 1)));
  return i8x16.shuffle(failures, failures, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
}

/** The sign bit, for vertices with mirrored UVs. */
export function mirroredSigns(failures: v128): v128 {
  return i32x4.shl(i32x4.shr_u(failures, 2), 31);
}

/** Just under one turn, and well under two. */
const MOST_ANGLES = memory.data<f32>([6.2, 9]);

/** The mask of those of four vertices that are simple. The first four arguments are their `tests`. */
export function areSimple(failures: v128, d: v128, s: v128, c: v128, angles: v128): v128 {
  const pairs = v128.and(failures, i32x4.shr_u(failures, 16));
  const mixedWindings = v128.and(pairs, constant(BITS, 2));
  const noCommonSide = v128.and(v128.and(pairs, i32x4.shr_u(pairs, 8)), constant(BITS, 3));

  const dd = i32x4.mul(d, d);
  const ss = i32x4.mul(s, s);
  const otherChains = i32x4.sub(
    i32x4.shl(i32x4.sub(i32x4.mul(d, c), ss), 2),
    i32x4.sub(i32x4.mul(dd, dd), ss),
  );
  const zero = i32x4.splat(0);
  const isClosed = i32x4.eq(d, zero);
  const mostAngle = v128.bitselect(constant(MOST_ANGLES, 1), constant(MOST_ANGLES, 0), isClosed);
  const faults = v128.or(v128.or(mixedWindings, noCommonSide), otherChains);
  return v128.and(i32x4.eq(faults, zero), f32x4.lt(angles, mostAngle));
}
