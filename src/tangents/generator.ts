import { BufferPool } from '../gpu/buffer-pool.js';
import { assertDeviceAlive, checked } from '../gpu/errors.js';
import type { Geometry } from '../scene/geometry.js';
import { hasCpuEngine } from './cpu/generate.js';
import { generateAllOnCpu } from './cpu/generator.js';
import { generateOnGpu } from './gpu/generate.js';
import { Kernels } from './gpu/kernels.js';
import { prepareEach, prepareMerged } from './gpu/prepare.js';
import { resolveOptions } from './options.js';
import { NO_PROBE, type Probe } from './profile/probe.js';
import type { GpuTangentGenerator, PrepareOptions, TangentOptions } from './types.js';
import { nameAlone, nameInBatch, validateLayout, type NameOf } from './validate.js';

/**
 * A tangent generator on your device, which it never destroys. Keep it: it holds the pipelines that
 * its first calls compile. Calls may overlap. Leave a geometry's arrays alone until its call settles.
 *
 * @example
 * const generator = await createTangentGenerator(device);
 * const { tangents, indices, remap } = await generator.generate({ positions, normals, uvs, indices: input });
 */
export function createTangentGenerator(device: GPUDevice): Promise<GpuTangentGenerator> {
  return checked(device, 'creating a tangent generator', () =>
    createProbedGenerator(device, NO_PROBE),
  );
}

/** The engine that `auto` stands for. */
export const autoEngine = (): 'cpu' | 'gpu' => (hasCpuEngine() ? 'cpu' : 'gpu');

export function createProbedGenerator(device: GPUDevice, probe: Probe): GpuTangentGenerator {
  const kernels = new Kernels(device);
  const pool = new BufferPool(device);

  function validate(geometries: readonly Geometry[], nameOf: NameOf): void {
    probe.stage('validate', () =>
      geometries.forEach((geometry, i) => validateLayout(geometry, nameOf(i))),
    );
  }

  function generateAll(
    geometries: readonly Geometry[],
    nameOf: NameOf,
    given: TangentOptions = {},
  ) {
    validate(geometries, nameOf);
    const options = resolveOptions(given);
    const engine = options.engine === 'auto' ? autoEngine() : options.engine;
    if (engine === 'gpu') return generateOnGpu(kernels, pool, geometries, nameOf, options, probe);
    // Callers learn of a lost device from this rejection, whichever engine `auto` took.
    if (options.engine === 'auto') assertDeviceAlive(device, 'generating tangents');
    return generateAllOnCpu(geometries, nameOf, options, probe);
  }

  function preparation(
    geometries: readonly Geometry[],
    nameOf: NameOf,
    given: PrepareOptions = {},
  ) {
    validate(geometries, nameOf);
    const options = { ...resolveOptions(given), recomputeNormals: given.recomputeNormals ?? false };
    return { kernels, geometries, nameOf, options, probe };
  }

  return {
    generate: async (geometry, options) => (await generateAll([geometry], nameAlone, options))[0],
    generateBatch: async (geometries, options) => generateAll(geometries, nameInBatch, options),
    prepare: async (geometry, options) =>
      (await prepareEach(preparation([geometry], nameAlone, options)))[0],
    prepareBatch: async (geometries, options) =>
      prepareEach(preparation(geometries, nameInBatch, options)),
    prepareMerged: async (geometries, options) =>
      prepareMerged(preparation(geometries, nameInBatch, options)),
  };
}
