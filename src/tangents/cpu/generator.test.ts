// No test here has a device.
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { grid, irregular, torus, triangleSoup, unweld } from '../../../test/meshes.js';
import { cornerTangents, missedCorners } from '../../../test/reference.js';
import { checkScene } from '../../check/index.js';
import { createMaterial, createScene, createSlot, withTangents } from '../../formats/index.js';
import { convertMap } from '../../maps/index.js';
import { createCpuTangentGenerator } from '../index.js';
import { ModuleCache } from '../topology/module.js';
import { cpuEngine } from './generate.js';

const generator = await createCpuTangentGenerator();
const ring = irregular(torus(5000, (u, v) => [Math.abs(u - 0.5), v + u * u]));
/** The size of the engine's memory, looked at as if for a mesh that needs all of it. */
const memoryBytes = () => cpuEngine().acquire(Infinity).words.byteLength;

test('the synchronous calls give the reference’s tangents, as the others do', async () => {
  const options = { uvOrigin: 'bottom-left' };
  const result = generator.generateSync(ring, options);
  expect(missedCorners(ring, cornerTangents(result))).toEqual([]);
  expect(generator.generateBatchSync([triangleSoup(1), ring], options)[1]).toEqual(result);
  expect(await generator.generate(ring, options)).toEqual(result);
});

test('errors are thrown by the synchronous calls, and reject the others', async () => {
  const bad = { ...ring, normals: ring.normals.with(5000, NaN) };
  expect(() => generator.generateSync(bad)).toThrow('geometry.normals[5000] (vertex 1666) is NaN');
  await expect(generator.generateBatch([ring, bad])).rejects.toThrow('geometries[1].normals[5000]');
  expect(() => generator.generateSync(ring, { engine: 'gpu' })).toThrow('has no device');
});

test('arrays may be views, and may come from another realm', () => {
  const view = (values) => Float32Array.from([NaN, ...values, NaN]).subarray(1, -1);
  const geometry = {
    positions: view(ring.positions),
    normals: runInNewContext('new Float32Array(values)', { values: ring.normals }),
    uvs: view(ring.uvs),
    indices: Uint16Array.from(ring.indices),
  };
  expect(generator.generateSync(geometry)).toEqual(generator.generateSync(ring));
});

test('the result for unindexed input can be cloned, spread and assigned to', () => {
  const result = generator.generateSync(unweld(ring));
  const counting = Uint32Array.from(ring.indices.keys());
  const expected = { tangents: result.tangents, indices: counting, remap: counting };
  expect(structuredClone(result)).toEqual(expected);
  expect({ ...result }).toEqual(expected);
  expect(result.indices).toBe(result.indices);
  expect(result.indices.buffer).not.toBe(result.remap.buffer);
  result.indices = ring.indices;
  expect(result.indices).toBe(ring.indices);
});

test('it serves withTangents, checkScene and convertMap', async () => {
  // U runs along +Y, so a map's +X is the model's +Y.
  const { uvs, ...quad } = grid(1, 1, (u, v) => [u, v, 0, 0, 0, 1, v, u]);
  const image = { name: 'n', width: 4, height: 4, data: new Uint8Array(64) };
  for (let at = 0; at < 64; at += 4) image.data.set([204, 128, 230, 255], at);
  const material = createMaterial({ normalMap: createSlot(image) });
  const primitive = { ...quad, name: 'quad', uvSets: [uvs], material };
  const scene = createScene('quad', [primitive]);

  const { tangents } = (await withTangents(generator, scene)).instances[0].primitive;
  expect(Array.from(tangents.subarray(0, 4), (x) => x + 0)).toEqual([0, 1, 0, 1]);
  const flipped = { ...primitive, tangents: tangents.map((x, i) => (i % 4 === 3 ? -x : x)) };
  const findings = await checkScene(generator, createScene('quad', [flipped]));
  expect(findings.map(({ code }) => code)).toContain('tangents-wrong-sign');
  const map = await convertMap(image, { to: 'object' }, { primitives: [primitive], generator });
  expect([...map.data.subarray(0, 3)]).toEqual([128, 204, 230]);
});

test('memory does not grow over 10,000 calls, failed ones included', () => {
  const meshes = [torus(300), unweld(torus(300)), triangleSoup(1), triangleSoup(2, 30, 300)];
  const bad = { ...meshes[0], indices: meshes[0].indices.with(0, 1e6) };
  generator.generateBatchSync(meshes, { method: 'summed' });
  generator.generateBatchSync(meshes);
  const before = memoryBytes();
  for (let call = 0; call < 10_000; call++) {
    if (call % 100 === 0) expect(() => generator.generateSync(bad)).toThrow(RangeError);
    else generator.generateSync(meshes[call % 4], { method: call % 3 ? 'mikktspace' : 'summed' });
  }
  expect(memoryBytes()).toBe(before);
});

test('a huge mesh’s memory serves the next one, and is given back at a small one', () => {
  const huge = torus(1_200_000);
  // Memory grows in steps from what earlier tests left, so the first two calls renew the instance.
  for (const geometry of [huge, ring, huge]) generator.generateSync(geometry);
  const module = cpuEngine().acquire(Infinity);
  expect(memoryBytes() / 1e6).toBeGreaterThan(64);
  expect(memoryBytes() / 1e6).toBeLessThan(110);
  generator.generateSync(huge);
  expect(cpuEngine().acquire(Infinity)).toBe(module);
  generator.generateSync(ring);
  expect(memoryBytes()).toBeLessThan(2 ** 22);
});

test('all memory is given back when no call follows', () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const cache = new ModuleCache(cpuEngine().instantiate);
  const module = cache.acquire(0);
  vi.advanceTimersByTime(9_000);
  expect(cache.acquire(0)).toBe(module);
  vi.advanceTimersByTime(20_000);
  expect(cache.acquire(0)).not.toBe(module);
  vi.useRealTimers();
});

test('a mesh too large for the address space is refused, and the engine works afterwards', () => {
  expect(() =>
    cpuEngine()
      .acquire(0)
      .exports.beginMesh(0, 2 ** 28, 2 ** 30, true),
  ).toThrow('more working memory than is available');
  expect(generator.generateSync(ring).remap.length).toBeGreaterThan(ring.uvs.length / 2);
});
