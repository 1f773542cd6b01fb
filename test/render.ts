// Small scenes whose images are known in closed form, and ways to compare with them.
import { afterAll } from 'vitest';
import { createRenderer } from '../src/render/renderer.js';
import { createMaterial, createSlot } from '../src/scene/scene.js';
import { primitiveOf, sceneOf } from './bake-scenes.js';
import { useDevice } from './gpu.js';
import { colorAt, paint } from './maps.js';
import { grid } from './meshes.js';

export const SIZE = { width: 32, height: 32 };

/** Shows x and y from −1 to 1, so that `pointAt` is what each pixel sees. */
export const FRONT = { camera: [0, 0, 5], target: [0, 0, 0], ortho: 2, antialias: false };
export const BACK = { ...FRONT, camera: [0, 0, -5] };

export const pointAt = (x, y, { width, height } = SIZE) => [
  (2 * x + 1) / width - 1,
  1 - (2 * y + 1) / height,
];

let sharedRenderer;

/** The renderer that a worker's files share, and `draw(scene, settings)`, which looks from FRONT. */
export async function useRenderer() {
  const device = await useDevice();
  const renderer = (sharedRenderer ??= await createRenderer(device));
  afterAll(async () => {
    await renderer.setScene(sceneOf('empty'));
    await renderer.setCompareScene(undefined);
    await renderer.setOverlay({});
  });
  async function draw(scene, settings = {}, size = SIZE, options = {}) {
    await renderer.setScene(scene, settings);
    return renderer.render(size, { settings: { ...FRONT, ...settings }, ...options });
  }
  return { device, renderer, draw };
}

/** One geometry, in a material with the values of `material`. */
export const meshScene = (geometry, material = {}, values = {}) =>
  sceneOf('test', primitiveOf(geometry, { material: createMaterial(material), ...values }));

/** The instances of several scenes in one. */
export const together = (...scenes) => ({
  ...sceneOf('test'),
  instances: scenes.flatMap((scene) => scene.instances),
});

/** Lays an image upright over the square. */
export const upright = (x, y) => [(x + 1) / 2, (1 - y) / 2];

/** The square from −1 to 1 that faces +Z, with UVs `uvAt(x, y)`. */
export function square(uvAt = upright, cells = 2, z = 0) {
  return grid(cells, cells, (s, t) => [
    2 * s - 1,
    2 * t - 1,
    z,
    0,
    0,
    1,
    ...uvAt(2 * s - 1, 2 * t - 1),
  ]);
}

export const squareScene = (material = {}, uvAt = upright, values = {}) =>
  meshScene(square(uvAt), material, values);

/** The scene with a copy of its first instance at each transform. */
export const placedAt = (scene, ...transforms) => ({
  ...scene,
  instances: transforms.map((transform, i) => ({
    ...scene.instances[0],
    name: `copy ${i}`,
    transform,
  })),
});

export const plainSlot = (color, bits = 8, values = {}) =>
  createSlot(
    paint(1, 1, () => color, bits),
    values,
  );

export const codesAt = (image, x, y) =>
  colorAt(image, x, y)
    .slice(0, 3)
    .map((value) => Math.round(value * 255));

/** The pixels for which `test(codes)` holds. */
export function pixelsWhere(image, test) {
  const pixels = [];
  for (let y = 0; y < image.height; y++)
    for (let x = 0; x < image.width; x++) if (test(codesAt(image, x, y))) pixels.push([x, y]);
  return pixels;
}

/** The largest difference, in 8-bit codes, from `expected(x, y)`, where that gives a colour. */
export function worstCodeError(image, expected) {
  const errors = pixelsWhere(image, () => true).flatMap(([x, y]) => {
    const actual = colorAt(image, x, y);
    return (expected(x, y) ?? [])
      .slice(0, 3)
      .map((value, i) => 255 * Math.abs(actual[i] - Math.min(1, value)));
  });
  if (errors.length === 0) throw new Error('no pixel was compared');
  return errors.reduce((worst, error) => Math.max(worst, error));
}

export const toSrgb = (color) =>
  color.map((c) => (c <= 0.0031308 ? 12.92 * c : 1.055 * c ** (1 / 2.4) - 0.055));
export const toLinear = (color) =>
  color.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));

/** Rounding to 8 bits is half a code. A GPU's sRGB curve and half floats may add most of another. */
export const CODE_TOLERANCE = 1.25;
/** Rounding each channel of a normal to 8 bits turns it by at most 0.39°. */
export const DEGREE_TOLERANCE = 0.5;

/** An equirectangular float image of grey `radiance(direction, column, row)`. Its middle is +X. */
export function panoramaOf(radiance, width = 64) {
  const height = width / 2;
  const data = Float32Array.from({ length: width * height }, (_, i) => {
    const column = i % width;
    const row = Math.floor(i / width);
    const azimuth = 2 * Math.PI * ((column + 0.5) / width - 0.5);
    const polar = (Math.PI * (row + 0.5)) / height;
    const level = Math.sin(polar);
    return radiance(
      [level * Math.cos(azimuth), Math.cos(polar), level * Math.sin(azimuth)],
      column,
      row,
    );
  });
  return { ...paint(width, height, () => [0, 0, 0], 16), float: { channels: 1, data } };
}

/** The linear colour of a pixel. */
export const radianceAt = (image, x = 16, y = 16) => toLinear(colorAt(image, x, y).slice(0, 3));
