import type { Stage } from './types.js';

/** Adds up the time that each stage takes. Timed work must not overlap or nest. */
export class Stages {
  readonly seconds: Record<Stage, number> = {
    weld: 0,
    reduce: 0,
    unwrap: 0,
    bake: 0,
    measure: 0,
    encode: 0,
  };

  async time<T>(stage: Stage, work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    this.seconds[stage] = Math.round(1000 * this.seconds[stage] + performance.now() - start) / 1000;
    return result;
  }
}
