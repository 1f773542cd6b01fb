import { createBuffer, readBuffer } from './buffers.js';
import { Resources } from './resources.js';

/** A query set holds at most 4096 timestamps, and a pass takes two. */
const PASSES_PER_SET = 2048;

/** An empty submission may wait behind a frame or two of other work, but not longer every time. */
const MAX_PROMPT_MILLISECONDS = 40;

/** Times compute passes by the GPU's own clock. The device needs the `timestamp-query` feature. */
export class PassTimer {
  readonly #resources = new Resources();
  readonly #sets: GPUQuerySet[] = [];
  #names: string[] = [];

  constructor(readonly device: GPUDevice) {}

  /** The `timestampWrites` of a new pass. */
  time(name: string): GPUComputePassTimestampWrites {
    const pass = this.#names.push(name) - 1;
    const querySet = (this.#sets[Math.floor(pass / PASSES_PER_SET)] ??= this.#resources.add(
      this.device.createQuerySet({
        label: 'pass times',
        type: 'timestamp',
        count: PASSES_PER_SET * 2,
      }),
    ));
    const first = (pass % PASSES_PER_SET) * 2;
    return { querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  /** The name and milliseconds of each pass submitted since the last call. */
  async read(): Promise<[string, number][]> {
    const { device } = this;
    const names = this.#names;
    this.#names = [];
    if (names.length === 0) return [];
    const usage = GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC;
    const buffer = this.#resources.add(
      createBuffer(device, 'pass times', usage, names.length * 16),
    );
    const encoder = device.createCommandEncoder({ label: 'pass times' });
    for (let first = 0; first < names.length; first += PASSES_PER_SET) {
      const count = Math.min(PASSES_PER_SET, names.length - first) * 2;
      encoder.resolveQuerySet(this.#sets[first / PASSES_PER_SET], 0, count, buffer, first * 16);
    }
    device.queue.submit([encoder.finish()]);
    const nanoseconds = new BigUint64Array(await readBuffer(device, buffer));
    this.#resources.release(buffer);
    // A GPU may reset its counter between two timestamps.
    return names.map((name, i) => [
      name,
      Math.max(0, Number(nanoseconds[i * 2 + 1] - nanoseconds[i * 2])) / 1e6,
    ]);
  }

  destroy(): void {
    this.#resources.destroy();
  }
}

/** The median and range of several timings, in milliseconds. */
export interface Spread {
  median: number;
  min: number;
  max: number;
}

export function spreadOf(samples: number[]): Spread {
  const sorted = [...samples].sort((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted[sorted.length - 1] };
}

/**
 * How often the browser reports finished work, in milliseconds, if that is seldom enough to spoil a
 * timing by the wall clock. Firefox polls the GPU every 100 ms.
 */
export async function completionInterval(device: GPUDevice): Promise<number | undefined> {
  const waits: number[] = [];
  // The first wait ends at a poll, so that each later one spans a whole interval.
  for (let i = 0; i < 5; i++) {
    const start = performance.now();
    device.queue.submit([device.createCommandEncoder({ label: 'empty' }).finish()]);
    await device.queue.onSubmittedWorkDone();
    waits.push(performance.now() - start);
  }
  const { min, median } = spreadOf(waits.slice(1));
  return min > MAX_PROMPT_MILLISECONDS ? median : undefined;
}
