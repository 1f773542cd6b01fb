import { expect, test, vi } from 'vitest';
import { generatorOn } from '../../test/engines.js';
import { createDevice, useDevice } from '../../test/gpu.js';
import { disc, irregular, shuffled, triangleSoup, torus, unweld } from '../../test/meshes.js';

const createGpuGenerator = (device) => generatorOn(device, 'gpu');

const device = await useDevice();
const generator = await createGpuGenerator(device);
const ring = irregular(torus(5000, (u, v) => [Math.abs(u - 0.5), v + u * u]));

/** A real device with some members replaced. */
function withOverrides(real, overrides) {
  const member = (key) => (typeof real[key] === 'function' ? real[key].bind(real) : real[key]);
  return new Proxy({}, { get: (_, key) => overrides[key] ?? member(key) });
}

/** The device, and a running account of its buffers and submissions. */
function audited() {
  const account = { live: 0, bytes: 0, peak: 0, submits: 0 };
  function createBuffer(descriptor) {
    const buffer = device.createBuffer(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    account.live++;
    account.peak = Math.max(account.peak, (account.bytes += descriptor.size));
    buffer.destroy = () => {
      account.live--;
      account.bytes -= descriptor.size;
      destroy();
    };
    return buffer;
  }
  function submit(commands) {
    account.submits++;
    device.queue.submit(commands);
  }
  return {
    account,
    device: withOverrides(device, { createBuffer, queue: withOverrides(device.queue, { submit }) }),
  };
}

const bytesOf = (result) =>
  Object.values(result).map((array) => Buffer.from(array.buffer).toString('base64'));

async function oneByOne(geometries, optionsFor = () => ({})) {
  const results = [];
  for (const [i, geometry] of geometries.entries())
    results.push(await generator.generate(geometry, optionsFor(i)));
  return results;
}

test('calls made at the same time do not disturb each other, even if one fails', async () => {
  const geometries = [ring, disc(50), unweld(ring), triangleSoup(1), shuffled(ring), ring];
  const optionsFor = (i) => ({ method: ['mikktspace', 'summed', 'averaged'][i % 3] });
  const [failure, , ...results] = await Promise.all([
    generator.generate({ ...ring, indices: Uint32Array.of(0, 1, 1e9) }).catch((error) => error),
    generator.prepare(ring, { recomputeNormals: true }),
    ...geometries.map((geometry, i) => generator.generate(geometry, optionsFor(i))),
  ]);
  expect(failure).toBeInstanceOf(RangeError);
  expect(results.map(bytesOf)).toEqual((await oneByOne(geometries, optionsFor)).map(bytesOf));
});

test('a batch gives what single calls give, in a few submissions', async () => {
  const small = Array.from({ length: 1000 }, (_, i) =>
    i % 2 ? triangleSoup(i) : torus(100 + (i % 200)),
  );
  const geometries = [...small.slice(0, 500), ring, ...small.slice(500)];
  const { account, device: watched } = audited();
  const watchedGenerator = await createGpuGenerator(watched);
  const results = await watchedGenerator.generateBatch(geometries);
  expect(account.submits).toBeLessThanOrEqual(4);
  expect(results.map(bytesOf)).toEqual((await oneByOne(geometries)).map(bytesOf));

  account.submits = 0;
  for (const mesh of await watchedGenerator.prepareBatch(small)) mesh.destroy();
  expect(account.submits).toBe(1);
  expect(await generator.generateBatch([])).toEqual([]);
});

test('a mesh that outgrows a binding is generated in parts, with the same bits', async () => {
  const limits = { maxStorageBufferBindingSize: 20_000, maxBufferSize: 20_000 };
  const cramped = await createGpuGenerator(withOverrides(device, { limits }));
  const geometries = [ring, shuffled(ring), unweld(ring)];
  const results = await cramped.generateBatch(geometries);
  expect(results.map(bytesOf)).toEqual((await oneByOne(geometries)).map(bytesOf));
  await expect(cramped.prepare(ring)).rejects.toThrow(/binds at most 20000.*use generate/);
});

test('10M triangles fit default limits, in under 150 bytes each', async () => {
  expect(device.limits.maxStorageBufferBindingSize).toBe(128 * 2 ** 20);
  const geometry = torus(10_000_000);
  const { account, device: watched } = audited();
  const { tangents, remap } = await (await createGpuGenerator(watched)).generate(geometry);
  expect(remap.length * 3).toBe(geometry.positions.length);
  expect(account.peak / (geometry.indices.length / 3)).toBeLessThan(150);

  // T runs round the axis. A seam vertex sees only one side, which turns it by half a step: 0.06°.
  let leastCosine = 1;
  for (let vertex = 0; vertex < remap.length; vertex++) {
    const angle = geometry.uvs[vertex * 2] * 2 * Math.PI;
    leastCosine = Math.min(
      leastCosine,
      tangents[vertex * 4 + 1] * Math.cos(angle) - tangents[vertex * 4] * Math.sin(angle),
    );
  }
  expect(leastCosine).toBeGreaterThan(Math.cos((0.1 * Math.PI) / 180));
});

test('large buffers serve the next call, and are freed when no call follows', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const { account, device: watched } = audited();
  const watchedGenerator = await createGpuGenerator(watched);
  const larger = torus(700_000);
  const smaller = torus(600_000, (u, v) => [v, u]);
  await watchedGenerator.generate(larger);
  const { peak } = account;
  const result = await watchedGenerator.generate(smaller);
  expect(account).toMatchObject({ peak, live: 4 });
  vi.advanceTimersByTime(20_000);
  vi.useRealTimers();
  expect(account.live).toBe(0);
  expect(bytesOf(result)).toEqual(bytesOf(await watchedGenerator.generate(smaller)));
});

test('1,000 calls leave no buffer behind', async () => {
  const { account, device: watched } = audited();
  const watchedGenerator = await createGpuGenerator(watched);
  for (let round = 0; round < 10; round++) {
    const calls = Array.from({ length: 50 }, async (_, i) => {
      await watchedGenerator.generate(triangleSoup(i));
      (await watchedGenerator.prepare(triangleSoup(i), { recomputeNormals: true })).destroy();
    });
    await Promise.all(calls);
  }
  expect(account.peak).toBeGreaterThan(0);
  expect(account.live).toBe(0);
});

test.each(['generate', 'prepare'])(
  '%s rejects when any allocation fails, leaks nothing, and works again',
  async (call) => {
    const { account, device: watched } = audited();
    let countdown;
    // The device itself refuses a buffer of this size.
    const createBuffer = (descriptor) =>
      watched.createBuffer(countdown-- === 0 ? { ...descriptor, size: 2 ** 40 } : descriptor);
    const starved = await createGpuGenerator(withOverrides(watched, { createBuffer }));
    for (let failing = 0; failing < 5; failing++) {
      countdown = failing;
      await expect(starved[call](ring)).rejects.toThrow(/GPU error/);
      expect(account.live).toBe(0);
    }
    expect((await starved[call](ring)).remap.length).toBeGreaterThan(0);
  },
);

test.each(['generate', 'prepare'])(
  '%s rejects when the device is lost, during the call or before',
  async (call) => {
    const doomed = await createDevice();
    const orphan = await createGpuGenerator(doomed);
    await orphan[call](ring);
    const during = orphan[call](ring);
    doomed.destroy();
    await expect(during).rejects.toThrow(/device was lost/);
    await expect(orphan[call](ring)).rejects.toThrow(/device was lost/);
    await expect(orphan[call](ring, { method: 'summed' })).rejects.toThrow(/device was lost/);
  },
);
