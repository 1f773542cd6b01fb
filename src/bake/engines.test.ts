import { afterEach, describe, expect, it, vi } from 'vitest';
import { ball, cube, imageOf, joined, primitiveOf, sceneOf } from '../../test/bake-scenes.js';
import { useDevice } from '../../test/gpu.js';
import { angularError, normalAt, unit } from '../../test/maps.js';
import { describeAdapter } from '../gpu/device.js';
import * as tracerModule from '../mesh/tracer/module.js';
import { createMaterial, createSlot } from '../scene/scene.js';
import { bake } from './index.js';
import { MAP_NAMES } from './outputs/map-table.js';

const device = await useDevice();

const ripple = (u, v) => 0.5 + 0.4 * Math.sin(70 * u) * Math.cos(50 * v);
// Sides that halve unevenly, and are finer than the bake.
const image = imageOf(300, 150, (u, v) => [ripple(u, v), ripple(v, u), u, 1]);
const bumps = imageOf(256, 256, (u, v) =>
  unit([ripple(u, v) - 0.5, ripple(v, u) - 0.5, 1]).map((value) => 0.5 + 0.5 * value),
);
const material = createMaterial({
  shading: 'pbr',
  metallic: 1,
  emissive: [2, 1, 0.5],
  diffuseMap: createSlot(image),
  normalMap: createSlot(bumps),
  metallicRoughnessMap: createSlot(image, { wrapU: 'mirror-repeat' }),
  occlusionMap: createSlot(image),
  emissiveMap: createSlot(image, { transform: { offset: [0.2, 0], rotation: 1, scale: [1, 3] } }),
});
const low = sceneOf('low.glb', joined(ball(3)));
const block = joined(cube(1, (point, normal) => [...point.map((x) => 0.9 + 0.3 * x), ...normal]));
const high = sceneOf('high.glb', primitiveOf(joined(ball(16, 1.02)), { material }), block);
const ALL = { maps: MAP_NAMES, size: 64, samples: 2, aoSamples: 16 };

afterEach(() => vi.unstubAllEnvs());

/** The share of texels in which two maps differ by more than one 8-bit level. */
function shareApart(a, b) {
  const level = a.data.BYTES_PER_ELEMENT === 2 ? 257 : 1;
  const apart = new Set();
  a.data.forEach((code, i) => Math.abs(code - b.data[i]) > level && apart.add(i >> 2));
  return apart.size / (a.width * a.height);
}

describe('the two engines', () => {
  it('agree within 0.1° and one level, on all but a few texels', async () => {
    const options = { ...ALL, bits: 16, padding: 0 };
    const [cpu, gpu] = await Promise.all(
      ['cpu', 'gpu'].map((engine) => bake(device, low, high, { ...options, engine })),
    );
    expect([cpu.report.engine, gpu.report.engine]).toEqual(['cpu', 'gpu']);
    expect(cpu.report.rays).toBe(gpu.report.rays);
    const { normal } = gpu.maps[0];
    expect(angularError(cpu.maps[0].normal, (x, y) => normalAt(normal, x, y)).mean).toBeLessThan(
      0.1,
    );
    for (const name of ['normal', ...MAP_NAMES])
      expect.soft(shareApart(cpu.maps[0][name], gpu.maps[0][name]), name).toBeLessThan(0.01);
  });

  it('are chosen by the adapter, and the GPU needs a device', async () => {
    const engineOf = async (own) => (await bake(own, low, high, { size: 4 })).report.engine;
    expect(await engineOf(undefined)).toBe('cpu');
    expect(await engineOf(device)).toBe(describeAdapter(device).software ? 'cpu' : 'gpu');
    await expect(bake(undefined, low, high, { engine: 'gpu' })).rejects.toThrow(
      /engine.*no device/,
    );
  });
});

describe('the CPU engine', () => {
  it('gives the same bits on any number of threads', async () => {
    const results = [];
    for (const threads of ['1', '3']) {
      vi.stubEnv('TANGENTRY_THREADS', threads);
      const { maps } = await bake(undefined, low, high, {
        ...ALL,
        size: 256,
        samples: 1,
        aoSamples: 4,
      });
      results.push(['normal', ...MAP_NAMES].map((name) => Buffer.from(maps[0][name].data.buffer)));
    }
    expect(results[0].map((bytes, i) => bytes.equals(results[1][i]))).not.toContain(false);
  });

  it('gives the same maps as JavaScript, for pages that forbid WebAssembly', async () => {
    const options = { ...ALL, size: 16, samples: 1, aoSamples: 4, padding: 0 };
    const { maps } = await bake(undefined, low, high, options);
    const script = vi.spyOn(tracerModule, 'createInstance');
    script.mockImplementation(tracerModule.scriptInstance);
    const { maps: scripted } = await bake(undefined, low, high, options);
    expect(script).toHaveBeenCalled();
    for (const name of ['normal', ...MAP_NAMES])
      expect(shareApart(maps[0][name], scripted[0][name]), name).toBeLessThan(0.01);
  });
});
