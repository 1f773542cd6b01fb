import { BufferAttribute, BufferGeometry } from 'three';
import { describe, expect, test } from 'vitest';
import { ENGINES, generatorOn } from '../../test/engines.js';
import { useDevice } from '../../test/gpu.js';
import { disc, grid, irregular, shuffled, triangleSoup, torus, unweld } from '../../test/meshes.js';
import {
  cornerTangents,
  degreesBetween,
  fixedReferenceTangents,
  missedCorners,
  vectorAt,
} from '../../test/reference.js';

const device = await useDevice();
const AS_REFERENCE = { uvOrigin: 'bottom-left' };
const METHODS = ['mikktspace', 'summed', 'averaged'];

const warped = (u, v) => [u + 0.1 * Math.sin(7 * v), v + 0.3 * u * u];
const mirrored = (u, v) => [Math.abs(u - 0.5), v + u * u];
const quad = (mapUv) => grid(1, 1, (u, v) => [u, v, 0, 0, 0, 1, ...mapUv(u, v)]);
const rounded = (values) => Array.from(values, (x) => Math.round(x * 1e5) / 1e5 + 0);

describe.each(ENGINES)('on the %s', async (engine) => {
  const generator = await generatorOn(device, engine);

  describe.each(METHODS)('%s on a flat quad', (method) => {
    test.each([
      ['orientation-preserving', (u, v) => [u, v], [1, 0, 0, 1]],
      ['mirrored in u', (u, v) => [-u, v], [-1, 0, 0, -1]],
      ['mirrored in v', (u, v) => [u, -v], [1, 0, 0, -1]],
      ['turned', (u, v) => [v, -u], [0, 1, 0, 1]],
      ['sheared', (u, v) => [u, v - u], [Math.SQRT1_2, Math.SQRT1_2, 0, 1]],
    ])('%s', async (_, mapUv, [x, y, z, w]) => {
      const up = await generator.generate(quad(mapUv), { method, ...AS_REFERENCE });
      const down = await generator.generate(quad(mapUv), { method });
      expect(rounded(up.tangents)).toEqual(rounded(Array(4).fill([x, y, z, w]).flat()));
      expect(rounded(down.tangents)).toEqual(rounded(Array(4).fill([x, y, z, -w]).flat()));
    });

    test('splits the vertices on a mirror seam, and no others', async () => {
      const geometry = grid(2, 1, (u, v) => [u, v, 0, 0, 0, 1, Math.abs(u - 0.5), v]);
      const before = structuredClone(geometry);
      const result = await generator.generate(geometry, { method, ...AS_REFERENCE });
      expect([...result.remap]).toEqual([0, 1, 2, 3, 4, 5, 1, 4]);
      expect(result.indices.map((vertex) => result.remap[vertex])).toEqual(geometry.indices);
      expect(rounded(cornerTangents(result))).toEqual(
        [...Array(6).fill([-1, 0, 0, -1]), ...Array(6).fill([1, 0, 0, 1])].flat(),
      );
      expect(geometry).toEqual(before);
    });
  });

  describe('mikktspace agrees with the reference', () => {
    test.each([
      ['a torus', torus(3000, warped)],
      ['mirrored UVs', torus(3000, mirrored)],
      ['uneven valence', irregular(torus(3000, warped))],
      ['a shuffled mesh', shuffled(irregular(torus(3000, mirrored)))],
      ['an unindexed mesh', unweld(irregular(torus(3000, mirrored)))],
      ['a band with no UV area', torus(3000, (u, v) => [Math.max(Math.abs(u - 0.5), 0.1), v])],
      ['a fan of 500', { ...disc(500), uvs: disc(500).uvs.map((x) => x + 0.3 * x * x) }],
    ])('on %s', async (_, geometry) => {
      const result = await generator.generate(geometry, AS_REFERENCE);
      expect(missedCorners(geometry, cornerTangents(result))).toEqual([]);
    });

    test('on soups of duplicate, degenerate and non-manifold triangles', async () => {
      const soups = Array.from({ length: 300 }, (_, seed) => triangleSoup(seed));
      const results = await generator.generateBatch(soups, AS_REFERENCE);
      const missed = soups.flatMap((soup, seed) =>
        missedCorners(soup, cornerTangents(results[seed]), fixedReferenceTangents(soup)).map(
          (corner) => `${seed}:${corner}`,
        ),
      );
      expect(missed).toEqual([]);
    });

    test('but not when w or the method is wrong', async () => {
      const geometry = irregular(torus(300, warped));
      for (const options of [{}, { method: 'summed', ...AS_REFERENCE }]) {
        const result = await generator.generate(geometry, options);
        expect(missedCorners(geometry, cornerTangents(result)).length).toBeGreaterThan(400);
      }
    });
  });

  describe('summed agrees with three.js', () => {
    const clockwise = (geometry) => ({ ...geometry, indices: geometry.indices.toReversed() });
    test.each([
      ['a torus', irregular(torus(3000, warped))],
      ['a torus wound against its normals', clockwise(torus(3000, warped))],
      ['a fan', { ...disc(50), uvs: disc(50).uvs.map((x) => x + 0.3 * x * x) }],
    ])('on %s', async (_, geometry) => {
      const peer = new BufferGeometry()
        .setAttribute('position', new BufferAttribute(geometry.positions, 3))
        .setAttribute('normal', new BufferAttribute(geometry.normals, 3))
        .setAttribute('uv', new BufferAttribute(geometry.uvs, 2))
        .setIndex(new BufferAttribute(geometry.indices, 1));
      peer.computeTangents();
      const expected = cornerTangents({
        tangents: peer.attributes.tangent.array,
        indices: geometry.indices,
      });
      const result = await generator.generate(geometry, { method: 'summed', ...AS_REFERENCE });
      expect(missedCorners(geometry, cornerTangents(result), expected)).toEqual([]);
    });
  });

  test.each([
    ['summed', [1, 3]],
    ['averaged', [1, 1]],
  ])('%s weighs two triangles as its formula says', async (method, [x, y]) => {
    // They meet only at vertex 0. The first has T = (1, 0, 0), the second T = (0, 3, 0).
    const geometry = {
      positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -3, 0, 1, 0, 0),
      normals: Float32Array.from(Array(5).fill([0, 0, 1]).flat()),
      uvs: Float32Array.of(0, 0, 1, 0, 0, 1, -1, 0, 0, -1),
      indices: Uint16Array.of(0, 1, 2, 0, 3, 4),
    };
    const { tangents, remap } = await generator.generate(geometry, { method });
    expect(remap).toHaveLength(5);
    expect(degreesBetween(vectorAt(tangents, 0), [x, y, 0])).toBeLessThan(0.001);
  });
});
