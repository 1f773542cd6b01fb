// One pass through the viewer's tabs in Firefox. The other specs test each tab fully, in Chromium.
import { expect } from 'playwright/test';
import { BACKGROUND, expectColor, png, squareObj, TILTED_DOWN, TILTED_UP } from '../viewer.js';
import { test } from './firefox.js';

/** A slope of 3/4 to the right has the normal (−0.6, 0, 0.8). */
const SLOPE = [51, 128, 230];

/** Shows x and y from −1 to 1 over the image's height. */
const FRONT = 'camera=0,0,4&target=0,0,0&ortho=2';

/** A square of many triangles, with UVs, that rises by `slope` along x. */
function gridObj(cells: number, slope: number, header = '') {
  const side = cells + 1;
  const lines = [header, `vn ${-slope} 0 1`];
  for (let i = 0; i < side * side; i++) {
    const u = (i % side) / cells;
    const v = Math.floor(i / side) / cells;
    lines.push(`v ${2 * u - 1} ${2 * v - 1} ${slope * (2 * u - 1)}`, `vt ${u} ${v}`);
    const corners = [i - side, i - cells, i + 1, i].map((corner) => `${corner}/${corner}/1`);
    if (u > 0 && v > 0) lines.push(`f ${corners.join(' ')}`);
  }
  return lines.join('\n');
}

test('Look draws the normal map, follows a setting, and lights the model', async ({ viewer }) => {
  await viewer.open('view=normal');
  expectColor(await viewer.color(), TILTED_UP);
  await viewer.set('#setting-green', 'directx');
  expectColor(await viewer.color(), TILTED_DOWN);
  await viewer.set('#setting-material', 'pbr');
  await viewer.set('#setting-view', 'shaded');
  // The paint is white, and so is the light.
  const lit = await viewer.color();
  expect(Math.min(...lit)).toBeGreaterThan(Math.max(...BACKGROUND));
  expect(Math.max(...lit) - Math.min(...lit)).toBeLessThan(20);
});

test('Maps makes a normal map from heights', async ({ viewer }) => {
  await viewer.open('view=normal');
  await viewer.tab('maps');
  await viewer.drop({ 'ramp.png': png(256, (x) => [x, x, x]) });
  await viewer.shows('[aria-label=Height]', 'ramp.png');
  await viewer.set('#height-depth', '0.75');
  await viewer.press('Make normal map');
  await viewer.shows('[aria-label=Normal]', 'ramp-normal.png');
  expectColor(await viewer.color(0.5, 0.3), SLOPE);
});

test('Check finds a face that is wound backwards', async ({ viewer }) => {
  await viewer.open('view=normal');
  await viewer.tab('check');
  const backwards = 'v 3 0 0\nv 4 0 0\nv 3 1 0\nf 5/1/1 7/4/1 6/2/1\n';
  await viewer.drop({ 'backwards.obj': squareObj() + backwards });
  await viewer.shows('article[aria-label=normals-oppose-winding]', 'Show where');
});

test('Bake puts a slope on a plate', async ({ viewer }) => {
  await viewer.open('view=normal');
  // The CPU engine's threads need it.
  expect(await viewer.page.evaluate(() => crossOriginIsolated)).toBe(true);
  await viewer.tab('bake');
  await viewer.drop({ 'slope.obj': gridObj(4, 0.75), 'plate.obj': squareObj() });
  await viewer.shows('#bake', 'The cage stands');
  await viewer.set('#bake-size', '256');
  await viewer.press('Bake');
  await viewer.shows('#label-B', 'High mesh');
  for (const x of [0.43, 0.57]) expectColor(await viewer.color(x, 0.38), SLOPE);
});

test('Simplify keeps the colours of a texture', async ({ viewer }) => {
  await viewer.open(`view=diffuse&${FRONT}`);
  const stripe = (x: number) => (x & 64 ? [200, 40, 40] : [40, 40, 200]);
  await viewer.drop({
    'stripes.obj': gridObj(20, 0, 'mtllib stripes.mtl\nusemtl paint'),
    'stripes.mtl': 'newmtl paint\nKd 1 1 1\nmap_Kd stripes.png\n',
    'stripes.png': png(256, stripe),
  });
  await viewer.shows('#scenes :checked', 'stripes.obj');
  const places = [0.55, 0.65, 0.8].map((x) => [x, 0.35]);
  const colors = async () => {
    const all = [];
    for (const [x, y] of places) all.push(await viewer.color(x, y));
    return all;
  };
  const before = await colors();
  expect(new Set(before.map(String)).size).toBeGreaterThan(1);

  await viewer.tab('simplify');
  await viewer.set('#simplify-triangles', '50');
  await viewer.set('#simplify-size', '256');
  await viewer.set('#simplify-uvs', 'atlas');
  await viewer.press('Simplify');
  await viewer.shows('#label-B', 'After');
  (await colors()).forEach((color, i) => expectColor(color, before[i]));
});

test("Profile leaves Firefox's 100 ms wait out of its totals", async ({ viewer }) => {
  await viewer.open('view=normal');
  await viewer.tab('profile');
  await viewer.press('Measure');
  await viewer.shows('#profile', 'reports finished work only every');
  // The last table is `encode`: for two triangles, its stages take well under a millisecond.
  const total = '#profile table:last-of-type tr:last-child';
  expect(await viewer.text(`${total} td:first-child`)).toContain('sum of stages');
  expect(Number(await viewer.text(`${total} td:nth-child(2)`))).toBeLessThan(50);
});
