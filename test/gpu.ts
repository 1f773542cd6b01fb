import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { lazy } from '../src/scene/cache.js';
import { requestAdapter } from './webgpu.mjs';

/** A device with default limits and, unless asked, no optional features. The caller destroys it. */
export async function createDevice(descriptor: GPUDeviceDescriptor = {}) {
  return (await requestAdapter()).requestDevice(descriptor);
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
