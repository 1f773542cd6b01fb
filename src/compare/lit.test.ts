import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { cube, imageOf, joined, moved, sceneOf } from '../../test/bake-scenes.js';
import { useRenderer } from '../../test/render.js';
import { arm, painted, sphere } from '../../test/simplify-models.js';
import { Workspace } from '../mesh/tracer/workspace.js';
import { linearToSrgb } from '../scene/images/srgb.js';
import { createSlot } from '../scene/scene.js';
import { TextureStore } from '../trace/textures.js';
import { drawLit, LIT_SIZE } from './lit.js';
import { storeModel } from './looks.js';
import { Reference } from './reference.js';
import { VIEW_DIRECTIONS } from './views.js';

const { renderer } = await useRenderer();

const ball = (values, cells = 6) => sceneOf('ball', painted(sphere(cells), values));

async function lit(a, b) {
  const reference = new Reference(a);
  return reference.measure(b, { lit: 'quick' }).finally(() => reference.destroy());
}

describe('the lit difference', () => {
  test('of two unlit colours is their distance in sRGB', async () => {
    const [a, b] = [0.2, 0.3].map((grey) => ball({ unlit: true, diffuse: [grey, grey, grey, 1] }));
    // The tone curve takes 0.04 off a mid grey.
    const expected = 255 * (linearToSrgb(0.26) - linearToSrgb(0.16));
    expect((await lit(a, b)).litDifference / expected).toBeCloseTo(1, 1);
    expect((await lit(a, a)).litDifference).toBe(0);
  });

  const base = { diffuse: [0.6, 0.3, 0.2, 1], roughness: 0.3, metallic: 0.5 };
  test.each([
    { roughness: 0.6 },
    { metallic: 1 },
    { emissive: [0, 0, 0.2] },
    { occlusionMap: createSlot(imageOf(2, 2, () => [0.7, 0, 0])) },
    { transmission: 1 },
  ])('sees a change of %j', async (change) => {
    expect((await lit(ball(base), ball({ ...base, ...change }))).litDifference).toBeGreaterThan(3);
  });

  test('reads mips, so detail far below a pixel counts as its mean', async () => {
    const tiled = { transform: { offset: [0, 0], rotation: 0, scale: [4001, 4001] } };
    const checks = createSlot(
      imageOf(2, 2, (u, v) => Array(3).fill(Number(u < 0.5 === v < 0.5))),
      tiled,
    );
    const { litDifference } = await lit(
      ball({ diffuseMap: checks }),
      ball({ diffuse: [0.5, 0.5, 0.5, 1] }),
    );
    expect(litDifference).toBeLessThan(0.5);
  });

  test('has its worst region at a lost mast, which the mean hides', async () => {
    const mast = moved(joined(cube(1)), ([x, y, z]) => [0.01 * x, 1.2 + 0.3 * y, 0.01 * z]);
    const { litDifference, worstRegion } = await lit(
      sceneOf('boat', sphere(6), mast),
      sceneOf('hull', sphere(6)),
    );
    expect(worstRegion.difference).toBeGreaterThan(5 * litDifference);
    // The line from the camera to the target passes by the mast.
    const { camera, target } = worstRegion;
    const along = (t) => target.map((value, i) => value + t * (camera[i] - value));
    const gaps = Array.from({ length: 201 }, (_, i) => along(i / 100 - 1)).map(([x, y, z]) =>
      Math.hypot(x, Math.max(0, Math.abs(y - 1.25) - 0.25), z),
    );
    expect(Math.min(...gaps)).toBeLessThan(0.12);
  });

  test('sees a joint that bends otherwise in a clip', async () => {
    const stiff = arm();
    stiff.clips[0].channels.shift();
    const { litDifference, worstRegion } = await lit(arm(), stiff);
    expect(litDifference).toBeGreaterThan(20);
    expect(worstRegion.animation).toBe(0);
  });
});

test.each([
  ['matt', { diffuse: [0.7, 0.4, 0.3, 1], roughness: 0.9 }],
  ['glossy', { diffuse: [0.1, 0.3, 0.6, 1], roughness: 0.25 }],
  ['metal', { diffuse: [0.9, 0.7, 0.4, 1], roughness: 0.4, metallic: 1 }],
])('a %s ball is lit as the renderer lights it', async (_, values) => {
  const scene = ball(values, 12);
  scene.instances[0].transform = mat4.identity();
  const [eye] = VIEW_DIRECTIONS;
  const workspace = new Workspace();
  const frame = { center: [0, 0, 0], unit: 1.05 };
  const model = storeModel(workspace, new TextureStore(workspace), scene, {
    space: frame,
    isLit: true,
  });
  const ours = drawLit(workspace, model, { frame, directions: [eye], stride: 1 });
  workspace.destroy();

  await renderer.setScene(scene);
  const settings = {
    camera: eye.map((value) => 3 * value),
    target: [0, 0, 0],
    ortho: 2.1,
    lightPower: 0,
  };
  const step = 8;
  const size = LIT_SIZE / step;
  const { data } = await renderer.render({ width: size, height: size }, { settings });
  const errors = [];
  for (let pixel = 0; pixel < size * size; pixel++) {
    const [x, y] = [pixel % size, Math.floor(pixel / size)].map((at) => (at + 0.5) * step);
    if (Math.hypot(x - LIT_SIZE / 2, y - LIT_SIZE / 2) > 0.43 * LIT_SIZE) continue;
    for (let i = 0; i < 3; i++)
      errors.push(Math.abs(data[pixel * 4 + i] - ours[(y * LIT_SIZE + x) * 4 + i]));
  }
  // Closed forms fit the prefiltered light to 8%, which on a bright metal is 7 levels.
  expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(
    values.metallic ? 7 : 5,
  );
});
