import { readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { decode } from 'fast-png';
import { expect } from 'playwright/test';
import { colorAt, expectColor, png, squareObj, test } from './viewer.js';

test('a finding previews its fix, or shows its place', async ({ viewer, page, files }) => {
  // The normals of an egg box, with green pointing down.
  const wave = (texel) => (2 * Math.PI * (texel + 0.5)) / 32;
  const greenDown = png(128, (x, y) => {
    const normal = [
      -0.6 * Math.cos(wave(x)) * Math.sin(wave(y)),
      -0.6 * Math.sin(wave(x)) * Math.cos(wave(y)),
      1,
    ];
    return normal.map((value) => Math.round(127.5 * (value / Math.hypot(...normal) + 1)));
  });
  await viewer.open('view=normal&camera=0,0,4&ortho=2');
  await viewer.drop(files({ 'eggs.png': greenDown }));
  await viewer.tab('Check');
  await expect(page.getByRole('article', { name: 'green-flipped' })).toContainText('Fault');
  await expect(page.locator('#fault-count')).toHaveText('1');

  const [red, green, blue] = await viewer.color(0.56, 0.25);
  expect(Math.abs(green - 128)).toBeGreaterThan(30);
  await page.getByRole('article', { name: 'green-flipped' }).getByText('Preview the fix').click();
  await expect(page.locator('#label-B')).toHaveText('B · Fixed');
  expectColor(await viewer.color(0.56, 0.25), [red, 255 - green, blue]);
  const [before, after] = [greenDown, (await viewer.save('Save fixed map')).bytes].map((bytes) =>
    colorAt(decode(bytes)),
  );
  expectColor(after, [before[0], 255 - before[1], before[2]]);

  // The square lacks tangents too. The saved model has them, and the dropped map with green up.
  await viewer.button('Preview all fixes').click();
  await expect(viewer.button('Save fixed model')).toHaveCount(2);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    viewer.button('Save fixed model').first().click(),
  ]);
  const [part] = (
    await new NodeIO().readBinary(new Uint8Array(readFileSync(await download.path())))
  )
    .getRoot()
    .listMeshes()[0]
    .listPrimitives();
  expect(part.getAttribute('TANGENT')).not.toBeNull();
  expectColor(colorAt(decode(part.getMaterial().getNormalTexture().getImage())), after);

  const backwards = 'v 3 0 0\nv 4 0 0\nv 3 1 0\nf 5/1/1 7/4/1 6/2/1\n';
  await viewer.drop(files({ 'backwards.obj': squareObj() + backwards }));
  await page
    .getByRole('article', { name: 'normals-oppose-winding' })
    .getByText('Show where')
    .click();
  await expect(page.locator('#split')).toBeHidden();
  expect(await viewer.numbers('target')).toEqual(
    [10 / 3, 1 / 3, 0].map((value) => expect.closeTo(value, 2)),
  );
});

