// Meshes that stay on the GPU. A mesh with buffers of its own is a merged set of one.
import { createBuffer, roundUp, writeBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import type { Kernel } from '../../gpu/kernel.js';
import { Resources } from '../../gpu/resources.js';
import { interleave, VERTEX_BYTES } from '../../gpu/vertex-layout.js';
import type { Geometry } from '../../scene/geometry.js';
import type { Probe } from '../profile/probe.js';
import { resplitQuads } from '../quads.js';
import { anyBuild } from '../topology/any-build.js';
import { applySplits, largestElementCount } from '../topology/load-mesh.js';
import type { TopologyModule } from '../topology/module.js';
import type {
  MergedMeshes,
  MeshAttributes,
  MeshRange,
  PrepareOptions,
  TangentMesh,
} from '../types.js';
import type { NameOf } from '../validate.js';
import { InPlacePass, type AttributeKernels } from './in-place.js';
import type { Kernels } from './kernels.js';
import { copySteps, type CopyContext } from './own-buffers.js';
import { planNormals, planTangents } from './plan.js';
import { allocate, passOf, type Step, type StepContext } from './steps.js';

const TASK = 'preparing tangents';

/** The fewest that make a multiple of 256 bytes, which every device can start a binding at. */
const VERTEX_ALIGNMENT = 16;
const INDEX_ALIGNMENT = 64;

export interface Preparation {
  kernels: Kernels;
  /** They have passed `validateLayout`. */
  geometries: readonly Geometry[];
  nameOf: NameOf;
  options: Required<PrepareOptions>;
  probe: Probe;
}

interface MeshKernels {
  tangents: AttributeKernels;
  normals?: AttributeKernels;
  copy: Kernel;
}

interface MergeContext extends StepContext {
  resources: Resources;
  module: TopologyModule;
  kernels: MeshKernels;
}

export async function prepareEach(preparation: Preparation): Promise<TangentMesh[]> {
  const alone = preparation.geometries.map((_, i) => [i]);
  return (await prepareGroups(preparation, alone)).map(({ meshes, ...buffers }) => {
    const [{ indexCount, remap }] = meshes;
    return { ...buffers, indexCount, remap };
  });
}

export async function prepareMerged(preparation: Preparation): Promise<MergedMeshes> {
  return (await prepareGroups(preparation, [[...preparation.geometries.keys()]]))[0];
}

/** Merges each group of indices into `geometries`, and computes all their tangents in one submit. */
async function prepareGroups(
  preparation: Preparation,
  groups: number[][],
): Promise<MergedMeshes[]> {
  const { kernels, geometries, options, probe } = preparation;
  const { device } = kernels;
  const [tangents, normals, copy] = await Promise.all([
    Promise.all([kernels.tangentsInPlace(options), kernels.scatter('tangents')]),
    options.recomputeNormals
      ? Promise.all([kernels.smoothNormals(), kernels.scatter('normals')])
      : undefined,
    kernels.copyAttribute(),
  ]);
  const all = new Resources();
  const context = (resources: Resources, module: TopologyModule): MergeContext => ({
    device,
    probe,
    resources,
    module,
    kernels: { tangents, normals, copy },
    createBuffer: (label, usage, size) => resources.add(createBuffer(device, label, usage, size)),
  });
  try {
    return await checked(device, TASK, () => {
      const encoder = device.createCommandEncoder({ label: TASK });
      const module = anyBuild().acquire(largestElementCount(geometries));
      const results = groups.map((group) =>
        merge(context(all.add(new Resources()), module), preparation, group),
      );
      for (const merged of results) merged.encode(encoder);
      device.queue.submit([encoder.finish()]);
      return results;
    });
  } catch (error) {
    all.destroy();
    throw error;
  }
}

function merge(
  context: MergeContext,
  { geometries, nameOf, options }: Preparation,
  group: number[],
): MergedMeshes {
  const { device, resources, module, kernels, probe } = context;
  const tangents = new InPlacePass('tangents', kernels.tangents);
  const normals = kernels.normals && new InPlacePass('normals', kernels.normals);
  let vertexCount = 0;
  let indexCount = 0;

  const planned = group.map((i) => {
    const drawn = geometries[i];
    const { geometry, restore } = resplitQuads(drawn, options.method);
    const plan = planTangents(module, geometry, nameOf(i), options.method, probe);
    const { indices, remap } = applySplits(geometry, plan.splits);
    restore?.(indices);
    const range: MeshRange = {
      baseVertex: roundUp(vertexCount, VERTEX_ALIGNMENT),
      vertexCount: remap.length,
      firstIndex: roundUp(indexCount, INDEX_ALIGNMENT),
      indexCount: indices.length,
      remap,
    };
    vertexCount = range.baseVertex + range.vertexCount;
    indexCount = range.firstIndex + range.indexCount;
    tangents.add(plan, range.baseVertex);
    if (normals) {
      // A split vertex's copies take its normal.
      const { rings, fanOfVertex } = planNormals(module, drawn);
      normals.add(
        { rings, fanOfVertex: remap.map((input) => fanOfVertex[input]) },
        range.baseVertex,
      );
    }
    return { drawn, indices, range };
  });

  const { VERTEX, INDEX, STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  const usage = STORAGE | COPY_SRC | COPY_DST;
  const vertexBuffer = allocate(context, 'vertices', VERTEX | usage, vertexCount * VERTEX_BYTES);
  const indexBuffer = allocate(context, 'indices', INDEX | usage, indexCount * 4);
  for (const { drawn, indices, range } of planned) {
    const vertices = interleave(drawn, undefined, range.remap);
    writeBuffer(device, vertexBuffer, range.baseVertex * VERTEX_BYTES, vertices);
    writeBuffer(device, indexBuffer, range.firstIndex * 4, indices);
  }
  const steps = [normals, tangents].flatMap((pass) => pass?.upload(context, vertexBuffer) ?? []);
  const copying = { device, kernel: kernels.copy, resources, vertexBuffer, vertexCount };
  return {
    vertexBuffer,
    indexBuffer,
    vertexCount,
    meshes: planned.map(({ range }) => range),
    ...passesOf(steps, copying, Boolean(normals), probe),
  };
}

/** Apart from `merge`, so that these closures do not keep its working arrays alive. */
function passesOf(steps: Step[], copying: CopyContext, writesNormals: boolean, probe: Probe) {
  return {
    ...passOf(steps, probe),
    bind(attributes: MeshAttributes) {
      const copyIn = copySteps(copying, attributes, 'in', ['position', 'normal', 'uv']);
      const copyOut = copySteps(
        copying,
        attributes,
        'out',
        writesNormals ? ['normal', 'tangent'] : ['tangent'],
      );
      return passOf([...copyIn, ...steps, ...copyOut], probe);
    },
    destroy: () => copying.resources.destroy(),
  };
}
