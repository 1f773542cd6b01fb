import type { Geometry } from '../scene/geometry.js';

/**
 * - `mikktspace`: what glTF, Blender and the game engines assume.
 * - `summed`: adds the triangles' raw tangents, as three.js's `computeTangents` does.
 * - `averaged`: adds the triangles' unit tangents.
 */
export type TangentMethod = 'mikktspace' | 'summed' | 'averaged';

/**
 * Where `generate` computes. The two give the same indices, remap and w.
 * - `cpu`: WebAssembly SIMD, on the calling thread.
 * - `gpu`: the compute pass, with an upload and a readback.
 * - `auto`: whichever suits the mesh and the adapter.
 */
export type TangentEngine = 'auto' | 'gpu' | 'cpu';

export interface TangentOptions {
  /** Default `'mikktspace'`. */
  method?: TangentMethod;
  /** Where UV (0, 0) lies in the image. Default `'top-left'`, as in glTF and WebGPU. */
  uvOrigin?: 'top-left' | 'bottom-left';
  /** Default `'auto'`. `prepare` always uses the compute pass. */
  engine?: TangentEngine;
}

export interface PrepareOptions extends TangentOptions {
  /**
   * Makes `encode` recompute smooth normals before the tangents. Vertices that start with the same
   * position and normal keep sharing one, so UV seams do not crack and hard edges stay hard.
   */
  recomputeNormals?: boolean;
}

/** Output vertices are the input's, in order, then copies of those that had to split. */
export interface TangentResult {
  /** xyzw for each output vertex. The bitangent is `w * cross(normal, xyz)`. */
  tangents: Float32Array<ArrayBuffer>;
  /** The output vertex of each corner, in the input's order. */
  indices: Uint32Array<ArrayBuffer>;
  /** The input vertex of each output vertex. */
  remap: Uint32Array<ArrayBuffer>;
}

/** Float32 values in a STORAGE buffer, one for each output vertex. Bytes, in multiples of 4. */
export interface BufferAttribute {
  buffer: GPUBuffer;
  /** Default 0. */
  offset?: number;
  /** Default: tightly packed. */
  stride?: number;
}

export interface MeshAttributes {
  position: BufferAttribute;
  normal: BufferAttribute;
  uv: BufferAttribute;
  tangent: BufferAttribute;
}

export interface TangentPass {
  /** Records the compute work. It allocates no buffers, submits nothing and reads nothing back. */
  encode(encoder: GPUCommandEncoder): void;
}

/** A mesh on the GPU. Its tangents are ready to draw; `encode` recomputes them in place. */
export interface TangentMesh extends TangentPass {
  /** Interleaved as `vertexBufferLayout` says. Usage: VERTEX, STORAGE, COPY_SRC, COPY_DST. */
  readonly vertexBuffer: GPUBuffer;
  /** `uint32` indices. Usage: INDEX, STORAGE, COPY_SRC, COPY_DST. */
  readonly indexBuffer: GPUBuffer;
  readonly vertexCount: number;
  readonly indexCount: number;
  /** The input vertex of each output vertex. */
  readonly remap: Uint32Array<ArrayBuffer>;
  /** The same work on the caller's own buffers. The pass lives as long as the mesh. */
  bind(attributes: MeshAttributes): TangentPass;
  destroy(): void;
}

/** Where one mesh lies in a `MergedMeshes`. It starts on a multiple of 256 bytes in both buffers. */
export interface MeshRange extends Pick<TangentMesh, 'vertexCount' | 'indexCount' | 'remap'> {
  /** Its first vertex. Its indices count from here, as `drawIndexed` expects. */
  readonly baseVertex: number;
  readonly firstIndex: number;
}

/** Meshes in one vertex buffer and one index buffer. `encode` recomputes them all in one pass. */
export interface MergedMeshes extends Omit<TangentMesh, 'vertexCount' | 'indexCount' | 'remap'> {
  /** The vertices in `vertexBuffer`, with the unused ones that align each mesh. */
  readonly vertexCount: number;
  /** One for each geometry, in order. */
  readonly meshes: readonly MeshRange[];
}

export interface TangentGenerator {
  /** Arrays in, arrays out. The input is never modified. */
  generate(geometry: Geometry, options?: TangentOptions): Promise<TangentResult>;
  /** `generate` for many meshes, with the round trips of one. */
  generateBatch(
    geometries: readonly Geometry[],
    options?: TangentOptions,
  ): Promise<TangentResult[]>;
  /** Puts a mesh on the GPU, with its tangents. */
  prepare(geometry: Geometry, options?: PrepareOptions): Promise<TangentMesh>;
  /** `prepare` for many meshes, with the round trips of one. */
  prepareBatch(geometries: readonly Geometry[], options?: PrepareOptions): Promise<TangentMesh[]>;
}

/** What `createTangentGenerator` returns. */
export interface GpuTangentGenerator extends TangentGenerator {
  /**
   * Puts many meshes in shared buffers, so that `encode` records the same few dispatches however
   * many there are. Each gets the tangents that it would get alone.
   *
   * @example
   * const merged = await generator.prepareMerged(geometries);
   * merged.encode(encoder);
   * for (const { indexCount, firstIndex, baseVertex } of merged.meshes)
   *   pass.drawIndexed(indexCount, 1, firstIndex, baseVertex);
   */
  prepareMerged(geometries: readonly Geometry[], options?: PrepareOptions): Promise<MergedMeshes>;
}

/** A generator that needs no device. It can be passed wherever a generator is taken. */
export interface CpuTangentGenerator extends Pick<TangentGenerator, 'generate' | 'generateBatch'> {
  /** `generate`, without the promise. */
  generateSync(geometry: Geometry, options?: TangentOptions): TangentResult;
  generateBatchSync(geometries: readonly Geometry[], options?: TangentOptions): TangentResult[];
}
