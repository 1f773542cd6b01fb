// The baker's CPU engine: it puts both meshes in the memory of wasm/bake/, and hands that to a tracer.
import { buildBvh, storeMesh } from '../../mesh/bvh/bvh.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { createSlot } from '../../scene/scene.js';
import { cpuTangents } from '../../trace/tangents.js';
import { TextureStore } from '../../trace/textures.js';
import { storeScene } from '../../trace/traced-scene.js';
import { readsSlot } from '../trace/baked-slots.js';
import type { BakeEngine, TraceJob } from '../trace/engine.js';
import { CpuTracer } from './tracer.js';

/** A map of this many texels takes long enough to start the threads for, while the BVH is built. */
const MIN_THREADED_TEXELS = 2 ** 16;

function bindHighMesh(workspace: Workspace, textures: TextureStore, job: TraceJob): void {
  const { plan, instances, features, settings, emissiveStrength } = job;
  const { needs } = features;
  const { address, warnings } = storeScene(
    workspace,
    { name: plan.high.name, instances },
    {
      space: plan.space,
      attributes: features.attributes,
      curvature: needs.has('curvature'),
      groups: plan.groupOfHighPart,
      idByObject: features.idBy === 'object',
      emissiveStrength,
      textures,
      readsSlot: (slot, material) => readsSlot(slot, material, settings),
    },
  );
  plan.warnings.push(...warnings);
  workspace.bind({
    highScene: address,
    hasGroups: features.groups,
    hasCutOuts: features.cutOuts,
    hasGlass: instances.some(({ primitive }) => primitive.material.transmission),
    needsGeometry: needs.has('geometry'),
    needsMaterials: needs.has('materials'),
    needsCurvature: needs.has('curvature'),
    needsOcclusion: needs.has('occlusion'),
    idFromVertexColor: needs.has('id') && features.idBy === 'vertex-color',
  });
}

function bindLowMesh(workspace: Workspace, textures: TextureStore, job: TraceJob): void {
  const { low, uniform, features, settings } = job;
  const clamped = { wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' } as const;
  const { skewMask } = settings;
  workspace.bind({
    settings: workspace.upload(uniform),
    isLocal: features.isLocal,
    lowTriangles: workspace.upload(low.triangles),
    lowCage: workspace.upload(low.cage),
    lowStraight: low.straight.length && workspace.upload(low.straight),
    lowUvs: workspace.upload(low.uvs),
    lowNormals: workspace.upload(low.normals),
    lowTangents: workspace.upload(low.tangents),
    normalToObjectSpace: workspace.upload(low.normalToObjectSpace),
    lowRoot: low.searched ? buildBvh(workspace, storeMesh(workspace, low.searched)) : 0,
    skewMask: skewMask ? textures.add(createSlot(skewMask, clamped), 'data') : 0,
  });
}

/** A workspace that outlives the bake, and already holds the high mesh's images. */
export interface SharedWorkspace {
  workspace: Workspace;
  textures: TextureStore;
}

export const createCpuEngine = (shared?: SharedWorkspace): BakeEngine => ({
  tangents: Promise.resolve(cpuTangents),
  createTracer(job) {
    const { settings, resources } = job;
    const workspace = shared?.workspace ?? resources.add(new Workspace());
    const { top } = workspace;
    resources.add({ destroy: () => void (workspace.top = top) });
    if (settings.width * settings.height >= MIN_THREADED_TEXELS) workspace.startThreads();
    const textures = new TextureStore(workspace, shared?.textures);
    bindHighMesh(workspace, textures, job);
    bindLowMesh(workspace, textures, job);
    job.checkpoint(1);
    return new CpuTracer(workspace, settings, job.features);
  },
});
