// Uploads the high mesh: its chunks of geometry, its parts and its textures.
import structs from '../../../wgsl/bake/high/records.wgsl?structs';
import type { Binding } from '../../gpu/bind-groups.js';
import { packStruct } from '../../gpu/structs.js';
import type { Instance } from '../../scene/scene.js';
import type { BakePlan } from '../cage/plan.js';
import type { BakeGpu } from './bake-gpu.js';
import type { Features } from '../trace/features.js';
import { createAlphaAtlas } from './alpha-atlas.js';
import { buildGpuBvh } from '../../mesh/bvh/bvh.js';
import { chunksOf, type Chunk } from '../../trace/geometry.js';
import { alphaCutoffOf, packParts } from '../../trace/parts.js';
import { uploadTextureSets } from './textures.js';

export interface GpuChunk {
  /** Those of chunk.wgsl, from `chunk` to `alphaAtlas`. */
  bindings: Binding[];
  normals: GPUBuffer;
  /** The texture sets that its parts use, each with the groups of those parts. */
  textureSets: Map<number, Set<number>>;
}

export interface GpuHighMesh {
  chunks: GpuChunk[];
  /** For each texture set, the bindings of surface.wgsl from `textureSet` on. */
  textureSets: Binding[][];
}

export interface HighMeshDescriptor {
  plan: BakePlan;
  /** Those of the plan's high mesh, with tangents where they have normal maps. */
  instances: Instance[];
  features: Features;
  emissiveStrength: number;
  /** Called after each chunk. It may throw, to stop the bake. */
  checkpoint: (fraction: number) => void;
}

/** With these, a chunk's nodes and its `Attributes` each fit a binding of 128 MiB. */
const CHUNK_LIMITS = { triangles: 3_000_000, vertices: 2_700_000 };

/** The `nodes` and `triangles` of chunk.wgsl. Undefined if no triangle has any area. */
function treeOf({ positions, indices, partOfTriangle }: Chunk) {
  const bvh = buildGpuBvh(positions, indices);
  if (!bvh) return undefined;
  const triangles = new Uint32Array(bvh.triangles.length * 4);
  for (let i = 0; i < bvh.triangles.length; i++) {
    const triangle = bvh.triangles[i];
    for (let k = 0; k < 3; k++) triangles[i * 4 + k] = indices[triangle * 3 + k];
    triangles[i * 4 + 3] = partOfTriangle[triangle];
  }
  return { nodes: bvh.nodes, triangles };
}

export async function uploadHighMesh(
  gpu: BakeGpu,
  { plan, instances, features, emissiveStrength, checkpoint }: HighMeshDescriptor,
): Promise<GpuHighMesh> {
  const materials = instances.map(({ primitive }) => primitive.material);
  const { bindings, setOf } = await uploadTextureSets(gpu, materials, features.slots);
  const cutOuts = materials.flatMap((material) =>
    alphaCutoffOf(material) > 0 ? (material.diffuseMap?.image ?? []) : [],
  );
  const atlas = createAlphaAtlas([...new Set(cutOuts)]);
  const parts = packParts(instances, {
    groups: plan.groupOfHighPart,
    textureSets: setOf,
    alphaImages: atlas.images,
    idByObject: features.idBy === 'object',
    emissiveStrength,
  });
  const shared = await gpu.checked(() => [
    gpu.storage('high parts', parts),
    gpu.texture('alpha atlas', atlas).createView(),
  ]);

  const uploaded: GpuChunk[] = [];
  const options = {
    space: plan.space,
    attributes: features.attributes,
    curvature: features.needs.has('curvature'),
  };
  for (const chunk of chunksOf(instances, options, CHUNK_LIMITS)) {
    const tree = treeOf(chunk);
    if (!tree) continue;
    const arrays = { ...chunk, ...tree };
    const textureSets = new Map<number, Set<number>>();
    for (const part of chunk.parts) {
      const groups = textureSets.get(setOf[part]) ?? new Set();
      textureSets.set(setOf[part], groups.add(plan.groupOfHighPart[part]));
    }
    const [normals, ...geometry] = await gpu.checked(() =>
      (['normals', 'nodes', 'triangles', 'positions', 'attributes'] as const).map((name) =>
        gpu.storage(`high ${name}`, arrays[name]),
      ),
    );
    uploaded.push({ bindings: [...geometry, ...shared], normals, textureSets });
    checkpoint(1 - 1 / (uploaded.length + 1));
  }

  return gpu.checked(() => ({
    chunks: uploaded.map((chunk, index) => {
      const header = packStruct(structs.Chunk, { index, isLast: index === uploaded.length - 1 });
      return { ...chunk, bindings: [gpu.uniform('chunk', header), ...chunk.bindings] };
    }),
    textureSets: bindings.map((set, i) => [gpu.uniform('texture set', Uint32Array.of(i)), ...set]),
  }));
}
