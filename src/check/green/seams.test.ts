import { expect, it } from 'vitest';
import { cube, joined, primitiveOf, sceneOf } from '../../../test/bake-scenes.js';
import { stamps, withDetail } from '../../../test/check-mixed.js';
import { flipGreen } from '../../../test/check-trials.js';
import { paintNormals } from '../../../test/maps.js';
import { withTangents } from '../../formats/index.js';
import { withMap } from '../../render/materials/with-map.js';
import { createCpuTangentGenerator } from '../../tangents/index.js';
import { checkMap, checkScene } from '../index.js';

const generator = await createCpuTangentGenerator();
const box = await withTangents(generator, sceneOf('box', primitiveOf(joined(cube(4)))));
const WIDTH = 360;
const HEIGHT = 240;

/** The slope of a rounded edge, which reaches 45° at the border of its face. `at` is in faces. */
function bevel(at) {
  const fromMiddle = (at % 1) - 0.5;
  return Math.sign(fromMiddle) * Math.max(0, Math.min(1, (Math.abs(fromMiddle) - 0.3) / 0.1));
}
const bevels = paintNormals(WIDTH, HEIGHT, (x, y) => [
  bevel(((x + 0.5) * 3) / WIDTH),
  -bevel(((y + 0.5) * 2) / HEIGHT),
  1,
]);

const greenOf = async (map) =>
  (await checkScene(generator, withMap(box, 'normal', map)))
    .map(({ code }) => code)
    .filter((code) => code.startsWith('green'));

it('tells the green of straight bevels, which have no curl, by the seams of their mesh', async () => {
  expect(checkMap(flipGreen(bevels))).toMatchObject([{ code: 'green-unknown' }]);
  expect(await greenOf(bevels)).toEqual([]);
  expect(await greenOf(flipGreen(bevels))).toEqual(['green-flipped']);
});

it('does not advise flipping sound bevels for the sake of their stamps', async () => {
  const stamped = (green) => withDetail(bevels, stamps('stud', 120, 25), green);
  expect(await greenOf(stamped(-1))).toEqual(['green-mixed']);
  expect(await greenOf(stamped(1))).toEqual([]);
  expect(await greenOf(flipGreen(stamped(1)))).toEqual(['green-flipped']);
});

it('takes no hint from a map that was not baked for the mesh', async () => {
  const ribs = paintNormals(WIDTH, HEIGHT, (_, y) => [0, Math.sin(y / 3.7), 1]);
  expect(await greenOf(ribs)).toEqual(['green-unknown']);
});
