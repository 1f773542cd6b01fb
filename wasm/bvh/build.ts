// Builds the nodes from the top down, by the binned surface area heuristic (Wald 2007, "On fast
// Construction of SAH-based Bounding Volume Hierarchies"). It sorts the boxes into leaf order.
import { scratch } from '../trace/memory';
import { add, dot, mul, splat, sub, X, Y, yzx, Z } from '../trace/vector';
import {
  BOX_BYTES,
  COUNT_BITS,
  emptyBox,
  growBox,
  LINKS,
  MAX_DEPTH,
  NODE_BYTES,
  sidesOf,
  UPPER,
  WIDTH,
} from './layout';

// A range of boxes: the box around them, the box around twice their centres, and its two ends.
const CENTERS: usize = 32;
const START: usize = 64;
const END: usize = 68;
const RANGE_BYTES: usize = 80;

// A bin: the box around its boxes, their number, and the cost of all those from it on.
const COUNT: usize = 32;
const COST_ABOVE: usize = 36;
const BIN_BYTES: usize = 48;
const MAX_BINS: i32 = 16;
const AXIS_BYTES: usize = BIN_BYTES * MAX_BINS;

let boxes: usize = 0;
let nodes: usize = 0;
let nodeCount: i32 = 0;

function boxAt(index: i32): usize {
  return boxes + index * BOX_BYTES;
}

function sizeOf(range: usize): i32 {
  return i32.load(range, END) - i32.load(range, START);
}

function halfArea(sides: v128): f32 {
  return dot(sides, yzx(sides));
}

/** A leaf costs the same however full it is. */
function costOf(lower: v128, upper: v128, count: i32): f32 {
  return count === 0 ? Infinity : halfArea(sub(upper, lower)) * f32((count + 3) >> 2);
}

function setRange(range: usize, start: i32, end: i32): void {
  let lower = splat(Infinity);
  let upper = splat(-Infinity);
  let lowestCenter = lower;
  let highestCenter = upper;
  for (let box = boxAt(start), last = boxAt(end); box < last; box += BOX_BYTES) {
    const center = add(v128.load(box), v128.load(box, UPPER));
    lower = f32x4.pmin(lower, v128.load(box));
    upper = f32x4.pmax(upper, v128.load(box, UPPER));
    lowestCenter = f32x4.pmin(lowestCenter, center);
    highestCenter = f32x4.pmax(highestCenter, center);
  }
  v128.store(range, lower);
  v128.store(range, upper, UPPER);
  v128.store(range + CENTERS, lowestCenter);
  v128.store(range + CENTERS, highestCenter, UPPER);
  i32.store(range, start, START);
  i32.store(range, end, END);
}

function addToBin(axis: i32, place: f32, lower: v128, upper: v128): void {
  const bin = scratch + axis * AXIS_BYTES + (i32(place) & (MAX_BINS - 1)) * BIN_BYTES;
  growBox(bin, lower, upper);
  i32.store(bin, i32.load(bin, COUNT) + 1, COUNT);
}

/** The cheapest split between two bins, as its axis plus four times the bin above it; or 0. */
function cheapestSplit(binCount: i32): i32 {
  let best = 0;
  let leastCost: f32 = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const bins = scratch + axis * AXIS_BYTES;
    let lower = splat(Infinity);
    let upper = splat(-Infinity);
    for (let i = binCount - 1, count = 0; i > 0; i--) {
      const bin = bins + i * BIN_BYTES;
      lower = f32x4.pmin(lower, v128.load(bin));
      upper = f32x4.pmax(upper, v128.load(bin, UPPER));
      count += i32.load(bin, COUNT);
      f32.store(bin, costOf(lower, upper, count), COST_ABOVE);
    }
    lower = splat(Infinity);
    upper = splat(-Infinity);
    for (let i = 1, count = 0; i < binCount; i++) {
      const bin = bins + (i - 1) * BIN_BYTES;
      lower = f32x4.pmin(lower, v128.load(bin));
      upper = f32x4.pmax(upper, v128.load(bin, UPPER));
      count += i32.load(bin, COUNT);
      const cost = costOf(lower, upper, count) + f32.load(bin + BIN_BYTES, COST_ABOVE);
      if (cost < leastCost) {
        leastCost = cost;
        best = axis + i * 4;
      }
    }
  }
  return best;
}

