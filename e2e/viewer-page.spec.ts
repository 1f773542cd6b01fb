import { fileURLToPath } from 'node:url';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { decode } from 'fast-png';
import { expect } from 'playwright/test';
import { folderRoutes, serve } from '../src/cli/browser/server.js';
import { SETTING_NAMES } from '../src/render/settings/settings.js';
import { quadGlb, validatorErrors } from '../test/models.js';
import {
  BACKGROUND,
  colorAt,
  expectColor,
  FLAT,
  test,
  TILTED_DOWN,
  TILTED_UP,
  Viewer,
} from './viewer.js';

const FACE_ON = 'view=normal&camera=0,0,4&target=0,0,0';

test('the static site works from a subfolder: it draws, deforms, decodes and bakes', async ({
  page,
  files,
}) => {
  const server = await serve(
    folderRoutes(fileURLToPath(new URL('../dist/site', import.meta.url)), '/some/where/'),
  );
  const viewer = new Viewer(page, `${server.origin}/some/where/`);
  const failed: string[] = [];
  page.context().on('response', (response) => response.ok() || failed.push(response.url()));
  try {
    await viewer.open();
    await viewer.shows('Brick cylinder');
    const [red, , blue] = await viewer.color(0.45, 0.6);
    expect(red).toBeGreaterThan(blue + 10);
    await expect(page.locator('#check')).toContainText('1 note to review');

    await viewer.setting('view').selectOption('geometric-normal');
    await page.getByLabel('Scene').selectOption('Deforming sheet');
    await expect(viewer.setting('time')).not.toHaveValue('1');
    await viewer.button('Pause').click();
    const row = async () => [await viewer.color(0.4, 0.45), await viewer.color(0.55, 0.6)];
    const live = await row();
    await viewer.button('Stale frames').click();
    const stale = await row();
    for (const color of stale) expectColor(color, FLAT);
    expect(live).not.toEqual(stale);

    // The controls, with playback's among them, leave all of the image free.
    const image = await viewer.canvas.boundingBox();
    for (const name of ['Frame', 'Play'])
      expect((await viewer.button(name).boundingBox()).y).toBeGreaterThanOrEqual(
        image.y + image.height,
      );

    // Draco's decoder, the unwrapper and the glTF writer are chunks that a worker loads.
    await viewer.drop(files({ 'draco.glb': await quadGlb(KHRDracoMeshCompression) }));
    await viewer.shows('draco.glb');
    await viewer.tab('Bake');
    await page.locator('#bake-size').selectOption('256');
    await page.getByLabel('New UVs').check();
    await viewer.button('Bake').click();
    const { bytes } = await viewer.save('Save model as GLB');
    expect(await validatorErrors(new Uint8Array(bytes))).toEqual([]);
    expect(failed).toEqual([]);
  } finally {
    server.close();
  }
});

test('mouse and keys orbit, pan, zoom and move the light', async ({ viewer, page }) => {
  await viewer.open(`${FACE_ON}&light=0,0,3`);
  const distance = async () => Math.hypot(...(await viewer.numbers('camera')));

  await viewer.drag([0.5, 0.5], [0.6, 0.5]);
  expect((await viewer.numbers('camera'))[0]).toBeLessThan(-1);
  expect(await distance()).toBeCloseTo(4, 2);
  await page.mouse.wheel(0, -200);
  await expect.poll(distance).toBeLessThan(3.5);
  await viewer.drag([0.5, 0.5], [0.5, 0.7], 'right');
  expect((await viewer.numbers('target'))[1]).toBeGreaterThan(0.3);
  await page.keyboard.down('Alt');
  await viewer.drag([0.5, 0.5], [0.6, 0.5]);
  await page.keyboard.up('Alt');
  expect((await viewer.numbers('light'))[0]).toBeGreaterThan(1);

  await page.keyboard.press('f');
  await expect(viewer.setting('camera')).toHaveValue('');
  const framed = await distance();
  await page.keyboard.press('ArrowDown');
  expect((await viewer.numbers('camera'))[1]).toBeGreaterThan(0);
  await page.keyboard.press('+');
  expect(await distance()).toBeLessThan(framed);
  await page.keyboard.press('Shift+ArrowLeft');
  expect((await viewer.numbers('target'))[0]).toBeGreaterThan(0);
  await page.keyboard.press('l');
  await page.keyboard.press('ArrowUp');
  await expect(viewer.setting('light')).not.toHaveValue('');

  await page.getByRole('tab', { name: 'Look' }).press('ArrowRight');
  await expect(page.getByRole('tabpanel', { name: 'Maps' })).toBeVisible();
});

