// How a command with two engines chooses between them. The GPU is in a browser, which must be started.
import { Option } from 'commander';
import { ENGINES, type Engine } from '../../gpu/engine.js';
import type { AdapterDescription } from '../../gpu/device.js';
import { threadCount } from '../../mesh/tracer/threads.js';
import type { GpuSession } from './gpu-session.js';

/** About what it costs to start a browser, compile its shaders and send it the files. */
const BROWSER_SECONDS = 3;

export const engineOption = (): Option =>
  new Option(
    '--engine <name>',
    'where to run; auto takes a hardware GPU for a large job, and else the CPU',
  )
    .choices(ENGINES)
    .default('auto');

/** What a report gives as the adapter of the CPU engine. */
export const cpuAdapter = (): AdapterDescription => ({
  name: `CPU, ${threadCount()} ${threadCount() === 1 ? 'thread' : 'threads'}`,
  software: true,
});

/**
 * Runs `work` with a browser that has the GPU, or with undefined for the CPU.
 *
 * @param estimate About how many seconds the job would take on one core. Infinity if the CPU cannot do it.
 */
export async function withEngine<T>(
  engine: Engine = 'auto',
  estimate: () => number | Promise<number>,
  work: (gpu: GpuSession | undefined) => Promise<T>,
): Promise<T> {
  const seconds = engine === 'auto' ? await estimate() : { cpu: 0, gpu: Infinity }[engine];
  if (seconds < BROWSER_SECONDS * threadCount()) return work(undefined);
  const { GpuSession, withGpu } = await import('./gpu-session.js');
  if (seconds === Infinity) return withGpu((gpu) => (gpu.warmUp(), work(gpu)));
  const { adaptersToTry } = await import('./launch.js');
  if (!adaptersToTry().includes('hardware')) return work(undefined);

  const gpu = new GpuSession(undefined, { adapters: ['hardware'] });
  try {
    const browser = await gpu.start().catch(() => undefined);
    if (browser && !browser.adapter.software) return await work(gpu);
  } finally {
    await gpu.close();
  }
  return work(undefined);
}
