import { maxBindingBytes, writeBuffer } from '../../gpu/buffers.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Probe } from '../profile/probe.js';
import type { TangentPass } from '../types.js';
import type { FanKernels } from './kernels.js';
import { HEADER_WORDS, RING_SIZES, type Rings } from './rings.js';

/** One dispatch, bound and ready. */
export interface Step {
  kernel: Kernel;
  bindGroup: GPUBindGroup;
  count: number;
}

/** Where a mesh's buffers come from. */
export interface StepContext {
  device: GPUDevice;
  probe: Probe;
  /** A buffer of at least `size` bytes, which whoever made the context frees. */
  createBuffer: (label: string, usage: GPUBufferUsageFlags, size: number) => GPUBuffer;
}

export function allocate(
  { device, probe, createBuffer }: StepContext,
  label: string,
  usage: GPUBufferUsageFlags,
  contents: number | ArrayBufferView,
): GPUBuffer {
  const bytes = typeof contents === 'number' ? contents : contents.byteLength;
  if (bytes > maxBindingBytes(device)) {
    throw new RangeError(
      `the ${label} take ${bytes} bytes, but the device binds at most ${maxBindingBytes(device)}. ` +
        'Request a larger maxStorageBufferBindingSize and maxBufferSize, or use generate, which works in parts.',
    );
  }
  if (typeof contents === 'number') return probe.buffer(createBuffer(label, usage, bytes));
  const buffer = probe.buffer(createBuffer(label, usage | GPUBufferUsage.COPY_DST, bytes));
  writeBuffer(device, buffer, 0, contents);
  return buffer;
}

/** Uploads a list, bound to its exact size so that a shader's `arrayLength` counts it. */
export function uploadList(
  context: StepContext,
  label: string,
  list: Uint32Array,
): GPUBufferBinding {
  return { buffer: allocate(context, label, GPUBufferUsage.STORAGE, list), size: list.byteLength };
}

/** Uploads the records, and returns the steps that run `kernels` over them. */
export function fanSteps(
  context: StepContext,
  kernels: FanKernels,
  { lists, largeStarts }: Rings,
  vertices: GPUBuffer,
  ...outputs: GPUBuffer[]
): Step[] {
  return RING_SIZES.flatMap((slots, i) => {
    if (lists[i].length === 0) return [];
    const records = uploadList(context, `one-ring records of ${slots || 'many'}`, lists[i]);
    // Only the large records' kernel reads starts, but all have the same layout.
    const starts = slots ? records : uploadList(context, 'one-ring starts', largeStarts);
    const count = slots ? lists[i].length / (HEADER_WORDS + slots) : largeStarts.length - 1;
    const kernel = kernels[i];
    return { kernel, bindGroup: kernel.bind([vertices, records, starts, ...outputs]), count };
  });
}

/** Records `steps` in one compute pass, or in one each where the probe times them. */
export function passOf(steps: Step[], probe: Probe): TangentPass {
  return {
    encode(encoder) {
      let pass: GPUComputePassEncoder | undefined;
      for (const { kernel, bindGroup, count } of steps) {
        const timestampWrites = probe.pass(kernel.label);
        if (!pass || timestampWrites) {
          pass?.end();
          pass = encoder.beginComputePass({ label: 'tangent frames', timestampWrites });
        }
        kernel.dispatch(pass, bindGroup, count);
      }
      pass?.end();
    },
  };
}
