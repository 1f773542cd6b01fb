// Turns the builder's nodes into what each engine traverses.
import { ChildBoxes, Node } from '../../wgsl/bake/bvh/bvh.wgsl';
import { W, X, Y, Z } from '../trace/vector';
import {
  BOX_BYTES,
  boxTriangle,
  CORNER_BYTES,
  COUNT_BITS,
  COUNT_MASK,
  LEAF_BYTES,
  LINKS,
  NODE_BYTES,
  TRIANGLES,
  UPPER,
  WIDTH,
} from './layout';
import { cornerOf } from './triangle-boxes';

/** The address of a link. All the links of a tree are numbered in one sequence. */
function linkAt(nodes: usize, index: i32): usize {
  return nodes + (index >> 2) * NODE_BYTES + LINKS + (index & 3) * 4;
}

export function countLeaves(nodes: usize, nodeCount: i32): i32 {
  let count = 0;
  for (let i = 0; i < nodeCount * WIDTH; i++)
    count += i32((i32.load(linkAt(nodes, i)) & COUNT_MASK) !== 0);
  return count;
}

/** For the CPU: copies the triangles into leaves, and turns the links into addresses. */
export function gatherLeaves(
  nodes: usize,
  nodeCount: i32,
  boxes: usize,
  positions: usize,
  indices: usize,
  leaf: usize,
): void {
  for (let i = 0; i < nodeCount * WIDTH; i++) {
    const link = linkAt(nodes, i);
    const first = i32.load(link) >> COUNT_BITS;
    const count = i32.load(link) & COUNT_MASK;
    i32.store(link, i32(count === 0 ? nodes + first * NODE_BYTES : leaf + 1));
    if (count === 0) continue;
    for (let at = leaf; at < leaf + TRIANGLES; at += 16) v128.store(at, f32x4.splat(NaN));
    for (let lane = 0; lane < count; lane++) {
      const triangle = boxTriangle(boxes + (first + lane) * BOX_BYTES);
      i32.store(leaf + lane * 4, triangle, TRIANGLES);
      for (let corner = 0; corner < 3; corner++) {
        const from = cornerOf(positions, indices, triangle, corner);
        const to = leaf + corner * CORNER_BYTES + lane * 4;
        f32.store(to, f32.load(from));
        f32.store(to, f32.load(from, 4), 16);
        f32.store(to, f32.load(from, 8), 32);
      }
    }
    leaf += LEAF_BYTES;
  }
}

function least(v: v128): f32 {
  return min(min(X(v), Y(v)), min(Z(v), W(v)));
}

/**
 * For the GPU: writes each node as a `Node` of bvh.wgsl, whose child boxes are rounded outwards to
 * 8 bits, because traversal there is bound by memory reads (after Ylitie, Karras and Laine 2017,
 * "Efficient Incoherent Ray Traversal on GPUs Through Compressed Wide BVHs").
 */
export function quantizeNodes(node: usize, nodeCount: i32, out: usize): void {
  for (let i = 0; i < nodeCount; i++, node += NODE_BYTES, out += Node.BYTES) {
    const boxes = out + Node.boxes;
    let side: f64 = 0;
    for (let axis = 0; axis < 3; axis++) {
      const origin = least(v128.load(node + axis * 32));
      f32.store(boxes + axis * 4, origin, ChildBoxes.origin);
      side = max(side, -f64(least(f32x4.neg(v128.load(node + axis * 32, UPPER)))) - origin);
    }
    // 254, not 255: rounding an upper bound up must not overflow its byte.
    const cellsPerUnit = f64(254) / side;
    f32.store(boxes, f32(f64(255) / cellsPerUnit), ChildBoxes.side);
    for (let child = 0; child < WIDTH; child++) {
      // An inverted box may be entered once it is rounded, so a missing child repeats the first link.
      const link = i32.load(node + child * 4, LINKS);
      i32.store(out + child * 4, link === 0 ? i32.load(node, LINKS) : link, Node.links);
      for (let axis = 0; axis < 3; axis++) {
        const origin = f64(f32.load(boxes + axis * 4, ChildBoxes.origin));
        const lane = node + axis * 32 + child * 4;
        const lower = link === 0 ? 255 : floor((f32.load(lane) - origin) * cellsPerUnit);
        const upper = link === 0 ? 0 : ceil((f32.load(lane, UPPER) - origin) * cellsPerUnit);
        i32.store8(boxes + axis * 4 + child, i32(lower), ChildBoxes.lower);
        i32.store8(boxes + axis * 4 + child, i32(upper), ChildBoxes.upper);
      }
    }
  }
}

/** For the GPU: the triangle of each box, in leaf order. */
export function listTriangles(boxes: usize, boxCount: i32, out: usize): void {
  for (let i = 0; i < boxCount; i++) i32.store(out + i * 4, boxTriangle(boxes + i * BOX_BYTES));
}