/** Reorders a range into two parts, and returns where the second starts. */
function partition(range: usize): i32 {
  const start = i32.load(range, START);
  const end = i32.load(range, END);
  const binCount = min(4 + ((end - start) >> 2), MAX_BINS);
  const origin = v128.load(range + CENTERS);
  const extent = f32x4.pmax(sidesOf(range + CENTERS), splat(1e-30));
  const binsPerUnit = f32x4.div(splat(f32(binCount) - 0.01), extent);
  for (let axis = 0; axis < 3; axis++) {
    for (let i = 0, bin = scratch + axis * AXIS_BYTES; i < binCount; i++, bin += BIN_BYTES) {
      emptyBox(bin);
      i32.store(bin, 0, COUNT);
    }
  }
  const last = boxAt(end);
  for (let box = boxAt(start); box < last; box += BOX_BYTES) {
    const lower = v128.load(box);
    const upper = v128.load(box, UPPER);
    const place = mul(sub(add(lower, upper), origin), binsPerUnit);
    addToBin(0, X(place), lower, upper);
    addToBin(1, Y(place), lower, upper);
    addToBin(2, Z(place), lower, upper);
  }

  const split = cheapestSplit(binCount);
  if (split === 0) return (start + end) >> 1;
  const border = splat(f32(split >> 2));
  let middle = start;
  // Every box is swapped, since a branch here would be mispredicted half the time.
  for (let box = boxAt(start); box < last; box += BOX_BYTES) {
    const lower = v128.load(box);
    const upper = v128.load(box, UPPER);
    const other = boxAt(middle);
    v128.store(box, v128.load(other));
    v128.store(box, v128.load(other, UPPER), UPPER);
    v128.store(other, lower);
    v128.store(other, upper, UPPER);
    const place = mul(sub(add(lower, upper), origin), binsPerUnit);
    middle += (i32x4.bitmask(f32x4.lt(place, border)) >> (split & 3)) & 1;
  }
  return middle;
}

/**
 * Splits the largest of a node's children until it has four or all are leaves, and returns their
 * number. Near the depth limit it halves the longest range, which bounds the remaining depth.
 */
function splitChildren(children: usize, depth: i32): i32 {
  const levelsIfBalanced = (32 - clz(sizeOf(children))) >> 1;
  const mustBalance = depth + levelsIfBalanced >= MAX_DEPTH - 1;
  for (let count = 1; count < WIDTH; count++) {
    const next = children + count * RANGE_BYTES;
    let largest: usize = 0;
    let most: f32 = -1;
    for (let range = children; range < next; range += RANGE_BYTES) {
      const size = mustBalance ? f32(sizeOf(range)) : halfArea(sidesOf(range));
      if (sizeOf(range) <= WIDTH || size <= most) continue;
      largest = range;
      most = size;
    }
    if (largest === 0) return count;
    const start = i32.load(largest, START);
    const end = i32.load(largest, END);
    const middle = mustBalance ? (start + end) >> 1 : partition(largest);
    setRange(largest, start, middle);
    setRange(next, middle, end);
  }
  return WIDTH;
}

/** The ranges of the children of the node that is being built at a depth. They follow the bins. */
function childrenAt(depth: i32): usize {
  return scratch + AXIS_BYTES * 3 + depth * WIDTH * RANGE_BYTES;
}

/** Builds the subtree of the first range at `depth`, and returns its link. */
function addNode(depth: i32): i32 {
  const index = nodeCount++;
  const children = childrenAt(depth);
  const count = splitChildren(children, depth);
  for (let child = 0; child < WIDTH; child++) {
    const range = children + child * RANGE_BYTES;
    const lane = nodes + index * NODE_BYTES + child * 4;
    if (child >= count) emptyBox(range);
    for (let axis = 0; axis < 3; axis++) {
      f32.store(lane + axis * 32, f32.load(range + axis * 4));
      f32.store(lane + axis * 32, f32.load(range + axis * 4, UPPER), UPPER);
    }
    let link = 0;
    if (child < count && sizeOf(range) <= WIDTH) {
      link = (i32.load(range, START) << COUNT_BITS) | sizeOf(range);
    } else if (child < count) {
      for (let at: usize = 0; at < RANGE_BYTES; at += 16)
        v128.store(childrenAt(depth + 1) + at, v128.load(range + at));
      link = addNode(depth + 1);
    }
    i32.store(lane, link, LINKS);
  }
  return index << COUNT_BITS;
}

/**
 * Returns the number of nodes, which is at most one more than a third of the boxes. The root comes
 * first, and a child that a node lacks has the link 0.
 */
export function buildNodes(firstBox: usize, boxCount: i32, firstNode: usize): i32 {
  boxes = firstBox;
  nodes = firstNode;
  nodeCount = 0;
  setRange(childrenAt(0), 0, boxCount);
  addNode(0);
  return nodeCount;
}
