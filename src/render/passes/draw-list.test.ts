// What a frame records, for scenes of many meshes.
import { expect, test, vi } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import {
  codesAt,
  FRONT,
  meshScene,
  placedAt,
  SIZE,
  square,
  squareScene,
  together,
  upright,
  useRenderer,
} from '../../../test/render.js';

const { draw, renderer } = await useRenderer();
const DIFFUSE = { view: 'diffuse' };
const render = (settings) => renderer.render(SIZE, { settings: { ...FRONT, ...settings } });

/** Upright strips of their own meshes and reds, from left to right. */
function strips(count) {
  const scenes = Array.from({ length: count }, (_, i) => {
    const strip = square(upright, 1 + (i % 3));
    strip.positions = strip.positions.map((x, at) => (at % 3 ? x : (x + 1 + 2 * i) / count - 1));
    return meshScene(strip, { diffuse: [i % 2, 1, 0, 1] });
  });
  return together(...scenes);
}

/** How often `work` calls each of these methods. */
async function countCalls(methods, work) {
  const spies = methods.map(([type, name]) => vi.spyOn(type.prototype, name));
  await work();
  const counts = spies.map((spy) => spy.mock.calls.length);
  vi.restoreAllMocks();
  return counts;
}

test('still meshes are recorded once, with one pipeline change, until a setting needs others', async () => {
  await draw(strips(16));
  const methods = [
    [GPURenderBundleEncoder, 'drawIndexed'],
    [GPURenderBundleEncoder, 'setPipeline'],
    [GPURenderPassEncoder, 'drawIndexed'],
  ];
  expect(await countCalls(methods, () => render(DIFFUSE))).toEqual([16, 1, 0]);
  let image;
  const fromFurtherLeft = { ...DIFFUSE, camera: [-0.125, 0, 5], target: [-0.125, 0, 0] };
  expect(await countCalls(methods, async () => (image = await render(fromFurtherLeft)))).toEqual([
    0, 0, 0,
  ]);
  for (let i = 0; i < 15; i++)
    expect(codesAt(image, 2 * i + 2, 9)).toEqual([255 * (i % 2), 255, 0]);
});

test('moving meshes take as many passes and tangent dispatches as three do', async () => {
  const settings = { view: 'normal', deform: 'wave', wireframe: true };
  const methods = [
    [GPUCommandEncoder, 'beginComputePass'],
    [GPUCommandEncoder, 'copyBufferToBuffer'],
    [GPUComputePassEncoder, 'dispatchWorkgroups'],
  ];
  async function callsFor(count) {
    await draw(strips(count), settings);
    const [passes, copies, dispatches] = await countCalls(methods, () =>
      render({ ...settings, time: 2 }),
    );
    // Each mesh has its own deformation.
    return [passes, copies, dispatches - count];
  }
  const few = await callsFor(3);
  expect(few.slice(0, 2)).toEqual([2, 1]);
  expect(await callsFor(40)).toEqual(few);
});

test('blended surfaces are sorted again when the camera moves', async () => {
  const sheet = (diffuse, z) =>
    meshScene(square(upright, 1, z), {
      diffuse,
      alphaMode: 'blend',
      doubleSided: true,
      shading: 'pbr',
      unlit: true,
    });
  const flat = { toneMapping: 'none' };
  const front = await draw(together(sheet([1, 0, 0, 1], 0.5), sheet([0, 0, 1, 1], -0.5)), flat);
  expect(codesAt(front, 16, 16)).toEqual([255, 0, 0]);
  expect(codesAt(await render({ ...flat, camera: [0, 0, -5] }), 16, 16)).toEqual([0, 0, 255]);
});

test('an instance’s colour multiplies its base colour', async () => {
  const halves = [-1, 1].map((x) => mat4.translation([x, 0, 0]));
  const scene = placedAt(squareScene({ diffuse: [1, 1, 0, 1] }), ...halves);
  scene.instances[1].color = [0, 1, 1];
  const image = await draw(scene, DIFFUSE);
  expect([codesAt(image, 8, 16), codesAt(image, 24, 16)]).toEqual([
    [255, 255, 0],
    [0, 255, 0],
  ]);
});
