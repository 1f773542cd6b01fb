import { expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { paint } from '../../test/maps.js';
import { grid } from '../../test/meshes.js';
import { meshScene, placedAt, plainSlot, squareScene, together } from '../../test/render.js';
import { createScene, createSlot } from '../scene/scene.js';
import { compare } from './compare.js';
import { Reference } from './reference.js';

const run = (a, b, options = {}) => compare(undefined, a, b, { size: 48, lit: false, ...options });

const leaning = (degrees) => [
  Math.sin((degrees * Math.PI) / 180),
  0,
  Math.cos((degrees * Math.PI) / 180),
];
const encoded = (normal) => [...normal.map((value) => (value + 1) / 2), 1];
const leaningMap = (degrees) => ({ normalMap: plainSlot(encoded(leaning(degrees)), 16) });
const moved = (scene, offset) => placedAt(scene, mat4.translation(offset));

function sphere(radius, rings = 24, material = {}) {
  return meshScene(
    grid(2 * rings, rings, (s, t) => {
      const around = 2 * Math.PI * s;
      const up = Math.PI * (t - 0.5);
      const normal = [
        Math.sin(around) * Math.cos(up),
        Math.sin(up),
        Math.cos(around) * Math.cos(up),
      ];
      return [...normal.map((value) => value * radius), ...normal, s, t];
    }),
    material,
  );
}

test('a model equals itself', async () => {
  const scene = squareScene(leaningMap(20));
  expect(await run(scene, scene)).toMatchObject({
    meanAngle: 0,
    colorDifference: 0,
    outlineOverlap: 1,
  });
});

test.each([0.1, 1, 25])('a normal map that leans by %d° measures that', async (degrees) => {
  const { meanAngle } = await run(squareScene(), squareScene(leaningMap(degrees)));
  // Maps are kept in 16 bits, whose step is 0.002°.
  expect(Math.abs(meanAngle - degrees)).toBeLessThan(0.004);
});

test('normals are compared in world space', async () => {
  const scene = squareScene(leaningMap(10));
  const turned = placedAt(scene, mat4.rotationZ(Math.PI));
  expect((await run(scene, turned)).meanAngle).toBeCloseTo(20, 1);
});

test('ridges finer than a pixel measure the same in a map as in vertex normals', async () => {
  // About two to a pixel.
  const ridges = 56;
  const normalAt = (s) => leaning(30 * Math.sin(2 * Math.PI * ridges * s));
  const heavy = meshScene(
    grid(ridges * 16, 1, (s, t) => [2 * s - 1, 2 * t - 1, 0, ...normalAt(s), s, 1 - t]),
  );
  const width = ridges * 16;
  const map = paint(width, 1, (x) => encoded(normalAt((x + 0.5) / width)), 16);
  const light = squareScene({ normalMap: createSlot(map) });
  expect((await run(heavy, light)).meanAngle).toBeLessThan(2);
  expect((await run(heavy, squareScene())).meanAngle).toBeGreaterThan(6);
});

test('colour is the mean difference of sRGB channels, from maps and factors alike', async () => {
  const mapped = squareScene({ diffuseMap: plainSlot([1, 0.4, 0.2, 1]) });
  expect((await run(squareScene(), mapped)).colorDifference).toBeCloseTo((0.6 + 0.8) / 3, 2);
  const factor = squareScene({ diffuse: [1, 0.1329, 0.0331, 1] });
  expect((await run(factor, mapped)).colorDifference).toBeLessThan(0.002);
});

test('concentric spheres overlap by the square of their radii, whichever comes first', async () => {
  expect((await run(sphere(1), sphere(0.5))).outlineOverlap).toBeCloseTo(0.25, 2);
  expect((await run(sphere(0.5), sphere(1))).outlineOverlap).toBeCloseTo(0.25, 2);
});

test('models with nothing in common get the worst figures', async () => {
  for (const distance of [10, 1e6])
    expect(await run(squareScene(), moved(squareScene(), [distance, 0, 0]))).toEqual({
      meanAngle: 180,
      colorDifference: 1,
      outlineOverlap: 0,
      pixels: 0,
    });
});

test('a part outside the reference counts against the overlap', async () => {
  const more = together(squareScene(), moved(squareScene(), [4, 0, 0]));
  expect((await run(squareScene(), more)).outlineOverlap).toBeCloseTo(0.5, 1);
});

test('cut-outs, blending and back faces decide what is covered', async () => {
  const overlap = async (material) =>
    (await run(squareScene(), squareScene(material))).outlineOverlap;
  const halfClear = createSlot(paint(2, 1, (x) => [1, 1, 1, x]));
  expect(await overlap({ diffuseMap: halfClear })).toBe(1);
  expect(await overlap({ diffuseMap: halfClear, alphaMode: 'mask' })).toBeCloseTo(0.5, 1);
  expect(await overlap({ diffuse: [1, 1, 1, 0.3], alphaMode: 'blend' })).toBeCloseTo(0.3, 2);
  expect(await overlap({ doubleSided: true })).toBeCloseTo(0.5, 2);
});

test('candidates of one reference get the figures that they get alone', async () => {
  const reference = squareScene(leaningMap(5));
  const candidates = [squareScene(), moved(reference, [1, 0, 0]), squareScene(leaningMap(8))];
  const shared = new Reference(reference);
  for (const candidate of candidates)
    expect(await shared.measure(candidate, { size: 48, lit: 'full' })).toEqual(
      await run(reference, candidate, { lit: true }),
    );
  shared.destroy();
});

test('the image is hot where normals differ, and grey where colours agree', async () => {
  const { image } = await run(squareScene(), squareScene(leaningMap(45)), { image: true });
  const centerOf = (row) => {
    const at = ((row * 48 + 24) * image.width + 24) * 4;
    return [...image.data.subarray(at, at + 3)];
  };
  expect([image.width, image.height]).toEqual([6 * 48, 4 * 48]);
  expect(centerOf(0)).toEqual([255, 240, 120]);
  expect(centerOf(2)).toEqual([72, 72, 76]);
});

test('an empty scene and a wrong size are refused', async () => {
  await expect(run(squareScene(), createScene('none.glb', []))).rejects.toThrow(
    'none.glb: has no triangles',
  );
  await expect(run(squareScene(), squareScene(), { size: 5000 })).rejects.toThrow('1 to 1024');
});
