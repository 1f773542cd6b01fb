import { expect, it } from 'vitest';
import { corpusPath, hasCorpus } from '../../../test/corpus.js';
import { colorAt, paintGrey, paintNormals, repaint } from '../../../test/maps.js';
import { seededRandom } from '../../../test/random.js';
import { readImage } from '../../cli/io/input.js';
import { toHeight } from '../index.js';
import { fromHeightOnCpu } from './from-height-cpu.js';

/** Errors against heights in texels, less their mean, as fractions of the true range. */
function errors({ image, depth }, expected) {
  const pairs = Array.from({ length: image.width * image.height }, (_, i) => {
    const x = i % image.width;
    const y = Math.floor(i / image.width);
    return [colorAt(image, x, y)[0] * depth * image.width, expected(x, y)];
  }).filter(([, truth]) => truth !== undefined);
  const mean = (term) => pairs.reduce((sum, pair) => sum + term(pair), 0) / pairs.length;
  const most = (term) => pairs.reduce((max, pair) => Math.max(max, term(pair)), -Infinity);
  const range = most(([, truth]) => truth) + most(([, truth]) => -truth);
  const offset = mean(([ours, truth]) => ours - truth);
  const error = ([ours, truth]) => Math.abs(ours - truth - offset) / range;
  return { rms: Math.sqrt(mean((pair) => error(pair) ** 2)), max: most(error) };
}

const exactNormal = (height) => (x, y) => [
  height(x - 0.01, y) - height(x + 0.01, y),
  height(x, y + 0.01) - height(x, y - 0.01),
  0.02,
];
const hillside = (x, y) => 0.2 * x - 0.1 * y + 4 * Math.sin(x / 9) * Math.cos(y / 7);
const tiling = (x, y) =>
  5 * Math.sin((2 * Math.PI * x) / 75 + 1) * Math.cos((4 * Math.PI * y) / 53);

it.each([
  ['a hillside', hillside, 75, 53, false],
  ['a tiling surface', tiling, 75, 53, true],
  ['one row', hillside, 75, 1, false],
])('integrates the exact normals of %s', (_, surface, width, height, wrap) => {
  const map = paintNormals(width, height, exactNormal(surface));
  expect(errors(toHeight(map, { wrap }), surface).max).toBeLessThan(0.02);
  const directX = repaint(map, ([r, g, b]) => [r, 1 - g, b]);
  expect(errors(toHeight(directX, { wrap, green: 'directx' }), surface).max).toBeLessThan(0.02);
});

it.each([false, true])('returns the heights that normals were made from, with wrap %s', (wrap) => {
  const image = paintGrey(75, 53, (x, y) => 0.5 + tiling(x, y) / 10, 16);
  const result = toHeight(fromHeightOnCpu(image, { depth: 0.1, wrap, bits: 8 }), { wrap });
  expect(errors(result, (x, y) => 0.75 * tiling(x, y)).max).toBeLessThan(0.02);
  expect(result.depth).toBeCloseTo(0.1, 2);
});

it.each([
  [40, 30, false, 'scharr'],
  [41, 27, false, 'central'],
  [41, 27, true, 'scharr'],
  [40, 27, true, 'central'],
])('returns single-texel grain: %i×%i, wrap %s, %s', (width, height, wrap, gradient) => {
  const image = paintGrey(width, height, seededRandom(1), 16);
  const result = toHeight(fromHeightOnCpu(image, { depth: 0.05, wrap, gradient }), { wrap });
  // An even side that wraps hides how far every other column is raised.
  const limit = wrap && width % 2 === 0 ? 0.03 : 0.001;
  expect(errors(result, (x, y) => colorAt(image, x, y)[0] * 0.05 * width).max).toBeLessThan(limit);
});

it.each([
  ['found', 24, {}],
  ['said', 12, { measured: true }],
])('does not sharpen ripples that are %s to be exact', (_, period, options) => {
  const ripples = (x, y) => Math.sin((Math.PI * x) / 6 + 1) * Math.sin((2 * Math.PI * y) / period);
  const map = paintNormals(48, 48, exactNormal(ripples), 16);
  expect(errors(toHeight(map, { wrap: true, ...options }), ripples).max).toBeLessThan(0.002);
});

it('makes heights that tile from a tilted map, and level ones from a flat map', () => {
  const tilted = paintNormals(
    75,
    53,
    exactNormal((x, y) => tiling(x, y) + 0.1 * x),
  );
  expect(errors(toHeight(tilted, { wrap: true }), tiling).max).toBeLessThan(0.02);
  const flat = toHeight(paintNormals(1, 1, () => [0, 0, 1]));
  expect([flat.depth, ...flat.image.data]).toEqual([0, 32768, 32768, 32768, 65535]);
});

it('is not bent by the background around an island', () => {
  const isInside = (x, y) => Math.hypot(x - 30, y - 30) < 24;
  const map = repaint(paintNormals(64, 64, exactNormal(hillside)), (color, x, y) =>
    isInside(x, y) ? color : [0, 0, 0],
  );
  const expected = (x, y) => (isInside(x, y) ? hillside(x, y) : undefined);
  expect(errors(toHeight(map), expected).max).toBeLessThan(0.02);
});

it.skipIf(!hasCorpus).each(['brickwall', 'toybox'])(
  'returns the corpus’s %s heights',
  async (name) => {
    const image = await readImage(corpusPath(`maps/${name}_height.png`));
    const result = toHeight(fromHeightOnCpu(image, { depth: 0.02 }));
    const { rms, max } = errors(result, (x, y) => colorAt(image, x, y)[1] * 0.02 * image.width);
    expect(rms).toBeLessThan(0.005);
    expect(max).toBeLessThan(0.02);
  },
);
