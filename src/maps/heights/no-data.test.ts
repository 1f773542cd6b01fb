import { expect, it } from 'vitest';
import { angularError, paintGrey } from '../../../test/maps.js';
import { fromHeight } from './from-height.js';
import { findNoData } from './no-data.js';

it.each([
  ['a depth pass', [4, 4.5, 5], [1e10]],
  ['a far plane', [4, 4.5, 5], [1000]],
  ['mountains and sea', [-5000, 10, 8000], [-9999]],
  ['a plain', [12, 12], [-32768]],
  ['signed 16-bit metres', [0, 0.1, 0.2], [-1]],
  ['two kinds of marker', [100, 900], [-9999, 65504]],
])('finds the markers in %s', (_, heights, markers) => {
  const found = findNoData(Float32Array.from([...heights, ...markers]));
  expect(found.markers).toEqual(markers);
  expect([...found.hasHeight]).toEqual([...heights.map(() => 1), ...markers.map(() => 0)]);
});

it.each([
  ['a logo on rough ground', [0, 0.001, 1]],
  ['a tower', [0, 2, 150]],
  ['two levels', [0, 500]],
  ['a trench', [-9999, -9990, -3000]],
  ['signed heights', [-1, 0, 1]],
  ['nothing but huge values', [2e9, 3e9]],
])('finds none in %s', (_, heights) => {
  expect(findNoData(Float32Array.from(heights))).toBeUndefined();
});

it.each([0, 1])('fits a ramp to its own range around a void, with a blur of %d', async (blur) => {
  const isVoid = (x, y) => y > 11 && x > 7;
  const data = new Float32Array(32 * 16).map((_, i) => (isVoid(i % 32, i >> 5) ? 1e10 : i % 32));
  const image = { ...paintGrey(32, 16, () => 1, 16), float: { channels: 1, data } };
  const map = await fromHeight(undefined, image, { fit: true, depth: 31 / 32, blur });
  expect(angularError(map, (_, y) => y < 8 && [-1, 0, 1]).max).toBeLessThan(0.01);
  expect(angularError(map, (x, y) => isVoid(x, y) && [0, 0, 1]).max).toBeLessThan(0.01);
});
