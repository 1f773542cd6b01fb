// The one rule by which a job with two engines chooses between them.
import { assertOption } from '../scene/assert-option.js';
import { describeAdapter } from './device.js';

export type Engine = 'auto' | 'cpu' | 'gpu';

export const ENGINES: Engine[] = ['auto', 'cpu', 'gpu'];

/**
 * The device to run on, or undefined for the CPU. A software adapter is a slower way to use the same
 * cores, so `'auto'` takes one only for a job that the CPU engine cannot do.
 */
export function deviceFor(
  engine: Engine = 'auto',
  device: GPUDevice | undefined,
  cpuCanDoIt = true,
): GPUDevice | undefined {
  assertOption('engine', engine, ENGINES.includes(engine), ENGINES.join(' or '));
  assertOption('engine', engine, engine !== 'gpu' || !!device, 'auto or cpu with no device');
  if (engine === 'cpu' || !device) return undefined;
  return engine === 'auto' && cpuCanDoIt && describeAdapter(device).software ? undefined : device;
}
