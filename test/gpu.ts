import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { create, globals } from 'webgpu';

Object.assign(globalThis, globals);

// Dawn crashes if this is collected while a device lives.
export const gpu = create([]);

/** A device with default limits and, unless asked, no optional features. The caller destroys it. */
export async function createDevice(descriptor: GPUDeviceDescriptor = {}) {
  const adapter = await gpu.requestAdapter();
  if (!adapter) throw new Error('No WebGPU adapter: GPU tests need one, hardware or software.');
  return adapter.requestDevice(descriptor);
}

/** The device of one test file. Any validation error fails the test that caused it. */
export async function useDevice(descriptor: GPUDeviceDescriptor = {}) {
  const device = await createDevice(descriptor);
  beforeEach(() => device.pushErrorScope('validation'));
  afterEach(async () => {
    expect((await device.popErrorScope())?.message).toBeUndefined();
  });
  afterAll(() => device.destroy());
  return device;
}
