import { deviceFor, type Engine } from '../../gpu/engine.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { runTileOnCpu } from './from-height-cpu.js';
import { gpuTileRunner } from './from-height-gpu.js';
import { finishedMap, heightJob } from './height-job.js';
import type { FromHeightOptions } from './height-options.js';

/**
 * Makes a tangent-space normal map from a height map of any size. With no device, it runs on the CPU.
 *
 * @example
 * const height = await decodeImage(bytes, 'height.png');
 * const normalMap = await fromHeight(device, height, { depth: 0.03, wrap: true });
 */
export async function fromHeight(
  device: GPUDevice | undefined,
  image: Bitmap,
  options: FromHeightOptions & {
    /** Default `'auto'`: the device if it is a hardware GPU, and else the CPU. */
    engine?: Engine;
    /** Called after each tile, with the fraction done. */
    onProgress?: (fraction: number) => void;
    signal?: AbortSignal;
  } = {},
): Promise<Bitmap> {
  const gpu = deviceFor(options.engine, device);
  const job = heightJob(image, options);
  const runTileOnGpu = gpu && (await gpuTileRunner(gpu, job));
  for (const [i, tile] of job.tiles.entries()) {
    // An abort or Ctrl-C is heard only when the event loop turns.
    if (!runTileOnGpu && i > 0) await new Promise((resolve) => setTimeout(resolve));
    options.signal?.throwIfAborted();
    if (runTileOnGpu) await runTileOnGpu(tile);
    else runTileOnCpu(job, tile);
    options.onProgress?.((i + 1) / job.tiles.length);
  }
  return finishedMap(job);
}
