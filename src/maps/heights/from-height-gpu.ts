// The GPU engine of `fromHeight`.
import blurCode from '../../../wgsl/maps/height-blur.wgsl';
import encodeCode from '../../../wgsl/maps/height-encode.wgsl';
import gradientCode from '../../../wgsl/maps/height-gradient.wgsl';
import structs from '../../../wgsl/maps/height-tile.wgsl?structs';
import { createBuffer, readBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { createKernel } from '../../gpu/kernel.js';
import { withResources, type Resources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/structs.js';
import type { HeightJob } from './height-job.js';
import { readRegion, writeRegion, type HeightTile } from './height-tiles.js';

const TASK = 'from-height';

/** A gradient is a `vec2f`. */
const GRADIENT_BYTES = 2 * Float32Array.BYTES_PER_ELEMENT;

interface Job extends HeightJob {
  kernels: Awaited<ReturnType<typeof createKernels>>;
}

/** Returns a function that fills in one tile of the job's normal map. */
export async function gpuTileRunner(device: GPUDevice, heightJob: HeightJob) {
  const job = { ...heightJob, kernels: await createKernels(device) };
  return (tile: HeightTile) =>
    withResources(async (resources) => {
      const output = await checked(device, TASK, () => submitTile(device, resources, job, tile));
      const texels = await checked(device, TASK, () => readBuffer(device, output));
      writeRegion(job.normalMap, tile.target, texels);
    });
}

async function createKernels(device: GPUDevice) {
  const kernel = (name: string, code: string, inputs: number, constants = {}) =>
    createKernel(device, {
      label: `${TASK} ${name}`,
      code,
      bindings: [
        'uniform',
        ...Array<'read-only-storage'>(inputs).fill('read-only-storage'),
        'storage',
      ],
      constants,
    });
  const [gradient, blurRows, blurColumns, encode] = await Promise.all([
    kernel('gradient', gradientCode, 1),
    kernel('blur rows', blurCode, 2, { VERTICAL: 0 }),
    kernel('blur columns', blurCode, 2, { VERTICAL: 1 }),
    kernel('encode', encodeCode, 1),
  ]);
  return { gradient, blurRows, blurColumns, encode };
}

function tileUniforms(job: Job, { region, target }: HeightTile): Uint8Array {
  const { normalMap, sideWeight, blurWeights, slopeScale } = job;
  return packStruct(structs.Tile, {
    regionSize: [region.width, region.height],
    origin: [target.x - region.x, target.y - region.y],
    size: [target.width, target.height],
    slopeScale,
    sideWeight,
    blurRadius: blurWeights.length - 1,
    outputIs16Bit: normalMap.data instanceof Uint16Array,
  });
}

/** Returns the buffer that will hold the tile's normals. */
function submitTile(device: GPUDevice, resources: Resources, job: Job, tile: HeightTile) {
  const { normalMap, blurWeights, kernels } = job;
  const { STORAGE, UNIFORM, COPY_SRC } = GPUBufferUsage;
  const buffer = (name: string, contents: number | ArrayBufferView, usage = STORAGE) =>
    resources.add(createBuffer(device, `${TASK} ${name}`, usage, contents));
  const regionTexels = tile.region.width * tile.region.height;
  const targetTexels = tile.target.width * tile.target.height;
  const outputBytes = targetTexels * 4 * normalMap.data.BYTES_PER_ELEMENT;

  const uniforms = buffer('tile', tileUniforms(job, tile), UNIFORM);
  const input = buffer('heights', readRegion(job.heights, normalMap, tile.region));
  const gradients = buffer('gradients', regionTexels * GRADIENT_BYTES);
  const output = buffer('normals', outputBytes, STORAGE | COPY_SRC);

  const encoder = device.createCommandEncoder({ label: TASK });
  const pass = encoder.beginComputePass({ label: TASK });
  const run = (name: keyof Job['kernels'], buffers: GPUBuffer[], count: number) =>
    kernels[name].dispatch(pass, kernels[name].bind([uniforms, ...buffers]), count);
  run('gradient', [input, gradients], regionTexels);
  if (blurWeights.length > 1) {
    const weights = buffer('blur weights', blurWeights);
    const halfBlurred = buffer('blurred rows', gradients.size);
    run('blurRows', [weights, gradients, halfBlurred], regionTexels);
    run('blurColumns', [weights, halfBlurred, gradients], regionTexels);
  }
  run('encode', [gradients, output], targetTexels);
  pass.end();
  device.queue.submit([encoder.finish()]);
  return output;
}
