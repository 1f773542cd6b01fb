import { createCpuTangentGenerator } from '../tangents/cpu/generator.js';
import type { TangentGenerator } from '../tangents/types.js';

/** The CPU's tangents. They need WebAssembly, but only once there is a mesh that lacks them. */
export const cpuTangents: Pick<TangentGenerator, 'generateBatch'> = {
  generateBatch: async (geometries, options) =>
    geometries.length > 0
      ? (await createCpuTangentGenerator()).generateBatch(geometries, options)
      : [],
};
