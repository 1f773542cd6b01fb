// MikkTSpace's rule for opposite tangents, the vertices that the fast path must not take for simple,
// and real files.
import { describe, expect, test } from 'vitest';
import { corpusGeometries, hasExtraCorpus } from '../../test/corpus-meshes.js';
import { hasCorpus } from '../../test/corpus.js';
import { ENGINES, generatorOn } from '../../test/engines.js';
import { useDevice } from '../../test/gpu.js';
import { disc, torus } from '../../test/meshes.js';
import {
  cornerTangents,
  fixedReferenceTangents,
  meshoptTangents,
  missedCorners,
  stableCorners,
} from '../../test/reference.js';

const device = await useDevice();
const generators = await Promise.all(ENGINES.map((engine) => generatorOn(device, engine)));
const AS_REFERENCE = { uvOrigin: 'bottom-left' };

/** Triangles around vertex 0, at the origin of space and of UV. A neighbour is x, y, z, u and v. */
function around(neighbours, pairs, normal = [0, 0, 1]) {
  const vertices = [[0, 0, 0, 0, 0], ...neighbours];
  return {
    positions: Float32Array.from(vertices.flatMap((vertex) => vertex.slice(0, 3))),
    normals: Float32Array.from(vertices.flatMap(() => normal)),
    uvs: Float32Array.from(vertices.flatMap((vertex) => vertex.slice(3))),
    indices: Uint32Array.from(pairs.flatMap(([from, to]) => [0, from + 1, to + 1])),
  };
}
const chain = (first, count) => Array.from({ length: count }, (_, i) => [first + i, first + i + 1]);
const loop = (first, count) => [...chain(first, count - 1), [first + count - 1, first]];
/** Neighbours at these angles, whose UVs are turned by `turn`. */
const spokes = (degrees, z = 0, turn = 0) =>
  degrees.map((angle) => {
    const radians = (angle * Math.PI) / 180;
    const uv = [Math.cos(radians + turn), Math.sin(radians + turn)];
    return [Math.cos(radians), Math.sin(radians), z, ...uv];
  });

/** U runs out along +X on the first triangle, and the surface folds so that it comes back on the last. */
const folded = around(
  [
    [2, 0, 1, 1, 0],
    [1, 1, 0, 1, 2],
    [1, 2, 0, -1, 1],
    [3, 0, -1, -1, 0],
  ],
  chain(0, 3),
);
const swapUv = (geometry) => ({
  ...geometry,
  uvs: geometry.uvs.map((_, i) => geometry.uvs[i ^ 1]),
});

/** A cone's tip with one vertex, where U runs round the rim. */
function pole(segments) {
  const { uvs, ...cap } = disc(segments);
  const corners = Array.from(cap.indices, (vertex, corner) =>
    corner === cap.indices.length - 1 ? segments + 1 : vertex,
  );
  const withSeam = (values) => Float32Array.from([...values, ...values.subarray(3, 6)]);
  const rim = Array.from({ length: segments + 1 }, (_, i) => [i / segments, 0]);
  return {
    positions: withSeam(cap.positions),
    normals: withSeam(cap.normals),
    uvs: Float32Array.from([uvs[0] + 0.5, 1, ...rim.flat()]),
    indices: Uint32Array.from(corners),
  };
}

describe.each(ENGINES)('on the %s', (engine) => {
  const generator = generators[ENGINES.indexOf(engine)];

  async function fansAtCentre(geometry) {
    const result = await generator.generate(geometry, AS_REFERENCE);
    const expected = fixedReferenceTangents(geometry);
    const missed = missedCorners(geometry, cornerTangents(result), expected);
    // At a pole, a corner that averages with all the others gets a sum that cancels.
    expect(missed.length / result.indices.length).toBeLessThan(0.02);
    expect(stableCorners(geometry, missed)).toEqual([]);
    return result.remap.filter((vertex) => vertex === 0).length;
  }

  test.each([
    ['T', folded],
    ['B', swapUv(folded)],
  ])('a corner does not average with one whose %s is opposite', async (_, geometry) => {
    expect(await fansAtCentre(geometry)).toBe(3);
  });

  test.each([6, 64, 256])('nor does one at a pole of %i triangles', async (segments) => {
    expect(await fansAtCentre(pole(segments))).toBeGreaterThan(1);
  });

  test.each([
    ['two chains', [0, 40, 80], [170, 230], [...chain(0, 2), ...chain(3, 1)]],
    ['two loops', [0, 120, 240], [60, 180, 300], [...loop(0, 3), ...loop(3, 3)]],
    ['a loop and a thin chain', [0, 120, 240], [50, 51], [...loop(0, 3), ...chain(3, 1)]],
  ])('%s at one vertex are two fans', async (_, first, second, pairs) => {
    const neighbours = [...spokes(first), ...spokes(second, 0.5, 0.2)];
    expect(await fansAtCentre(around(neighbours, pairs))).toBe(2);
  });

  test.each([1e-20, 1e-3, 1e3, 1e20])('normals of length %d count as unit ones', async (length) => {
    const ring = torus(200, (u, v) => [u, v + u * u]);
    const scaled = { ...ring, normals: ring.normals.map((x) => x * length) };
    const result = await generator.generate(scaled, AS_REFERENCE);
    expect(missedCorners(ring, cornerTangents(result))).toEqual([]);
  });
});

test('a last-bit change of the input moves the reference only where its sum cancels', () => {
  const ring = torus(200);
  const corners = [...ring.indices.keys()];
  expect(stableCorners(ring, corners)).toEqual(corners);
  // Three equal triangles whose tangents are 120° apart.
  expect(stableCorners(pole(3), [0, 1, 2])).toEqual([1, 2]);
});

describe.each([
  ['the corpus', '', hasCorpus],
  ['corpus-extra', '../corpus-extra', hasExtraCorpus],
])('on %s', (_, folder, isPresent) => {
  test.skipIf(!isPresent)('both engines match the reference wherever it is stable', async () => {
    const geometries = await corpusGeometries(folder);
    expect(geometries.length).toBeGreaterThan(30);
    for (const [i, geometry] of geometries.entries()) {
      const expected = fixedReferenceTangents(geometry);
      for (const generator of generators) {
        const ours = cornerTangents(await generator.generate(geometry, AS_REFERENCE));
        const missed = missedCorners(geometry, ours, expected);
        if (missed.length === 0) continue;
        expect(stableCorners(geometry, missed), `mesh ${i}`).toEqual([]);
        expect(missed.length).toBeLessThanOrEqual(
          missedCorners(geometry, meshoptTangents(geometry), expected).length,
        );
      }
    }
  });
});
