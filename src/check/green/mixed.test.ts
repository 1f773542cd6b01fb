import { expect, it } from 'vitest';
import { stamps, withDetail } from '../../../test/check-mixed.js';
import { flipGreen, flipWhere } from '../../../test/check-trials.js';
import { corpusPath, hasCorpus } from '../../../test/corpus.js';
import { angularError, normalAt, paintNormals, repaint } from '../../../test/maps.js';
import { readImage } from '../../cli/io/input.js';
import { convertMap } from '../../maps/index.js';
import { checkMap } from '../index.js';

/** The slopes of an egg box, and of a round stud. */
const eggs = (period, steepness) => (x, y) => {
  const [s, t] = [x, y].map((at) => (2 * Math.PI * at) / period);
  return [-steepness * Math.cos(s) * Math.sin(t), steepness * Math.sin(s) * Math.cos(t)];
};
const studs = (x, y) => {
  const dx = (x % 48) - 24;
  const dy = (y % 48) - 24;
  const height = 0.2 * Math.exp(-(dx * dx + dy * dy) / 50);
  return [dx * height, -dy * height];
};
const layered = (size, base, detail, detailGreen) =>
  paintNormals(size, size, (x, y) => {
    const under = base(x, y);
    const over = detail(x, y);
    return [under[0] + over[0], under[1] + detailGreen * over[1], 1];
  });
const errorOf = (map, truth) => angularError(map, (x, y) => normalAt(truth, x, y)).mean;

it('marks and repairs flipped stamps beside correct shapes, and leaves those as they are', async () => {
  const shapes = (x, y) => (x < 96 ? eggs(48, 0.4 * Math.sin((Math.PI * x) / 96))(x, y) : [0, 0]);
  const [map, truth] = [-1, 1].map((green) =>
    layered(192, shapes, (x, y) => (x < 96 ? [0, 0] : studs(x, y)), green),
  );
  const findings = checkMap(map);
  expect(findings).toMatchObject([{ code: 'green-mixed', severity: 'fault' }]);
  expect(Math.min(...findings[0].texels.filter((_, i) => i % 2 === 0))).toBeGreaterThan(96);
  const fixed = await convertMap(map, findings[0].fix.conversion);
  expect(angularError(fixed, (x, y) => x < 90 && normalAt(truth, x, y)).max).toBe(0);
  expect(errorOf(fixed, truth)).toBeLessThan(0.05 * errorOf(map, truth));
  expect(checkMap(fixed)).toEqual([]);
});

it('reports flipped studs on a slope, and offers no fix', () => {
  const surface = layered(256, eggs(256, 0.5), () => [0, 0], 1);
  const findings = checkMap(withDetail(surface, stamps('stud', 64, 14), -1));
  expect(findings).toMatchObject([{ code: 'green-mixed', severity: 'fault', fix: undefined }]);
});

it('is not misled by sheared islands in a wide field of padding', async () => {
  // Each island is the egg box, squashed and sheared in the map. Its slopes are along the surface.
  const islands = paintNormals(256, 256, (x, y) => {
    const dx = (x % 128) - 64;
    const dy = (y % 128) - 64;
    const shear = x < 128 ? 1.5 : -1.5;
    return [...eggs(24, 0.4)(dx + shear * dy, 0.5 * dy), 1];
  });
  const isInside = (x, y) => Math.abs((x % 128) - 64) + Math.abs((y % 128) - 64) < 40;
  const cutOut = repaint(islands, (color, x, y) => (isInside(x, y) ? color : [0, 0, 0, 0]));
  const map = await convertMap(cutOut, { pad: true });
  // The padding has more area than the islands, and its large shapes favour the other convention.
  for (const version of [map, flipGreen(map)])
    expect(checkMap(version)).toMatchObject([{ code: 'green-unknown' }]);
});

it.each(['opengl', 'directx'])('offers no flip of two layers, expecting %s', (green) => {
  const findings = checkMap(layered(256, eggs(90, 0.4), eggs(7, 0.3), -1), { green });
  expect(findings).toMatchObject([{ code: 'green-mixed', fix: undefined }]);
});

it('finds nothing when both layers agree', () => {
  expect(checkMap(layered(256, eggs(90, 0.4), eggs(7, 0.3), 1))).toEqual([]);
});

it.skipIf(!hasCorpus)('repairs half of a real map of wood', async () => {
  const truth = await readImage(corpusPath('gltf/TwoSidedPlane/TwoSidedPlane_Normal.png'));
  const map = flipWhere(truth, (u, v) => u + 0.2 * v < 0.55);
  const fixed = await convertMap(map, checkMap(map)[0].fix.conversion);
  expect(errorOf(fixed, truth)).toBeLessThan(0.25 * errorOf(map, truth));
});
