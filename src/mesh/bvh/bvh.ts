// A 4-wide BVH whose child boxes are quantised to 8 bits, because traversal is bound by memory
// reads (after Ylitie, Karras and Laine 2017, "Efficient Incoherent Ray Traversal on GPUs Through
// Compressed Wide BVHs"). wasm/bvh/ builds it, in WebAssembly SIMD.
import hex from 'wasm:bvh-binary';
import instantiateScript from 'wasm:bvh-script';
import structs from '../../../wgsl/bake/bvh/bvh.wgsl?structs';
import { wordOffset } from '../../gpu/structs.js';
import { lazy } from '../../scene/cache.js';
import { compileWasm } from '../../scene/compile-wasm.js';
import { sequence } from '../../scene/geometry.js';

/** The root is node 0. */
export interface Bvh {
  /** Three views of the same array of nodes. */
  floats: Float32Array;
  words: Uint32Array;
  bytes: Uint8Array;
  /** Triangle indices, in leaf order. */
  triangles: Uint32Array;
}

export const WIDTH = 4;

const boxesOffset = (field: string) =>
  wordOffset(structs.Node, 'boxes') + wordOffset(structs.ChildBoxes, field);

/** The word offsets and size of `Node` in bvh.wgsl, which describes the fields. */
export const NODE = {
  origin: boxesOffset('origin'),
  side: boxesOffset('side'),
  lower: boxesOffset('lower'),
  upper: boxesOffset('upper'),
  links: wordOffset(structs.Node, 'links'),
  words: structs.Node.size / 4,
} as const;

/** The low bits of a link that hold its triangle count, as in bvh.wgsl. */
export const COUNT_BITS = 3;

/** With at most one node per three boxes, this fits WebGPU's default storage binding of 128 MiB. */
const MAX_BOXES = 2 ** 22;

type Global = { value: number };

/** wasm/bvh/index.ts documents these. */
interface Builder extends Record<
  'positions' | 'indices' | 'nodes' | 'leafTriangles' | 'nodeCount',
  Global
> {
  memory: { buffer: ArrayBuffer };
  reserve(vertexCount: number, triangleCount: number): void;
  build(triangleCount: number, maxBoxes: number): number;
}

/** Makes a builder. It is JavaScript where WebAssembly SIMD is not allowed, as by a page's policy. */
const builderFactory = lazy((): (() => WebAssembly.Exports) => {
  try {
    return compileWasm(hex);
  } catch {
    return () => instantiateScript({});
  }
});

/** Small meshes share a builder. Its memory cannot shrink, so a larger one gets its own. */
const MAX_SHARED_LENGTH = 2 ** 16;
const sharedBuilder = lazy(() => builderFactory()());

/**
 * Undefined if no triangle has any area.
 *
 * @param indices By default, every three positions are a triangle.
 * @param maxBoxes Limits the length of `Bvh.triangles`, unless there are more triangles than that.
 */
export function buildBvh(
  positions: Float32Array,
  indices: Uint32Array = sequence(positions.length / 3),
  maxBoxes = MAX_BOXES,
): Bvh | undefined {
  const isSmall = Math.max(positions.length, indices.length) <= MAX_SHARED_LENGTH;
  return buildWith(isSmall ? sharedBuilder() : builderFactory()(), positions, indices, maxBoxes);
}

/** `buildBvh` on the exports of either build of wasm/bvh/. */
export function buildWith(
  exports: WebAssembly.Exports,
  positions: Float32Array,
  indices: Uint32Array,
  maxBoxes: number,
): Bvh | undefined {
  const builder = exports as unknown as Builder;
  builder.reserve(positions.length / 3, indices.length / 3);
  new Float32Array(builder.memory.buffer, builder.positions.value).set(positions);
  new Uint32Array(builder.memory.buffer, builder.indices.value).set(indices);
  const leafCount = builder.build(indices.length / 3, maxBoxes);
  if (leafCount === 0) return undefined;

  const copy = ({ value }: Global, length: number) =>
    new Uint32Array(builder.memory.buffer, value, length).slice();
  const words = copy(builder.nodes, builder.nodeCount.value * NODE.words);
  const triangles = copy(builder.leafTriangles, leafCount);
  return {
    words,
    floats: new Float32Array(words.buffer),
    bytes: new Uint8Array(words.buffer),
    triangles,
  };
}