test('a click reads a point, a split compares two settings, and the link keeps both sides', async ({
  viewer,
  page,
  context,
}) => {
  await viewer.open('view=normal&camera=0,0,4&ortho=2');
  for (const name of SETTING_NAMES) await expect(viewer.setting(name)).toHaveCount(1);

  await viewer.canvas.click({
    position: await viewer.canvas.evaluate((c) => ({
      x: c.clientWidth / 2,
      y: c.clientHeight / 4,
    })),
  });
  const numbers = async (name) => {
    const row = page.locator('#probe tr', { has: page.getByText(name, { exact: true }) });
    await row.waitFor();
    return (await row.locator('td').allTextContents()).map(Number);
  };
  const near = (values) => values.map((value) => expect.closeTo(value, 1.7));
  expect(await numbers('UV')).toEqual(near([0.5, 0.25]));
  expect(await numbers('Tangent')).toEqual(near([1, 0, 0]));
  expect(await numbers('Bitangent')).toEqual(near([0, 1, 0]));
  expect(await numbers('Shading normal')).toEqual(near([0, 0.6, 0.8]));
  await page.keyboard.press('Escape');

  await viewer.button('Compare').click();
  expectColor(await viewer.color(0.7), FLAT);
  await viewer.button('Reset Technique').click();
  await viewer.setting('green').selectOption('directx');
  await expect(page.locator('#label-B')).toHaveText('B · Green: DirectX');
  expectColor(await viewer.color(0.35), TILTED_UP);
  await viewer.drag([0.5, 0.5], [0.25, 0.5]);
  expectColor(await viewer.color(0.35), TILTED_DOWN);

  const { name, bytes } = await viewer.save('Save PNG');
  expect(name).toBe('square-view.png');
  expectColor(colorAt(decode(bytes), 0.15), TILTED_UP);
  expectColor(colorAt(decode(bytes), 0.35), TILTED_DOWN);

  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await viewer.button('Copy link').click();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await page.goto('about:blank');
  await page.goto(link);
  await viewer.shows('square.obj');
  expectColor(await viewer.color(0.15), TILTED_UP);
  expectColor(await viewer.color(0.35), TILTED_DOWN);
});

test('a bad link or a bad value gets a message and a working page', async ({ viewer, page }) => {
  await page.goto(`${viewer.url}#v=2&view=uv`);
  await expect(page.getByRole('alert')).toContainText('newer release');
  await viewer.shows('square.obj');

  await viewer.open('view=normal&fov=<b>wide</b>&<b>x</b>=1');
  await expect(page.getByRole('alert')).toContainText(
    'fov must be a number; there is no setting called <b>x</b>',
  );
  expectColor(await viewer.color(), TILTED_UP);

  await viewer.setting('strength').fill('-1');
  await page.keyboard.press('Enter');
  await expect(viewer.setting('strength')).toHaveJSProperty(
    'validationMessage',
    'Strength must be at least 0.',
  );
  await viewer.setting('strength').fill('0,0');
  await page.keyboard.press('Enter');
  expectColor(await viewer.color(), FLAT);
});

test('a browser without WebGPU is told what to do', async ({ viewer, page }) => {
  await page.addInitScript(() => delete Navigator.prototype.gpu);
  await page.goto(viewer.url);
  await expect(page.getByRole('heading', { name: 'Tangentry needs WebGPU' })).toBeVisible();
  await expect(page.getByRole('alert')).toHaveText('This browser has no WebGPU.');
  await expect(viewer.canvas).toBeHidden();
});

test.describe('on a phone', () => {
  test.use({
    viewport: { width: 360, height: 640 },
    deviceScaleFactor: 2,
    hasTouch: true,
    isMobile: true,
  });

  test('the page fits, is sharp, follows a turn of the phone, and obeys fingers', async ({
    viewer,
    page,
    context,
  }) => {
    await viewer.open(FACE_ON);
    const scale = () =>
      viewer.canvas.evaluate((c: HTMLCanvasElement) => [
        c.width / c.clientWidth,
        c.height / c.clientHeight,
      ]);
    expect(await scale()).toEqual([2, 2]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    for (const name of ['Open', 'Save PNG', 'Help', 'Compare'])
      await expect(viewer.button(name)).toBeInViewport({ ratio: 1 });

    const session = await context.newCDPSession(page);
    async function swipe(from: number[], to: number[]) {
      const fingers = (xs) =>
        Promise.all(xs.map(async (x, id) => ({ ...(await viewer.point(x)), id })));
      await session.send('Input.dispatchTouchEvent', {
        type: 'touchStart',
        touchPoints: await fingers(from),
      });
      await session.send('Input.dispatchTouchEvent', {
        type: 'touchMove',
        touchPoints: await fingers(to),
      });
      await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    }
    await swipe([0.3, 0.7], [0.4, 0.6]);
    await expect.poll(async () => (await viewer.numbers('camera'))[2]).toBeCloseTo(8, 1);
    expectColor(await viewer.color(0.25), BACKGROUND);
    await swipe([0.5], [0.3]);
    await expect.poll(async () => (await viewer.numbers('camera'))[0]).toBeGreaterThan(2);

    await page.setViewportSize({ width: 640, height: 360 });
    await expect.poll(scale).toEqual([2, 2]);
  });
});
