import { expect, test } from 'vitest';
import { useDevice } from '../../../test/gpu.js';
import { paintGrey } from '../../../test/maps.js';
import { seededRandom } from '../../../test/random.js';
import { describeAdapter } from '../../gpu/device.js';
import { fromHeight } from './from-height.js';

const device = await useDevice();

test.each([
  [23, 17, {}],
  [23, 17, { bits: 16, depth: 0.3, green: 'directx', gradient: 'sobel' }],
  [1, 9, { invert: true, fit: true, depth: 2 }],
  [23, 17, { blur: 7, wrap: true, depth: 30 }],
  [1100, 9, { blur: 1.5, gradient: 'central' }],
  [5, 1100, { blur: 0.7, wrap: true, depth: 2 }],
])('%d×%d with %j is within one code on both engines', async (width, height, options) => {
  const random = seededRandom(width);
  const image = paintGrey(width, height, () => 0.2 + 0.6 * random());
  const expected = await fromHeight(device, image, { ...options, engine: 'gpu' });
  const actual = await fromHeight(undefined, image, options);
  expect(new Set(expected.data).size).toBeGreaterThan(8);
  expect(actual.data.constructor).toBe(expected.data.constructor);
  expect(actual.data.filter((code, i) => Math.abs(code - expected.data[i]) > 1)).toHaveLength(0);
});

test('takes the device only if it is hardware, or is asked for', async () => {
  const image = paintGrey(4, 4, () => 0.5);
  const usesDevice = async (engine) => {
    const { createBuffer } = device;
    let buffers = 0;
    device.createBuffer = (descriptor) => (buffers++, createBuffer.call(device, descriptor));
    await fromHeight(device, image, { engine }).finally(() => delete device.createBuffer);
    return buffers > 0;
  };
  expect(await usesDevice('gpu')).toBe(true);
  expect(await usesDevice('cpu')).toBe(false);
  expect(await usesDevice(undefined)).toBe(!describeAdapter(device).software);
  await expect(fromHeight(undefined, image, { engine: 'gpu' })).rejects.toThrow(/engine/);
});
