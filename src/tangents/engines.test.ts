import { describe, expect, test } from 'vitest';
import instantiateScript from 'wasm:script';
import { corpusGeometries, hasExtraCorpus } from '../../test/corpus-meshes.js';
import { hasCorpus } from '../../test/corpus.js';
import { createDevice, useDevice } from '../../test/gpu.js';
import { disc, irregular, shuffled, torus, triangleSoup, unweld } from '../../test/meshes.js';
import { cornerTangents, degreesBetween, stableCorners, vectorAt } from '../../test/reference.js';
import { cpuEngine } from './cpu/generate.js';
import { planNormals, planTangents } from './gpu/plan.js';
import { createCpuTangentGenerator, createTangentGenerator } from './index.js';
import { NO_PROBE } from './profile/probe.js';
import { TopologyModule } from './topology/module.js';

const generator = await createTangentGenerator(await useDevice());
const { generateSync } = await createCpuTangentGenerator();
const ring = irregular(torus(5000, (u, v) => [Math.abs(u - 0.5), v + u * u]));
const surfaces = [ring, shuffled(ring), unweld(ring), ...[3, 8, 9, 10, 500].map(disc)];
const soups = Array.from({ length: 200 }, (_, seed) => triangleSoup(seed, seed % 2 ? 12 : 30));
/** On a coarse lattice, collinear and coincident corners are common. */
const lattices = soups.map((soup) => ({
  ...soup,
  positions: soup.positions.map((x) => Math.round(x * 3)),
  uvs: soup.uvs.map((x) => Math.round(x * 4)),
}));

const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

describe.each(['mikktspace', 'summed', 'averaged'])('%s', (method) => {
  /** Asserts equal indices, remap and w. Returns each vertex's angle between the engines. */
  async function anglesBetweenEngines(geometries) {
    const cpu = await generator.generateBatch(geometries, { method, engine: 'cpu' });
    const gpu = await generator.generateBatch(geometries, { method, engine: 'gpu' });
    const signs = ({ tangents }) => tangents.filter((_, i) => i % 4 === 3);
    return cpu.flatMap((ours, i) => {
      const agree = [ours.indices, ours.remap, signs(ours)].map((values, j) =>
        same(values, [gpu[i].indices, gpu[i].remap, signs(gpu[i])][j]),
      );
      expect(agree, `mesh ${i}`).toEqual([true, true, true]);
      return Array.from(ours.remap, (_, vertex) =>
        degreesBetween(vectorAt(ours.tangents, vertex), vectorAt(gpu[i].tangents, vertex)),
      );
    });
  }

  test('both engines agree within 0.01° on surfaces', async () => {
    expect((await anglesBetweenEngines(surfaces)).filter((angle) => !(angle < 0.01))).toEqual([]);
  });

  for (const [name, folder, isPresent] of [
    ['the corpus', '', hasCorpus],
    ['corpus-extra', '../corpus-extra', hasExtraCorpus],
  ]) {
    test.skipIf(!isPresent)(
      `and on ${name}, wherever the input’s last bit matters less`,
      async () => {
        const tangentsOf = (geometry) => cornerTangents(generateSync(geometry, { method }));
        const geometries = await corpusGeometries(folder);
        expect(geometries.length).toBeGreaterThan(30);
        for (const [i, geometry] of geometries.entries()) {
          const angles = await anglesBetweenEngines([geometry]);
          const { indices } = generateSync(geometry, { method });
          const apart = [...indices.keys()].filter((corner) => !(angles[indices[corner]] < 0.01));
          expect(stableCorners(geometry, apart, tangentsOf, 0.01), `mesh ${i}`).toEqual([]);
        }
      },
    );
  }

  test('both engines split ill-conditioned meshes alike, with the same w', async () => {
    const angles = await anglesBetweenEngines([...soups, ...lattices, ...lattices.map(unweld)]);
    // A sum that cancels leaves a direction that is all rounding error.
    expect(angles.filter((angle) => !(angle < 0.01)).length / angles.length).toBeLessThan(0.01);
  });

  test('the JavaScript build plans what the WebAssembly build does', () => {
    const modules = [cpuEngine().acquire(0), new TopologyModule(instantiateScript)];
    const flat = ({ rings, fanOfVertex = [], splits = {}, weldedVertices = [] }) =>
      [
        ...rings.lists,
        rings.largeStarts,
        fanOfVertex,
        weldedVertices,
        ...Object.values(splits),
      ].join('|');
    for (const geometry of [...surfaces, ...soups, ...lattices]) {
      const [expected, actual] = modules.map((module) => [
        flat(planTangents(module, geometry, 'geometry', method, NO_PROBE)),
        flat(planNormals(module, geometry)),
      ]);
      expect(actual).toEqual(expected);
    }
    for (const fault of [
      { uvs: ring.uvs.with(4001, NaN) },
      { indices: ring.indices.with(7, 1e6) },
    ]) {
      expect(() => planTangents(modules[1], { ...ring, ...fault }, 'g', method, NO_PROBE)).toThrow(
        /^g\.(uvs\[4001\]|indices\[7\])/,
      );
    }
  });
});

test('auto takes the CPU engine, and still reports a lost device', async () => {
  const { tangents } = await generator.generate(ring);
  expect(same(tangents, (await generator.generate(ring, { engine: 'cpu' })).tangents)).toBe(true);
  expect(same(tangents, (await generator.generate(ring, { engine: 'gpu' })).tangents)).toBe(false);

  const doomed = await createDevice();
  const orphan = await createTangentGenerator(doomed);
  doomed.destroy();
  await doomed.lost;
  await expect(orphan.generate(ring)).rejects.toThrow(/device was lost/);
  expect(same(tangents, (await orphan.generate(ring, { engine: 'cpu' })).tangents)).toBe(true);
});

test('an unknown engine is refused', async () => {
  await expect(generator.generate(ring, { engine: 'wasm' })).rejects.toThrow(
    'options.engine is "wasm", but must be one of: auto, gpu, cpu',
  );
});