test('two meshes are baked, compared and saved, and a bake can be cancelled', async ({
  viewer,
  page,
  files,
}) => {
  await viewer.open('view=normal');
  await viewer.tab('Bake');
  const slope = squareObj({ slope: 0.75 }).replace(
    /^f .*/m,
    'v 0 0 0\nf 1//1 2//1 5//1\nf 2//1 3//1 5//1\nf 3//1 4//1 5//1\nf 4//1 1//1 5//1',
  );
  await viewer.drop(files({ 'slope.obj': slope, 'plate.obj': squareObj() }));
  await expect(page.getByRole('group', { name: 'Low mesh' })).toContainText('plate.obj');
  await expect(page.getByRole('group', { name: 'High mesh' })).toContainText('slope.obj');
  await expect(page.getByText('The cage stands')).toBeVisible();

  await page.locator('#bake-size').selectOption('4096');
  await page.locator('#bake-samples').selectOption('64');
  await viewer.button('Bake').click();
  await expect(page.getByRole('progressbar', { name: 'Baking' })).toBeVisible();
  await viewer.button('Cancel').click();
  await viewer.settled();
  await expect(viewer.button('Bake')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('progressbar', { name: 'Baking' })).toBeVisible();
  await page.keyboard.press('Escape');
  await viewer.settled();
  await expect(viewer.button('Bake')).toBeFocused();
  await expect(page.getByRole('region', { name: 'Result' })).toBeHidden();

  await page.locator('#bake-size').selectOption('256');
  await page.locator('#bake-samples').selectOption('1');
  await expect(page.getByLabel('AO rays')).toBeHidden();
  await page.getByLabel('Ambient occlusion').check();
  await page.getByLabel('AO rays').selectOption('16');
  await viewer.button('Bake').click();
  await expect(page.locator('#label-B')).toHaveText('B · High mesh');
  // A slope of 3/4 to the right has the normal (−0.6, 0, 0.8).
  const expected = [51, 128, 230];
  expectColor(await viewer.color(0.43, 0.38), expected);
  expectColor(await viewer.color(0.57, 0.38), expected);

  const map = await viewer.save('Save normal map');
  expect(map.name).toBe('plate-normal.png');
  expectColor(colorAt(decode(map.bytes)), expected);
  const ao = await viewer.save('Save ambient occlusion map');
  expect(ao.name).toBe('plate-ao.png');
  expectColor(colorAt(decode(ao.bytes)), [255, 255, 255]);
  const { bytes } = await viewer.save('Save model as GLB');
  const gltf = JSON.parse(bytes.toString('utf8', 20, 20 + bytes.readUint32LE(12)));
  expect(gltf.materials[0]).toHaveProperty('normalTexture');
  expect(gltf.materials[0]).toHaveProperty('occlusionTexture');
  expect(gltf.meshes[0].primitives[0].attributes).toHaveProperty('TANGENT');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('the Bake tab starts from the model on show', async ({ viewer, page, files }) => {
  const slot = (name: string) => page.getByRole('group', { name });
  const [fine, other, third] = files({
    'fine.obj': `${squareObj()}f 1/1/1 2/2/1 3/3/1\n`,
    'other.obj': 'v -1 -1 0\nv 1 -1 0\nv 1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3\n',
    'third.obj': squareObj(),
  });
  await viewer.open('view=normal');
  await viewer.tab('Bake');
  await expect(slot('Low mesh')).toContainText('square.obj');
  await viewer.button('Bake').click();
  await expect(page.getByRole('alert')).toContainText('Add a high mesh');

  await viewer.drop([other]);
  await expect(slot('Low mesh')).toContainText('other.obj');
  await expect(slot('High mesh')).toContainText('square.obj');
  await viewer.drop([fine]);
  await expect(slot('High mesh')).toContainText('fine.obj');
  await expect(slot('Low mesh')).toContainText('other.obj');
  await viewer.shows('fine.obj');

  await viewer.tab('Look');
  await viewer.drop([third]);
  await viewer.shows('third.obj');
  await viewer.tab('Bake');
  await expect(slot('Low mesh')).toContainText('other.obj');
  await viewer.button('Use the model on show').click();
  await expect(slot('Low mesh')).toContainText('third.obj');
  await expect(slot('High mesh')).toContainText('Drop a file');
});

test('a model with only notes is not called clean', async ({ viewer, page, files }) => {
  await viewer.open('view=normal');
  const tinyBackwards = 'v 0 0 1\nv 0.01 0 1\nv 0 0.01 1\nf 5/1/1 7/4/1 6/2/1\n';
  await viewer.drop(files({ 'speck.obj': squareObj() + tinyBackwards }));
  await viewer.tab('Check');
  await expect(page.getByRole('article', { name: 'normals-oppose-winding' })).toContainText('Note');
  await expect(page.locator('#check')).toContainText('1 note to review');
  await expect(page.locator('#check')).not.toContainText('No faults');
});

test('the profile lists the stages and names the adapter', async ({ viewer, page }) => {
  await viewer.open();
  await viewer.tab('Profile');
  await viewer.button('Measure').click();
  const panel = page.getByRole('tabpanel', { name: 'Profile' });
  for (const stage of [/weld/i, /upload/i, /readback/i])
    await expect(panel.getByRole('row', { name: stage }).first()).toContainText(/\d/);
  await expect(panel).toContainText(await page.locator('#adapter').getAttribute('title'));
});
