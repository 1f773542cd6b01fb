import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { lazy } from '../src/scene/cache.js';
import { refuseUnusedOverrides } from './unused-overrides.js';
import { isWgpu, requestAdapter } from './webgpu.mjs';

/** Covers two gaps in Deno 2.9's binding of wgpu. */
function patchDeno(device: GPUDevice) {
  // It panics on an empty array.
  const writeBuffer = device.queue.writeBuffer.bind(device.queue);
  device.queue.writeBuffer = (buffer, offset, data, ...range) => {
    if (data.byteLength > 0) writeBuffer(buffer, offset, data, ...range);
  };

  // Tests lose a device by destroying it, and expect the calls in flight to notice. Deno resolves
  // `lost` only at its next poll, some 30 ms later, when they have already ended.
  const destroy = device.destroy.bind(device);
  const destroyed = new Promise((resolve) => {
    device.destroy = () => (resolve({ reason: 'destroyed', message: '' }), destroy());
  });
  Object.defineProperty(device, 'lost', { value: Promise.race([device.lost, destroyed]) });
}

/** A device with default limits and, unless asked, no optional features. The caller destroys it. */
export async function createDevice(descriptor: GPUDeviceDescriptor = {}) {
  const adapter = await requestAdapter();
  const device = await adapter.requestDevice(descriptor);
  if (isWgpu) patchDeno(device);
  return refuseUnusedOverrides(device);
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
