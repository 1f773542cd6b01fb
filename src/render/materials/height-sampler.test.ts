import { describe, expect, test } from 'vitest';
import { paintGrey } from '../../../test/maps.js';
import {
  codesAt,
  FRONT,
  SIZE,
  squareScene,
  useRenderer,
  worstCodeError,
} from '../../../test/render.js';
import { withResources } from '../../gpu/resources.js';
import { readTexture } from '../../gpu/textures/read-texture.js';
import { createMapUploader } from '../../gpu/textures/textures.js';
import { createSlot } from '../../scene/scene.js';

const { device, renderer, draw } = await useRenderer();

const noise = (width, height) =>
  paintGrey(width, height, (x, y) => ((x * 37 + y * y * 11 + x * y * 5) % 17) / 16, 8);

test.each([
  [16, 8],
  [5, 3],
])(
  'a %i×%i height map and its mips are 32-bit floats, which no sampler may filter',
  (width, height) =>
    withResources(async (owner) => {
      // Neighbouring codes this high are the same half float.
      const codeAt = (x, y) => 60001 + x + 3 * y;
      const image = paintGrey(width, height, (x, y) => codeAt(x, y) / 65535, 16);
      const texture = await createMapUploader(device)(image, 'height', owner);
      // Without this feature, filtering r32float is a validation error, which fails any test.
      expect(device.features.has('float32-filterable')).toBe(false);
      expect(texture.format).toBe('r32float');

      const module = device.createShaderModule({
        code: `@group(0) @binding(0) var map: texture_2d<f32>;
        @group(0) @binding(1) var mean: texture_storage_2d<r32float, write>;
        @compute @workgroup_size(1) fn main() {
          textureStore(mean, vec2u(), textureLoad(map, vec2u(), textureNumLevels(map) - 1));
        }`,
      });
      const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.COPY_SRC;
      const mean = owner.add(device.createTexture({ size: [1, 1], format: 'r32float', usage }));
      const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
      const entries = [texture, mean].map((one, binding) => ({
        binding,
        resource: one.createView(),
      }));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(
        0,
        device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
      );
      pass.dispatchWorkgroups(1);
      pass.end();
      device.queue.submit([encoder.finish()]);
      const [last] = new Float32Array(await readTexture(device, mean, 4));
      expect(last * 65535).toBeCloseTo(codeAt((width - 1) / 2, (height - 1) / 2), 1);
    }),
);

test('displacement interpolates between two neighbouring 16-bit codes', async () => {
  const image = paintGrey(2, 1, (x) => (60001 + x) / 65535, 16);
  const settings = {
    ...FRONT,
    relief: 'displacement',
    subdivisions: 4,
    depth: 64,
    midLevel: 60001 / 65535,
  };
  const heightMap = createSlot(image, { wrapU: 'clamp-to-edge' });
  await renderer.setScene(squareScene({ heightMap }), settings);
  const [x, , z] = (await renderer.pick(18, 16, SIZE, { settings })).position;
  // The texels' centres are at x = ±0.5, and one copy of this 2×1 map is √8 wide.
  expect((z * 65535) / (64 * Math.sqrt(8))).toBeCloseTo(x + 0.5, 1);
});

describe("heights are filtered as the device's own sampler filters other maps", () => {
  // Footprints are square, since how to filter an elongated one is up to the device.
  const MAGNIFIED = (x, y) => [0.9 * x + 0.013, 1.5 * y + 0.021];
  // 2.83 and 2.26 texels a pixel: levels 1.5 and 1.2.
  const MINIFIED = (x, y) => [0.707 * x + 0.013, 0.707 * y + 0.021];
  const LESS_MINIFIED = (x, y) => MINIFIED(0.8 * x, 0.8 * y);

  test.each([
    ['repeat', noise(5, 3), MAGNIFIED, {}],
    [
      'mirror and clamp',
      noise(5, 3),
      MAGNIFIED,
      { wrapU: 'mirror-repeat', wrapV: 'clamp-to-edge' },
    ],
    [
      'clamp and mirror',
      noise(5, 3),
      MAGNIFIED,
      { wrapU: 'clamp-to-edge', wrapV: 'mirror-repeat' },
    ],
    ['nearest', noise(5, 3), MAGNIFIED, { magFilter: 'nearest', wrapU: 'mirror-repeat' }],
    ['trilinear', noise(64, 64), MINIFIED, {}],
    ['nearest mip', noise(64, 64), LESS_MINIFIED, { mipFilter: 'nearest' }],
    ['no mips', noise(64, 64), MINIFIED, { mipFilter: 'none' }],
    ['nearest in each mip', noise(64, 64), MINIFIED, { minFilter: 'nearest' }],
  ])('%s', async (_, image, uvAt, state) => {
    // The normal map is the one slot that a view shows unchanged, as (n + 1) / 2.
    const heightMap = createSlot(image, state);
    const normalMap = createSlot(asGreyNormals(image), state);
    const scene = squareScene({ heightMap, normalMap }, uvAt);
    const reference = await draw(scene, { view: 'map-normal' });
    const expected = (x, y) => [codesAt(reference, x, y)[0] / 255];
    // Both are rounded to 8 bits, and hardware's filter weights may have only 8 bits too.
    expect(worstCodeError(await draw(scene, { view: 'height' }), expected)).toBeLessThan(2.5);
  });
});

test('filtering is anisotropic: stripes survive being squeezed along their length', async () => {
  const heightMap = createSlot(paintGrey(32, 256, (x) => x % 2));
  const image = await draw(squareScene({ heightMap }), { view: 'height' });
  expect([8, 9].map((x) => codesAt(image, x, 9)[0])).toEqual([0, 255]);
});

/** With mips of plain averages, since generated normal mips are renormalised. */
function asGreyNormals(image) {
  const mips = [];
  for (let span = 2; image.width % span === 0; span *= 2) {
    const mean = (x, y) => {
      let sum = 0;
      for (let i = 0; i < span * span; i++)
        sum += codesAt(image, x * span + (i % span), y * span + Math.floor(i / span))[0];
      return sum / (255 * span * span);
    };
    mips.push(paintGrey(image.width / span, image.height / span, mean, 8).data);
  }
  return { ...image, mips };
}
