// Creates a bake's buffers, and binds them to its kernels.
import structs from '../../../wgsl/bake/records.wgsl?structs';
import type { Binding } from '../../gpu/bind-groups.js';
import { roundUp } from '../../gpu/buffers.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { GpuHighMesh } from './high-mesh.js';
import type { BakeSettings } from '../options.js';
import { isWide, type TracedMap } from '../outputs/map-table.js';
import type { BakeGpu, Pass } from './bake-gpu.js';
import type { BakeKernels } from './kernels.js';
import { buildGpuBvh } from '../../mesh/bvh/bvh.js';
import { MAX_TRIANGLES } from '../cage/preflight.js';
import { TRIANGLE_WORDS, type LowMesh } from '../trace/low-mesh.js';
import { SampleList } from '../trace/sample-list.js';

/** The bytes of a texel's sum in maps.wgsl. */
const SUM_BYTES = 16;

/** The start of an empty `Misses` of list-misses.wgsl. */
export const NO_MISSES = Uint32Array.of(0, 1, 1, 0);

export interface PassesDescriptor {
  kernels: BakeKernels;
  settings: BakeSettings;
  /** From `settingsUniform`. */
  uniform: Uint8Array;
  low: LowMesh;
  high: GpuHighMesh;
  skewMask?: GPUTexture;
}

export interface MapPasses {
  name: TracedMap;
  accumulate: Pass;
  resolve: Pass;
  sums: GPUBuffer;
  texels: GPUBuffer;
  texelBytes: number;
}

/** In the order that they run. */
export interface BakePasses {
  buffers: Record<'batch' | 'samples' | 'misses' | 'firstRay', GPUBuffer>;
  /** From samples to hits. */
  hits: Pass[];
  /** Each with the groups of the parts that it shades. */
  surfaces: (Pass & { groups: Set<number> })[];
  /** For each kind of hemisphere, a pass for each chunk. */
  hemispheres: Pass[][];
  maps: MapPasses[];
}

const bound = (kernel: Kernel, ...bindings: (Binding | Binding[])[]): Pass => ({
  kernel,
  bindGroup: kernel.bind(bindings.flat()),
});

/** The low mesh's BVH, and its triangles in the order of the leaves. */
function searchTree({ searched, triangles }: LowMesh) {
  const bvh = searched && buildGpuBvh(searched, undefined, MAX_TRIANGLES.low);
  // A binding must hold one element, even if it is never read.
  if (!bvh) return { nodes: new Uint32Array(16), leaves: new Uint32Array(TRIANGLE_WORDS) };
  const leaves = new Uint32Array(bvh.triangles.length * TRIANGLE_WORDS);
  bvh.triangles.forEach((triangle, i) => {
    const from = triangle * TRIANGLE_WORDS;
    leaves.set(triangles.subarray(from, from + TRIANGLE_WORDS), i * TRIANGLE_WORDS);
  });
  return { nodes: bvh.nodes, leaves };
}

/** Call it inside `gpu.checked`. `capacity` is the most samples in a batch. */
export function createPasses(
  gpu: BakeGpu,
  descriptor: PassesDescriptor,
  capacity: number,
): BakePasses {
  const { kernels, settings, uniform, low, high, skewMask } = descriptor;
  const batch = gpu.uniform('batch', structs.Batch.size);
  const samples = gpu.storage('samples', SampleList.byteLength(capacity));
  const rays = gpu.storage('rays', capacity * structs.Ray.size);
  const surfaces = gpu.storage('surfaces', capacity * structs.Surface.size);
  const misses = gpu.storage(
    'misses',
    NO_MISSES.byteLength + 4 * roundUp(capacity, 4),
    GPUBufferUsage.INDIRECT,
  );
  const firstRay = gpu.uniform('first ray', 4);
  const head = [gpu.uniform('settings', uniform), batch];
  const arrays = { ...low, ...searchTree(low) };
  const upload = (...names: Exclude<keyof typeof arrays, 'searched'>[]) =>
    names.map((name) => gpu.storage(`low ${name}`, arrays[name]));
  const triangles = upload('triangles');
  const lowTree = upload('nodes', 'leaves');
  const frames = upload('normals', 'tangents', 'normalToObjectSpace');

  const forEachChunk = (kernel: Kernel | undefined, ...rest: Binding[]) =>
    kernel ? high.chunks.map(({ bindings }) => bound(kernel, head, bindings, rays, rest)) : [];

  function skewPass(kernel: Kernel): Pass {
    const mask = (skewMask ?? gpu.whiteTexture()).createView();
    const sampler = gpu.device.createSampler({
      minFilter: 'linear',
      magFilter: 'linear',
      mipmapFilter: 'linear',
    });
    return bound(kernel, head, samples, upload('straight'), lowTree, mask, sampler, rays);
  }

  function mapPasses({ name, accumulate, resolve }: BakeKernels['maps'][number]): MapPasses {
    const texelBytes = isWide(name, settings.bits) ? 8 : 4;
    const sums = gpu.storage(`${name} sums`, capacity * SUM_BYTES);
    const texels = gpu.storage(`${name} texels`, capacity * texelBytes);
    return {
      name,
      accumulate: bound(accumulate, head, samples, rays, surfaces, triangles, frames, sums),
      resolve: bound(resolve, head[0], sums, texels),
      sums,
      texels,
      texelBytes,
    };
  }

  return {
    buffers: { batch, samples, misses, firstRay },
    hits: [
      bound(kernels.rayGeneration, head, samples, triangles, upload('cage', 'uvs'), rays),
      ...(kernels.skew ? [skewPass(kernels.skew)] : []),
      ...forEachChunk(kernels.trace, ...lowTree),
      ...(kernels.listMisses ? [bound(kernels.listMisses, batch, rays, misses)] : []),
      ...forEachChunk(kernels.nearest, misses).map((pass) => ({ ...pass, indirect: misses })),
    ],
    surfaces: high.chunks.flatMap(({ bindings, normals, textureSets }) =>
      [...textureSets].map(([set, groups]) => ({
        ...bound(kernels.surface, head, bindings, rays, normals, surfaces, high.textureSets[set]),
        groups,
      })),
    ),
    hemispheres: kernels.hemispheres.map((kernel) => forEachChunk(kernel, surfaces, firstRay)),
    maps: kernels.maps.map(mapPasses),
  };
}
