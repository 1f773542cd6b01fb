import { expect } from 'playwright/test';
import { expectColor, png, SQUARE, test, TILTED_DOWN, TILTED_UP } from './viewer.js';

/** Runs in the page, and counts what it does with the real device. */
function watchGpu() {
  const seen = (globalThis.seen = { devices: [], live: new Set(), submits: 0 });
  const after = (type, method, notice) => {
    const original = type.prototype[method];
    type.prototype[method] = function (...args) {
      const result = original.apply(this, args);
      notice(result, this);
      return result;
    };
  };
  after(GPUAdapter, 'requestDevice', async (device) => seen.devices.push(await device));
  after(GPUQueue, 'submit', () => seen.submits++);
  for (const method of ['createBuffer', 'createTexture'])
    after(GPUDevice, method, (made) => seen.live.add(made));
  for (const type of [GPUBuffer, GPUTexture])
    after(type, 'destroy', (_, self) => seen.live.delete(self));
}

test.beforeEach(({ page }) => page.addInitScript(watchGpu));

test('it draws only on a change, and carries on after losing the device', async ({
  viewer,
  page,
}) => {
  await viewer.open('view=normal&split=0.5&b.green=directx');
  const submits = () => page.evaluate(() => globalThis.seen.submits);
  const idle = await submits();
  await page.mouse.move(100, 200);
  await page.evaluate(async () => {
    for (let frame = 0; frame < 20; frame++) await new Promise(requestAnimationFrame);
  });
  expect(await submits()).toBe(idle);

  await page.evaluate(() => globalThis.seen.devices[0].destroy());
  await expect(page.getByRole('status')).toContainText('restored');
  expectColor(await viewer.color(0.3, 0.3), TILTED_UP);
  expectColor(await viewer.color(0.7, 0.3), TILTED_DOWN);
  await viewer.setting('green').selectOption('directx');
  expectColor(await viewer.color(0.3, 0.3), TILTED_DOWN);
  expect(await submits()).toBeGreaterThan(idle);
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('50 loads leave no buffer, texture or worker behind', async ({ viewer, page, files }) => {
  // Each load draws, so a small canvas keeps this quick.
  await page.setViewportSize({ width: 720, height: 240 });
  await viewer.open('view=normal&frames=true&wireframe=true&antialias=false');
  const [one, two, ...rest] = files({
    'one.obj': SQUARE['square.obj'],
    'two.obj': SQUARE['square.obj'],
    'square.mtl': SQUARE['square.mtl'],
    'tilt.png': png(4, () => TILTED_DOWN),
  });
  await viewer.drop([one, two, ...rest]);
  await expect(page.locator('#scenes')).toContainText('two.obj');
  await viewer.shows('one.obj');
  const live = () =>
    page.evaluate(() => [...globalThis.seen.live].map(({ label }) => label).sort());
  const before = await live();
  expect(before.length).toBeGreaterThan(0);

  for (let load = 1; load <= 50; load++) {
    const name = load % 2 ? 'two.obj' : 'one.obj';
    await page.locator('#scenes').selectOption(name, { force: true });
    await viewer.settled();
    expect(await page.title()).toContain(name);
  }
  expect(await live()).toEqual(before);
  await expect(page.locator('#check')).toContainText('to review');
  await expect.poll(() => page.workers().length).toBe(0);
});
