// A linear BVH (Lauterbach et al. 2009). A bake uses its tree once, for rays that are short, so a
// tree that is quick to build beats one that is a little quicker to walk.
import { MortonOrder } from './morton.js';
import { boxTriangles } from './triangle-boxes.js';

/**
 * A node is two children of eight words each: the box's least corner, a link, its greatest corner
 * and a count. With a count of zero, the link is a node. Otherwise the child is a leaf, which holds
 * that many of `triangles`, from the link on. The root is node 0.
 */
export interface Bvh {
  /** The nodes' words, read as floats and as integers. */
  bounds: Float32Array;
  links: Uint32Array;
  triangles: Uint32Array;
}

export const CHILD = { words: 8, min: 0, link: 3, max: 4, count: 7 } as const;
export const NODE_WORDS = 2 * CHILD.words;

/** No path is longer, so a stack of this size never overflows. */
export const MAX_DEPTH = 40;

/** The most boxes whose nodes surely fit in WebGPU's default storage binding of 128 MiB. */
export const MAX_BOXES = 2 ** 27 / (NODE_WORDS * 4);

const MAX_LEAF = 4;

/**
 * Undefined if no triangle has any area.
 *
 * @param positions Nine floats a triangle.
 */
export function buildBvh(positions: Float32Array): Bvh | undefined {
  const { boxes, triangles } = boxTriangles(positions, MAX_BOXES);
  if (triangles.length === 0) return undefined;
  const curve = new MortonOrder(boxes);
  const bounds = new Float32Array(triangles.length * NODE_WORDS);
  const links = new Uint32Array(bounds.buffer);
  let nodeCount = 0;

  function addNode(start: number, end: number, depth: number): number {
    const node = nodeCount++;
    const levelsIfHalved = 32 - Math.clz32(end - start);
    const middle =
      depth + levelsIfHalved < MAX_DEPTH ? curve.split(start, end) : (start + end) >>> 1;
    // A lone triangle becomes both children of the root.
    setChild(node * NODE_WORDS, start, Math.max(middle, start + 1), depth + 1);
    setChild(node * NODE_WORDS + CHILD.words, middle, end, depth + 1);
    return node;
  }

  function setChild(child: number, start: number, end: number, depth: number): void {
    if (end - start <= MAX_LEAF) return setLeaf(child, start, end);
    const node = addNode(start, end, depth);
    links[child + CHILD.link] = node;
    for (let axis = 0, left = node * NODE_WORDS; axis < 3; axis++, left++) {
      const right = left + CHILD.words;
      bounds[child + CHILD.min + axis] = Math.min(
        bounds[left + CHILD.min],
        bounds[right + CHILD.min],
      );
      bounds[child + CHILD.max + axis] = Math.max(
        bounds[left + CHILD.max],
        bounds[right + CHILD.max],
      );
    }
  }

  function setLeaf(child: number, start: number, end: number): void {
    links[child + CHILD.link] = start;
    links[child + CHILD.count] = end - start;
    for (let axis = 0; axis < 3; axis++) {
      let min = Infinity;
      let max = -Infinity;
      for (let i = start; i < end; i++) {
        min = Math.min(min, boxes[curve.order[i] * 6 + axis]);
        max = Math.max(max, boxes[curve.order[i] * 6 + 3 + axis]);
      }
      bounds[child + CHILD.min + axis] = min;
      bounds[child + CHILD.max + axis] = max;
    }
  }

  addNode(0, triangles.length, 0);
  const { order } = curve;
  for (let i = 0; i < order.length; i++) order[i] = triangles[order[i]];
  const used = nodeCount * NODE_WORDS;
  return { bounds: bounds.subarray(0, used), links: links.subarray(0, used), triangles: order };
}
