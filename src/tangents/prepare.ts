// Meshes that stay on the GPU.
import { createBuffer, maxBindingBytes } from '../gpu/buffers.js';
import { checked } from '../gpu/errors.js';
import type { Kernel } from '../gpu/kernel.js';
import { Resources } from '../gpu/resources.js';
import { fanCount, moveFansToVertices } from '../mesh/fans.js';
import type { Geometry } from '../mesh/geometry.js';
import { interleave } from '../mesh/vertex-layout.js';
import type { Kernels } from './kernels.js';
import { copySteps } from './own-buffers.js';
import { planNormals, planTangents, type Plan } from './plan.js';
import type { Probe } from './probe.js';
import { passOf, type Step } from './steps.js';
import type { PrepareOptions, TangentMesh } from './types.js';

const TASK = 'preparing tangents';

/** Computes an attribute at each fan's centre, then shares it with the fan's other vertices. */
type FanKernels = [compute: Kernel, share: Kernel];

interface MeshKernels {
  tangents: FanKernels;
  normals?: FanKernels;
  copy: Kernel;
}

export async function prepare(
  kernels: Kernels,
  geometries: readonly Geometry[],
  options: Required<PrepareOptions>,
  probe: Probe,
): Promise<TangentMesh[]> {
  const { device } = kernels;
  const [tangents, normals, copy] = await Promise.all([
    Promise.all([kernels.tangentsInPlace(options), kernels.share('tangents')]),
    options.recomputeNormals
      ? Promise.all([kernels.smoothNormals(), kernels.share('normals')])
      : undefined,
    kernels.copyAttribute(),
  ]);
  const all = new Resources();
  try {
    return await checked(device, TASK, () => {
      const encoder = device.createCommandEncoder({ label: TASK });
      const meshes = geometries.map((geometry) => {
        const resources = all.add(new Resources());
        const mesh = createMesh(
          { device, resources, probe },
          { tangents, normals, copy },
          geometry,
          options,
        );
        mesh.encode(encoder);
        return mesh;
      });
      device.queue.submit([encoder.finish()]);
      return meshes;
    });
  } catch (error) {
    all.destroy();
    throw error;
  }
}

interface MeshContext {
  device: GPUDevice;
  resources: Resources;
  probe: Probe;
}

function createMesh(
  context: MeshContext,
  kernels: MeshKernels,
  geometry: Geometry,
  options: Required<PrepareOptions>,
): TangentMesh {
  const { device, resources, probe } = context;
  const { VERTEX, INDEX, COPY_SRC } = GPUBufferUsage;
  const plan = planTangents(geometry, options.method, probe);
  const { indices, remap } = plan;
  const vertexCount = remap.length;

  const vertexBuffer = upload(
    context,
    'vertices',
    interleave(geometry, undefined, remap),
    VERTEX | COPY_SRC,
  );
  const indexBuffer = upload(context, 'indices', indices, INDEX | COPY_SRC);

  const steps = fanSteps(context, kernels.tangents, vertexBuffer, plan);
  if (kernels.normals) {
    // A split vertex's copies take its normal.
    const normalPlan = planNormals(geometry);
    const fanOfVertex = Int32Array.from(remap, (input) => normalPlan.fanOfVertex[input]);
    steps.unshift(
      ...fanSteps(context, kernels.normals, vertexBuffer, { ...normalPlan, fanOfVertex }),
    );
  }

  const copying = { device, kernel: kernels.copy, resources, vertexBuffer, vertexCount };
  return {
    vertexBuffer,
    indexBuffer,
    vertexCount,
    indexCount: indices.length,
    remap,
    ...passOf(steps, probe),
    bind(attributes) {
      const copyIn = copySteps(copying, attributes, 'in', ['position', 'normal', 'uv']);
      const copyOut = copySteps(
        copying,
        attributes,
        'out',
        kernels.normals ? ['normal', 'tangent'] : ['tangent'],
      );
      return passOf([...copyIn, ...steps, ...copyOut], probe);
    },
    destroy: () => resources.destroy(),
  };
}

function fanSteps(
  context: MeshContext,
  [compute, share]: FanKernels,
  vertexBuffer: GPUBuffer,
  plan: Plan,
): Step[] {
  const { fans, fanOfVertex, welding } = plan;
  if (fanCount(fans) === 0) return [];
  const shares = moveFansToVertices(fans, fanOfVertex, welding);
  const inputs = [
    upload(context, 'fan headers', fans.headers),
    upload(context, 'fan rings', fans.rings),
  ];
  const steps = [
    { kernel: compute, bindGroup: compute.bind([vertexBuffer, ...inputs]), count: fanCount(fans) },
  ];
  if (shares.length > 0) {
    const binding = { buffer: upload(context, 'fan shares', shares), size: shares.byteLength };
    steps.push({
      kernel: share,
      bindGroup: share.bind([vertexBuffer, binding]),
      count: shares.length / 2,
    });
  }
  return steps;
}

function upload(
  { device, resources, probe }: MeshContext,
  label: string,
  data: ArrayBufferView,
  usage = 0,
): GPUBuffer {
  if (data.byteLength > maxBindingBytes(device)) {
    throw new RangeError(
      `the mesh's ${label} take ${data.byteLength} bytes, but the device binds at most ${maxBindingBytes(device)}. ` +
        'Request a larger maxStorageBufferBindingSize and maxBufferSize, or use generate, which has no such limit.',
    );
  }
  return probe.buffer(
    resources.add(createBuffer(device, label, usage | GPUBufferUsage.STORAGE, data)),
  );
}
