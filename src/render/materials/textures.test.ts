import { expect, test } from 'vitest';
import { paint, paintGrey } from '../../../test/maps.js';
import {
  CODE_TOLERANCE,
  codesAt,
  plainSlot,
  square,
  squareScene,
  toSrgb,
  upright,
  useRenderer,
  worstCodeError,
} from '../../../test/render.js';
import { hasFaultyAnisotropy } from '../../gpu/textures/samplers.js';
import { createSlot } from '../../scene/scene.js';

const { device, draw } = await useRenderer();

const show = (image, values = {}, uvAt = upright) =>
  draw(squareScene({ diffuseMap: createSlot(image, values) }, uvAt), { view: 'diffuse' });
const reds = (image, columns) => columns.map((x) => codesAt(image, x, 9)[0]);
const stripes = paintGrey(256, 256, (x) => x % 2);

test.each([8, 16])('a %i-bit image comes back upright, with the codes it had', async (bits) => {
  const color = (x, y) => [(8 * x) / 255, (8 * y + 7) / 255, x === y ? 1 : 0];
  expect(worstCodeError(await show(paint(32, 32, color, bits)), color)).toBeLessThan(
    CODE_TOLERANCE,
  );
});

test.each([
  ['repeat', [0, 255, 0, 255]],
  ['mirror-repeat', [0, 255, 255, 0]],
  ['clamp-to-edge', [0, 255, 255, 255]],
])('wraps by %s, and magnifies by the nearest texel', async (wrapU, expected) => {
  const image = await show(
    paintGrey(2, 1, (x) => x),
    { wrapU, magFilter: 'nearest' },
    (x) => [x + 1, 0],
  );
  expect(reds(image, [7, 8, 23, 24])).toEqual(expected);
});

test('mip levels average in linear light', async () => {
  expect(worstCodeError(await show(stripes), () => toSrgb([0.5, 0.5, 0.5]))).toBeLessThan(
    CODE_TOLERANCE,
  );
});

test.each([
  [7, 5],
  [3, 1],
  [12, 10],
])('the last mip level of a %i×%i image is the mean of all its texels', async (width, height) => {
  const corner = paintGrey(width, height, (x, y) => Number(x === width - 1 && y === 0));
  const image = await show(corner, {}, (x, y) => [99 * x, 99 * y]);
  const mean = toSrgb(Array(3).fill(1 / (width * height)));
  expect(worstCodeError(image, () => mean)).toBeLessThan(CODE_TOLERANCE);
});

test('a sampler without mips reads the full-size image', async () => {
  const offset = { offset: [0.5 / 256, 0], rotation: 0, scale: [1, 1] };
  expect(
    reds(
      await show(stripes, { minFilter: 'nearest', mipFilter: 'none', transform: offset }),
      [3, 4],
    ),
  ).toEqual([0, 0]);
});

test("a file's own mips are used, and the rest made from its last", async () => {
  const image = { ...paintGrey(128, 128, () => 0), mips: [paintGrey(64, 64, () => 1).data] };
  expect(reds(await show(image), [9])).toEqual([255]);
});

test.skipIf(hasFaultyAnisotropy(device))(
  'filtering is anisotropic: stripes survive being squeezed along their length',
  async () => {
    const [dark, light] = reds(await show(paintGrey(32, 256, (x) => x % 2)), [8, 9]);
    // Isotropic filtering would leave no difference at all.
    expect(light - dark).toBeGreaterThan(128);
  },
);

test('each map follows its own UV set and transform', async () => {
  const halves = paintGrey(2, 1, (x) => x);
  const slot = (uvSet, offset) =>
    createSlot(halves, {
      uvSet,
      magFilter: 'nearest',
      transform: { offset: [offset, 0], rotation: 0, scale: [1, 1] },
    });
  const uvSets = [upright, () => [0.25, 0], (x) => [(1 - x) / 2, 0]].map(
    (uvAt) => square(uvAt).uvs,
  );
  const material = {
    normalMap: plainSlot([0.5, 0.5, 1]),
    diffuseMap: slot(2, 0),
    specularMap: slot(1, 0.5),
    specular: [1, 1, 1],
  };
  const scene = squareScene(material, upright, { uvSets });
  expect(reds(await draw(scene, { view: 'diffuse' }), [4, 28])).toEqual([255, 0]);
  expect(reds(await draw(scene, { view: 'specular' }), [4, 28])).toEqual([255, 255]);
});

test('an image too large for the device is halved to fit', async () => {
  const width = 2 * device.limits.maxTextureDimension2D + 2;
  expect(reds(await show(paintGrey(width, 1, (x) => Number(x > width / 2))), [8, 24])).toEqual([
    0, 255,
  ]);
});
