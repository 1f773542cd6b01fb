import { describe, expect, test } from 'vitest';
import { cube, imageOf, joined, sceneOf, sheet } from '../../../test/bake-scenes.js';
import { atCorners } from '../../../test/load.js';
import { painted, pebbles, rippledTorus, surface } from '../../../test/simplify-models.js';
import { UvLayout } from '../../maps/uv/uv-layout.js';
import { uvArea } from '../../scene/geometry.js';
import { createSlot } from '../../scene/scene.js';
import { pairHalfEdges } from '../../mesh/edges.js';
import { labelShells } from '../../mesh/pieces.js';
import { facesOf, sum } from '../../mesh/triangles.js';
import { unwrapScene } from './unwrap-scene.js';

const SIZE = 512;
const ramp = surface(120, 3, (u, v) => [(1 + v) * Math.cos(19 * u), (1 + v) * Math.sin(19 * u), u]);
const screw = surface(48, 1, (u, v) => [
  (1 + v) * Math.cos(8 * Math.PI * u),
  (1 + v) * Math.sin(8 * Math.PI * u),
  u,
]);
const fins = [0, 1, 2, 3, 4].map((i) =>
  surface(4, 4, (u, v) => [u * Math.cos(i), u * Math.sin(i), v]),
);

describe.each([
  ['a torus', sceneOf('a', rippledTorus(16)), 0.45],
  ['a cube', sceneOf('a', joined(cube(3))), 0.55],
  ['a spiral ramp', sceneOf('a', ramp), 0.2],
  ['a screw whose turns line up', sceneOf('a', screw), 0.2],
  ['five fins on one edge', sceneOf('a', joined(fins)), 0.4],
  ['pebbles', pebbles(40), 0.4],
])('%s', (_, scene, leastCoverage) => {
  test('is laid out evenly and with gaps', async () => {
    const { instances } = await unwrapScene(scene, { size: SIZE });
    const { primitive } = instances[0];
    const { primitive: before } = scene.instances[0];
    const {
      indices,
      positions,
      uvSets: [uvs],
    } = primitive;
    expect(atCorners(primitive, positions, 3)).toEqual(atCorners(before, before.positions, 3));
    expect(uvs.filter((value) => !(value > 0 && value < 1))).toHaveLength(0);

    const { areas, normals } = facesOf(primitive);
    const uvAreas = areas.map((_, i) =>
      Math.abs(uvArea(uvs, ...indices.subarray(i * 3, i * 3 + 3))),
    );
    const mean = sum(uvAreas) / sum(areas);
    const uneven = areas.filter((area, i) => Math.abs(Math.log2(uvAreas[i] / area / mean)) > 1);
    expect(sum(uvAreas)).toBeGreaterThan(leastCoverage);
    expect(sum(uneven) / sum(areas)).toBeLessThan(0.05);

    const firsts = new Map();
    const byUv = indices.map((vertex) => {
      const key = uvs.subarray(vertex * 2, vertex * 2 + 2).join();
      return firsts.get(key) ?? firsts.set(key, vertex).get(key);
    });
    const { labels } = labelShells(pairHalfEdges(byUv, uvs.length / 2, normals));
    const charts = new Int32Array(SIZE * SIZE).fill(-1);
    const overlapping = new UvLayout({ uvs, indices }).rasterize(
      { width: SIZE, height: SIZE },
      (texel, triangle) => (charts[texel] = labels[triangle]),
    );
    expect(overlapping).toBe(0);
    const touches = (chart, texel) =>
      chart >= 0 &&
      [1, 2, SIZE, 2 * SIZE].some(
        (step) => charts[texel + step] >= 0 && charts[texel + step] !== chart,
      );
    expect(charts.filter(touches)).toHaveLength(0);
  });
});

test('maps that a bake keeps go on using the old UVs', async () => {
  const scene = sceneOf(
    'a',
    painted(sheet(), { diffuseMap: createSlot(imageOf(1, 1, () => [1, 0, 0])) }),
  );
  const [before, after] = [scene, await unwrapScene(scene)].map(
    ({ instances }) => instances[0].primitive,
  );
  expect(atCorners(after, after.uvSets[0], 2)).toEqual(atCorners(before, before.uvSets[0], 2));
  expect(after.uvSets).toHaveLength(2);
  expect(after.material.normalMap.uvSet).toBe(1);
});

test('a timer can stop it', async () => {
  const options = { signal: AbortSignal.timeout(10) };
  await expect(unwrapScene(pebbles(300), options)).rejects.toMatchObject({ name: 'TimeoutError' });
});
