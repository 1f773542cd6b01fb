import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'playwright/test';
import { angularError } from '../test/maps.js';
import { photograph, ring, SHAPES } from '../test/photos.js';
import { tangentry } from './cli.js';
import { png, rgba } from './png.js';
import { test, writeFiles } from './viewer.js';

test('from-photos reads lights, intensities and a mask, and writes three maps', async () => {
  const lights = ring(8, 40, 60);
  const intensities = lights.map((_, i) => [1, 0.8 + 0.05 * i, 1.2]);
  const options = { size: 32, gloss: 0.4, linear: true, bits: 16, intensities };
  const { photos, mask, normal } = photograph(SHAPES.ball, lights, options);
  const entries = photos
    .map(({ name }, i) => `C:\\scans\\${name} ${lights[i].join(' ')}`)
    .reverse();
  const [first] = writeFiles(test.info().outputPath(), {
    ...Object.fromEntries(photos.map((photo) => [photo.name, png(photo)])),
    // A large first file has them all decoded in threads.
    '1.png': Buffer.concat([png(photos[0]), Buffer.alloc(2 ** 21)]),
    'mask.png': png(mask),
    'ball.lp': `\ufeff8\r\n${entries.join('\r\n')}\r\n`,
    'colors.txt': intensities.map((color) => color.join(' ')).join('\n'),
  });
  const cwd = dirname(first);
  const flags = '--lights ball.lp --intensities colors.txt --mask mask.png --linear';
  const outputs = '-o n.png --albedo a.png --height h.tif';
  const result = await tangentry(`from-photos ?.png ${flags} ${outputs}`.split(' '), { cwd });
  expect(result).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/n.png\n.*a.png\n.*h.tif\n.*--depth 0\.[34]/),
  });
  const map = rgba(readFileSync(join(cwd, 'n.png')));
  expect(map.data).toBeInstanceOf(Uint16Array);
  expect(angularError(map, normal).mean).toBeLessThan(3);
});

test('the Maps tab makes maps from photographs, and heights from normals', async ({
  viewer,
  page,
  files,
}) => {
  const { photos, normal } = photograph(SHAPES.ripples, ring(4, 45), { distance: 4 });
  const names = ['above', 'right', 'below', 'left'];
  await viewer.open('view=normal');
  await viewer.tab('Maps');
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('group', { name: 'Photographs' }).getByRole('button').click();
  await (
    await chooser
  ).setFiles(files(Object.fromEntries(photos.map((photo, i) => [`${names[i]}.png`, png(photo)]))));
  await expect(page.getByText('4 photographs, lit as named')).toBeVisible();
  await page.getByRole('button', { name: 'Make maps' }).click();
  await expect(page.getByRole('group', { name: 'Normal', exact: true })).toContainText('64×64');
  expect(
    angularError(rgba((await viewer.save('Save normal.png')).bytes), normal).mean,
  ).toBeLessThan(1);

  await page.getByRole('button', { name: 'Make height map' }).click();
  await expect(page.getByRole('group', { name: 'Height', exact: true })).toContainText(
    'normal-height.png',
  );
});
