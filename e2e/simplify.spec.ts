import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'playwright/test';
import { validatorErrors } from '../test/models.js';
import { tangentry } from './cli.js';
import { squareObj, test } from './viewer.js';

/** With no browser, unless the line asks for the GPU. */
const run = (line: string) =>
  tangentry(line.split(' '), {
    cwd: test.info().outputPath(),
    env: line.includes('gpu') ? process.env : { ...process.env, TANGENTRY_BROWSER: 'none' },
  });
const read = (name: string) => new Uint8Array(readFileSync(test.info().outputPath(name)));

/** A square of 3,200 triangles with shallow ripples, and no UVs. */
function ripplesObj(): string {
  const lines = ['s 1'];
  for (let i = 0; i < 41 * 41; i++) {
    const x = (i % 41) / 20 - 1;
    const y = Math.floor(i / 41) / 20 - 1;
    lines.push(`v ${x} ${y} ${0.01 * Math.sin(15 * x) * Math.sin(15 * y)}`);
    if (i % 41 > 0 && i > 41) lines.push(`f ${i - 41} ${i - 40} ${i + 1} ${i}`);
  }
  return lines.join('\n');
}

test('writes a chain of LODs, and reports on each', async ({ files }) => {
  files({ 'ripples.obj': ripplesObj() });
  const { code, stdout } = await run(
    'simplify ripples.obj -o light.glb --triangles 50,0.2k --size 128 --meshopt --json',
  );
  expect(code).toBe(0);
  const { before, levels } = JSON.parse(stdout);
  expect(before).toMatchObject({ triangles: 3200, bytes: ripplesObj().length, drawCalls: 1 });
  expect(levels).toMatchObject([
    { file: 'light_lod0.glb', budget: 200, uvs: 'atlas' },
    { file: 'light_lod1.glb', budget: 50 },
  ]);
  for (const { file, bytes, triangles, budget, figures, warnings } of levels) {
    expect(await validatorErrors(read(file))).toEqual([]);
    expect(read(file)).toHaveLength(bytes);
    expect(triangles).toBeLessThanOrEqual(budget);
    // The ripples' mean slope is 5.8°, which is what a flat square would be off by.
    expect(figures.meanAngle).toBeLessThan(2);
    expect(warnings).toEqual([]);
  }
});

test('fits a budget, names its stages, and fails a limit that it cannot meet', async ({
  files,
}) => {
  files({ 'ripples.obj': ripplesObj() });
  const { stdout } = await run(
    'simplify ripples.obj -o light.glb --preset web --max-bytes 8k --json',
  );
  expect(read('light.glb').length).toBeLessThanOrEqual(8000);
  expect(JSON.parse(stdout)).toMatchObject({
    engine: 'cpu',
    stages: { reduce: expect.any(Number) },
  });
  const missed = await run(
    'simplify ripples.obj -o poor.glb --triangles 8 --max-error 0.1 --size 64',
  );
  expect([missed.code, missed.stderr]).toEqual([1, expect.stringContaining('no file within 0.1')]);
});

test('bakes on the GPU if asked to', async ({ files }) => {
  files({ 'ripples.obj': ripplesObj() });
  const { stdout } = await run(
    'simplify ripples.obj -o light.glb --triangles 50 --size 128 --engine gpu --json',
  );
  const { engine, levels } = JSON.parse(stdout);
  expect([engine, levels[0].baked]).toEqual(['gpu', true]);
  expect(levels[0].figures.meanAngle).toBeLessThan(2);
});

test('warns when the output is the larger', async ({ files }) => {
  files({ 'square.obj': squareObj() });
  const { code, stderr } = await run(
    'simplify square.obj -o light.glb --size 64 --uvs atlas --no-compare',
  );
  expect(code).toBe(0);
  expect(stderr).toContain('light.glb is larger than the input');
});

test('wrong usage writes nothing', async ({ files }) => {
  files({ 'a.glb': 'mine' });
  for (const [flags, message] of [
    ['-o a.glb', 'would replace a.glb'],
    ['-o b.glb --triangles 5,000', 'write 5000'],
    ['-o b.glb --max-bytes lots', 'such as 500k'],
    ['-o b.glb --preset ar --meshopt', 'core glTF'],
    ['-o b.glb --triangles 9 --ratio 0.1', 'cannot be used with'],
  ]) {
    const { code, stderr } = await run(`simplify a.glb ${flags}`);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  }
  expect(existsSync(test.info().outputPath('b.glb'))).toBe(false);
});

test('the viewer shows before and after, and saves the light model', async ({
  viewer,
  page,
  files,
}) => {
  await viewer.open('view=normal');
  await viewer.drop(files({ 'ripples.obj': ripplesObj() }));
  await viewer.shows('ripples.obj');
  await viewer.tab('Simplify');
  await page.locator('#simplify-triangles').fill('50');
  await page.locator('#simplify-size').selectOption('256');
  await viewer.button('Simplify').click();
  await expect(page.locator('#label-B')).toHaveText('B · After', { timeout: 60_000 });
  await expect(page.getByRole('region', { name: 'Light model' })).toContainText(/3,200 → (50|49)/);
  const { name, bytes } = await viewer.save('Save light model');
  expect(name).toBe('ripples-light.glb');
  expect(await validatorErrors(new Uint8Array(bytes))).toEqual([]);
});

test('bake --unwrap gives a low mesh the UVs that it lacks', async ({ files }) => {
  const low = 'v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4';
  files({ 'low.obj': low, 'high.obj': ripplesObj() });
  const bake = 'bake --low low.obj --high high.obj --size 128 --glb low.glb';
  expect((await run(bake)).stderr).toContain('--unwrap');
  expect((await run(`${bake} --unwrap`)).code).toBe(0);
  expect(await validatorErrors(read('low.glb'))).toEqual([]);
  expect((await run('compare high.obj low.glb --size 48 --max-angle 2.5')).code).toBe(0);
});
