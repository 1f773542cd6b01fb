import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { create, globals } from 'webgpu';
import { lazy } from '../src/scene/cache.js';

Object.assign(globalThis, globals);

// While it waits for the GPU, Dawn polls by calling `setImmediate` with a native function. That takes
// a whole core from a software adapter, so its polls are put a millisecond apart.
const { setImmediate, setTimeout } = globalThis;
globalThis.setImmediate = new Proxy(setImmediate, {
  apply: (_, __, [callback, ...args]) =>
    callback.name === '' && String(callback).includes('[native code]')
      ? setTimeout(callback, 1, ...args)
      : setImmediate(callback, ...args),
});

// Dawn crashes if this is collected while a device lives.
export const gpu = create([]);

/** A device with default limits and, unless asked, no optional features. The caller destroys it. */
export async function createDevice(descriptor: GPUDeviceDescriptor = {}) {
  const adapter = await gpu.requestAdapter();
  if (!adapter) throw new Error('No WebGPU adapter: GPU tests need one, hardware or software.');
  return adapter.requestDevice(descriptor);
}

const sharedDevice = lazy(createDevice);

/**
 * The device of a test file. Any validation error fails the test that caused it. Without a
 * descriptor it is the one that a worker's files share, so that each shader compiles once.
 */
export async function useDevice(descriptor?: GPUDeviceDescriptor) {
  const device = await (descriptor ? createDevice(descriptor) : sharedDevice());
  beforeEach(() => device.pushErrorScope('validation'));
  afterEach(async () => {
    expect((await device.popErrorScope())?.message).toBeUndefined();
  });
  if (descriptor) afterAll(() => device.destroy());
  return device;
}
