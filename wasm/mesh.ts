// The mesh in hand, which the stages share, and its vertices' layout.
import { List, listAt } from './memory';

/** In the order of TANGENT_METHODS in src/tangents/options.ts. */
export const enum Method {
  MikkTSpace,
  Summed,
  Averaged,
}

/** A welded vertex. The GPU reads the same 32 bytes. */
@unmanaged
export class Vertex {
  x: f32;
  y: f32;
  z: f32;
  normalX: f32;
  normalY: f32;
  normalZ: f32;
  u: f32;
  v: f32;
}

export const VERTEX_BYTES = 32;

export function vertexAt(vertices: usize, index: i32): Vertex {
  return changetype<Vertex>(vertices + <usize>index * VERTEX_BYTES);
}

export function squaredLength(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

export namespace mesh {
  export let method = Method.MikkTSpace;
  /** Whether fans are written as records for the GPU, or summed here. */
  export let isForGpu = false;
  export let inputCount = 0;
  export let triangleCount = 0;
  /** The input vertex of each corner. At address 0 if the mesh has no indices. */
  export let indices: List<i32> = listAt<i32>(0);

  export let weldedCount = 0;
  export let vertices: usize = 0;
  /** The welded vertex of each input vertex. */
  export let weldRemap: List<i32> = listAt<i32>(0);
  /** The welded vertex of each corner. */
  export let corners: List<i32> = listAt<i32>(0);

  /** For each welded vertex, COMPLEX if the fast path rejected its sum, and otherwise 0. */
  export let rejected: List<i32> = listAt<i32>(0);
  /** Each triangle's kind: see classify.ts. */
  export let kinds: List<u8> = listAt<u8>(0);
  /** A welded vertex's first fan has the vertex's number. Further fans are numbered after those. */
  export let fanCount = 0;
}

/** For MikkTSpace. False only if cpu/finish-sums.ts has shown that the vertex is simple. */
export function mayBeComplex(vertex: i32): bool {
  return !ASC_FEATURE_SIMD || mesh.rejected[vertex] != 0;
}
