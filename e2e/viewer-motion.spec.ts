// Clips, variants and panoramas, in the page and from the command.
import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect } from 'playwright/test';
import { GltfBuilder } from '../test/models.js';
import { tangentry } from './cli.js';
import { BACKGROUND, colorAt, expectColor, test } from './viewer.js';

const RED = [255, 0, 0];
const GREEN = [0, 255, 0];

/** An unlit red square, with a green variant, and a clip that slides it 4 units right in 2 seconds. */
function slidingSquare() {
  const gltf = new GltfBuilder();
  const unlit = (color) => ({
    pbrMetallicRoughness: { baseColorFactor: [...color.map((code) => code / 255), 1] },
    extensions: { KHR_materials_unlit: {} },
  });
  const primitive = {
    attributes: { POSITION: gltf.accessor('VEC3', [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0]) },
    mode: 5,
    material: 0,
    extensions: { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } },
  };
  const sampler = {
    input: gltf.accessor('SCALAR', [0, 2]),
    output: gltf.accessor('VEC3', [0, 0, 0, 4, 0, 0]),
  };
  const channel = { sampler: 0, target: { node: 0, path: 'translation' } };
  return JSON.stringify(
    gltf.finish([primitive], {
      materials: [RED, GREEN].map(unlit),
      animations: [{ name: '<b>Slide</b> & stop', samplers: [sampler], channels: [channel] }],
      extensions: { KHR_materials_variants: { variants: [{ name: 'Green' }] } },
    }),
  );
}

/** A Radiance image of 4 × 2 pixels, all (0.5, 0.25, 0.125). */
const PANORAMA = Buffer.concat([
  Buffer.from('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n'),
  Buffer.from(Array(8).fill([128, 64, 32, 128]).flat()),
]);
const SKY = [188, 137, 99];

test('a clip plays, pauses and is scrubbed, and a link keeps it with its variant', async ({
  viewer,
  page,
  files,
}) => {
  const model = files({ 'slide.gltf': slidingSquare() });
  await viewer.open('model=slide.gltf&camera=0,0,5&target=0,0,0&ortho=4');
  await expect(page.locator('#playback')).toBeHidden();
  await viewer.drop(model);
  await viewer.shows('slide.gltf');
  expectColor(await viewer.color(), RED);

  await page.locator('#clips').selectOption('<b>Slide</b> & stop');
  await expect(page.locator('#clock')).not.toHaveText('0.00 s');
  await page.getByLabel('Scrubber').fill('0.6');
  await expect(viewer.button('Play')).toBeVisible();
  expectColor(await viewer.color(), BACKGROUND);
  await page.locator('#look summary', { hasText: 'Material' }).click();
  await viewer.setting('variant').selectOption('Green');
  await expect(page).toHaveURL(/variant=Green&animation=.*Slide.*&time=0.6/);

  await page.reload();
  await viewer.shows('square.obj');
  await viewer.drop(model);
  await viewer.shows('slide.gltf');
  await expect(page.locator('#clock')).toHaveText('0.60 s');
  expectColor(await viewer.color(), BACKGROUND);
  expectColor(await viewer.color(0.8), GREEN);
});

test('a dropped panorama lights the page, and controls show only when they matter', async ({
  viewer,
  page,
  files,
}) => {
  // On a busy machine the note is gone before the first frame is done.
  await Promise.all([
    viewer.open('skybox=true&tone-mapping=none&camera=0,0,9&animation=Walk'),
    expect(page.locator('#notices')).toContainText('square.obj has no animation "Walk"'),
  ]);
  await viewer.drop(files({ 'sky.hdr': PANORAMA }));
  await expect(page.locator('#notices')).toContainText('sky.hdr is now the panorama');
  expectColor(await viewer.color(0.1), SKY);

  for (const name of ['errorRange', 'depth', 'subdivisions', 'background'])
    await expect(viewer.setting(name)).toBeHidden();
  await viewer.setting('view').selectOption('tangent-error');
  await expect(viewer.setting('errorRange')).toBeVisible();
});

test('a screenshot takes a clip, a time, a variant and a panorama', async ({ files }) => {
  const [model, panorama] = files({ 'slide.gltf': slidingSquare(), 'sky.hdr': PANORAMA });
  const output = test.info().outputPath('out.png');
  const flags = '--size 40x20 --camera 0,0,4 --target 0,0,0 --fov 90 --skybox --tone-mapping none';
  const shoot = (...more) =>
    tangentry(['screenshot', model, '-o', output, ...flags.split(' '), ...more]);
  const result = await shoot(
    '--animation',
    '0',
    '--time',
    '2',
    '--variant',
    'Green',
    '--panorama',
    panorama,
  );
  expect([result.code, result.stderr]).toEqual([0, '']);
  const image = decode(readFileSync(output));
  expectColor(colorAt(image), SKY);
  expectColor(colorAt(image, 0.75), GREEN);

  const { code, stderr } = await shoot('--animation', 'Run');
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('no animation "Run"; it has 0 "<b>Slide</b> & stop"'),
  ]);
});
