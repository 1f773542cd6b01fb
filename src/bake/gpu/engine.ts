// The baker's GPU engine: it compiles the shaders, uploads both meshes, and hands them to a tracer.
import { awaitLater } from '../../gpu/errors.js';
import { createMapUploader } from '../../gpu/textures/textures.js';
import { createTangentGenerator } from '../../tangents/generator.js';
import type { BakeSettings } from '../options.js';
import type { BakeEngine } from '../trace/engine.js';
import type { Features } from '../trace/features.js';
import { BakeGpu } from './bake-gpu.js';
import { uploadHighMesh } from './high-mesh.js';
import { createBakeKernels } from './kernels.js';
import { GpuTracer } from './tracer.js';

export async function createGpuEngine(
  device: GPUDevice,
  features: Features,
  settings: BakeSettings,
): Promise<BakeEngine> {
  // Pipelines compile while the CPU plans the bake. Waiting on the queue flushes the browser's
  // command buffer, so that compilation starts now.
  const compiling = awaitLater(
    Promise.all([createTangentGenerator(device), createBakeKernels(device, features, settings)]),
  );
  await device.queue.onSubmittedWorkDone();
  return {
    tangents: awaitLater(compiling.then(([generator]) => generator)),
    async createTracer(job) {
      const [, kernels] = await compiling;
      const gpu = new BakeGpu(device, job.resources);
      const high = await uploadHighMesh(gpu, job);
      const skewMask =
        settings.skewMask &&
        (await createMapUploader(device)(settings.skewMask, 'data', job.resources));
      return gpu.checked(() => new GpuTracer(gpu, { ...job, kernels, high, skewMask }));
    },
  };
}
