import { describe, expect, test } from 'vitest';
import { sceneOf, sheet } from '../../test/bake-scenes.js';
import { useDevice } from '../../test/gpu.js';
import { isWgpu, requestAdapter } from '../../test/webgpu.mjs';
import { bake } from '../bake/index.js';
import { createRenderer } from '../render/index.js';
import { assertCoreDevice } from './compatibility.js';
import { createKernel } from './kernel.js';

const device = await useDevice();

test('the test device refuses an override that the entry point does not use', async () => {
  const code = `
    override BASE = 1u;
    override DERIVED = 2u * BASE;
    @group(0) @binding(0) var<storage, read_write> result: u32;
    fn derived() -> u32 { if (true) { result = 0u; } return DERIVED; }
    @compute @workgroup_size(1) fn uses() { result = derived(); }
    @compute @workgroup_size(1) fn ignores() { result = 1u; }`;
  const compile = (entryPoint) =>
    createKernel(device, {
      label: 'k',
      code,
      bindings: ['storage'],
      entryPoint,
      constants: { BASE: 3 },
    });
  await expect(compile('uses')).resolves.toBeDefined();
  await expect(compile('ignores')).rejects.toThrow('sets BASE');
});

describe('compatibility mode', () => {
  test('is not suspected of a core device', () =>
    expect(assertCoreDevice(device, 'the test')).resolves.toBeUndefined());

  // wgpu has no such mode.
  test.skipIf(isWgpu)('is refused by the baker and the renderer, in plain words', async () => {
    const limited = await (await requestAdapter({ featureLevel: 'compatibility' })).requestDevice();
    const scene = sceneOf('sheet', sheet());
    await expect(bake(limited, scene, scene, { size: 4, engine: 'gpu' })).rejects.toThrow(
      /^the baker needs core WebGPU.*core-features-and-limits/,
    );
    await expect(createRenderer(limited)).rejects.toThrow(/^the renderer needs core WebGPU/);
    limited.destroy();
  });
});
