import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { vec3d } from 'wgpu-matrix';
import { memoryFiles } from '../files/files.js';
import { decodeImage } from '../images/decode-image.js';
import { loadScene } from '../load-scene.js';
import { BRICK_FILES, BRICK_TILE } from './brick.js';
import { bakeSample, loadBuiltInScene } from './index.js';
import { BUILT_IN_SCENE_NAMES } from './names.js';

const asset = (name) => readFileSync(new URL(`../../../assets/${name}`, import.meta.url));
const images = {};
const readAsset = (name) => (images[name] ??= decodeImage(asset(name), name));
const primitiveOf = async (name) =>
  (await loadBuiltInScene(name, readAsset)).instances[0].primitive;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const item = (values, index, size = 3) => [...values.subarray(size * index, size * (index + 1))];

describe('the brick maps', async () => {
  const maps = await Promise.all(Object.values(BRICK_FILES).map(readAsset));
  const [, normal, specular, height] = maps;
  const size = height.width;
  const at = (map, x, y, channel = 0) =>
    map.data[4 * (((y + size) % size) * size + ((x + size) % size)) + channel];
  const texels = Array.from({ length: size * size }, (_, i) => [i % size, Math.floor(i / size)]);
  const mortar = texels.filter(([x, y]) => at(height, x, y) === 0);
  const brick = texels.filter(([x, y], i) => i % 7 === 0 && at(height, x, y) > 0);

  test('mortar is exactly flat and has no shine', () => {
    expect(mortar.length / texels.length).toBeGreaterThan(0.1);
    const isFlat = ([x, y]) =>
      [128, 128, 255].every((value, channel) => at(normal, x, y, channel) === value);
    expect(mortar.filter((texel) => !isFlat(texel))).toEqual([]);
    expect(mortar.filter(([x, y]) => at(specular, x, y) > 0)).toEqual([]);
  });

  test('bricks are bumpy and shine', () => {
    const tilted = brick.filter(
      ([x, y]) => Math.hypot(at(normal, x, y) - 128, at(normal, x, y, 1) - 128) > 4,
    );
    expect(tilted.length / brick.length).toBeGreaterThan(0.85);
    expect(mean(brick.map(([x, y]) => at(specular, x, y)))).toBeGreaterThan(100);
  });

  test('the normal map is the slope of the height map, with green up', () => {
    const rise = (BRICK_TILE.depth * size) / 65535 / 2;
    const errors = brick.map(([x, y]) => {
      const rightward = (at(height, x + 1, y) - at(height, x - 1, y)) * rise;
      const upward = (at(height, x, y - 1) - at(height, x, y + 1)) * rise;
      const stored = [0, 1, 2].map((channel) => at(normal, x, y, channel) / 127.5 - 1);
      return vec3d.angle([-rightward, -upward, 1], stored);
    });
    // Rounding to 8 bits moves each of three components by at most 1/255.
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(Math.sqrt(3) / 255);
  });

  test.each(maps)('$name tiles', (map) => {
    const line = Array.from({ length: size }, (_, i) => i);
    const stepAcross = (x) => mean(line.map((y) => Math.abs(at(map, x, y) - at(map, x - 1, y))));
    const stepDown = (y) => mean(line.map((x) => Math.abs(at(map, x, y) - at(map, x, y - 1))));
    // The edges cut the bond as the lines at each quarter do, so they should be no rougher.
    for (const step of [stepAcross, stepDown]) {
      expect(step(0)).toBeLessThanOrEqual(
        1.5 * Math.max(...[1, 2, 3].map((i) => step((i * size) / 4))),
      );
    }
  });
});

function expectNormalsToFaceTheFront({ positions, normals, indices }) {
  let worst = 0;
  for (let corner = 0; corner < indices.length; corner += 3) {
    const [a, b, c] = item(indices, corner / 3).map((vertex) => item(positions, vertex));
    const face = vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a));
    worst = Math.max(worst, vec3d.angle(face, item(normals, indices[corner])));
  }
  // A normal that was turned over would be near π.
  expect(worst).toBeLessThan(Math.PI / 2);
}

/** By the divergence theorem. It is negative for a shape that is inside out. */
function volume({ positions, indices }) {
  let sum = 0;
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const [a, b, c] = item(indices, triangle).map((vertex) => item(positions, vertex));
    sum += vec3d.dot(a, vec3d.cross(b, c)) / 6;
  }
  return sum;
}

test.each(BUILT_IN_SCENE_NAMES)('the normals of %s agree with its winding', async (name) => {
  expectNormalsToFaceTheFront(await primitiveOf(name));
});

test('closed shapes face outwards, and hold the volumes of a tube and a torus', async () => {
  // Flat facets cut off a little: under 1% when fine, and 5% on the coarse ring.
  expect(volume(await primitiveOf('cylinder')) / (2 * Math.PI * (1 - 4 / 9))).toBeCloseTo(1, 2);
  expect(volume(await primitiveOf('mirrored')) / (2 * Math.PI ** 2 * 0.9 * 0.36 ** 2)).toBeCloseTo(
    1,
    2,
  );
  for (const { instances } of Object.values(bakeSample())) {
    expect(
      Math.abs(volume(instances[0].primitive) / (2 * Math.PI ** 2 * 0.9 * 0.33 ** 2) - 1),
    ).toBeLessThan(0.1);
  }
});

test('half of the mirrored ring has mirrored UVs', async () => {
  const { uvSets, indices } = await primitiveOf('mirrored');
  const signs = Array.from({ length: indices.length / 3 }, (_, triangle) => {
    const [a, b, c] = item(indices, triangle).map((vertex) => item(uvSets[0], vertex, 2));
    return Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
  });
  expect(signs).not.toContain(0);
  expect(mean(signs)).toBe(0);
});

test('assets/cylinder.obj is the default scene', async () => {
  const names = ['cylinder.obj', 'cylinder.mtl', ...Object.values(BRICK_FILES)];
  const scene = await loadScene(
    'cylinder.obj',
    memoryFiles(names.map((name) => [name, asset(name)])),
  );
  const loaded = scene.instances[0].primitive;
  const builtIn = await primitiveOf('cylinder');
  expect(scene.warnings).toEqual([]);

  const corners = ({ positions, normals, uvSets, indices }) =>
    [...indices].flatMap((vertex) => [
      ...item(positions, vertex),
      ...item(normals, vertex),
      ...item(uvSets[0], vertex, 2),
    ]);
  const actual = corners(loaded);
  const expected = corners(builtIn);
  expect(actual).toHaveLength(expected.length);
  // The file has six decimals.
  expect(actual.filter((value, i) => Math.abs(value - expected[i]) > 2e-6)).toEqual([]);

  const summary = ({
    diffuse,
    specular,
    shininess,
    heightScale,
    diffuseMap,
    normalMap,
    specularMap,
    heightMap,
  }) => [
    [diffuse, specular, shininess, heightScale],
    [diffuseMap, normalMap, specularMap, heightMap].map((slot) => slot.image.name),
  ];
  expect(summary(loaded.material)).toEqual(summary(builtIn.material));
});
