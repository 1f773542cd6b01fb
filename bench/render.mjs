// Prints the tables of docs/figures/rendering.md. Both need TANGENTRY_CORPUS.
//   node bench/render.mjs three [--only TEXT] [--sheet FILE]   Our images beside three.js's
//   node bench/render.mjs frames [--only TEXT] --baseline DIST Frame times beside another build's
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { testBrowser } from '../scripts/browser.mjs';
import { esbuildCodecs } from '../scripts/codecs.mjs';
import { writeSheet } from '../scripts/images/studio.mjs';
import { esbuildShaders } from '../scripts/plugins.mjs';
import { ROOT } from '../scripts/project.mjs';
import { esbuildWasm } from '../scripts/wasm.mjs';
import { markdownTable } from './table.mjs';

/** Nothing listens here: Playwright answers the page's requests from the disk. */
const ORIGIN = 'http://localhost';
const PANORAMA = `${ORIGIN}/corpus/images/pedestrian_overpass_1k.hdr`;

/** Each model of the corpus that uses a material extension, after one that uses none. */
const MODELS = [
  ['WaterBottle/WaterBottle.gltf', 'none'],
  ['AnisotropyRotationTest.glb', 'anisotropy'],
  ['AttenuationTest.glb', 'transmission, volume'],
  ['ClearCoatTest.glb', 'clearcoat'],
  ['ClearcoatWicker.glb', 'clearcoat'],
  ['GlamVelvetSofa.glb', 'sheen, specular, variants', '0'],
  ['GlassVaseFlowers.glb', 'transmission, volume'],
  ['IridescenceLamp/IridescenceLamp.gltf', 'iridescence, transmission, volume'],
  ['IridescenceSuzanne.glb', 'iridescence, ior, transmission, volume'],
  ['MaterialsVariantsShoe/MaterialsVariantsShoe.gltf', 'variants', '1'],
  ['SpecularTest.glb', 'specular'],
  ['TextureTransformMultiTest.glb', 'clearcoat, unlit'],
  ['TransmissionRoughnessTest.glb', 'transmission, ior, volume'],
  ['TransmissionTest.glb', 'transmission'],
  ['UnlitTest.glb', 'unlit'],
];

const PLAIN_MODELS = ['WaterBottle/WaterBottle.gltf', 'NormalTangentTest.glb', 'Fox.glb'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    sheet: { type: 'string', default: 'test-results/beside-three.jpg' },
    baseline: { type: 'string' },
  },
});

const isWanted = (path) => new RegExp(values.only).test(path);
const nameOf = (path) => path.split(/[/.]/)[0];
const urlOf = (path) => `${ORIGIN}/corpus/gltf/${path}`;

/** Runs `work` with a page that has the exports of `entry` as `bench`. */
async function withPage(entry, work) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, 'bench', 'page', entry)],
    bundle: true,
    write: false,
    format: 'esm',
    alias: values.baseline && { 'baseline-renderer': resolve(values.baseline, 'lib', 'render.js') },
    nodePaths: [join(ROOT, 'node_modules')],
    external: ['node:*'],
    logLevel: 'error',
    plugins: [esbuildShaders, esbuildCodecs, esbuildWasm],
  });
  const browser = await chromium.launch(await testBrowser());
  try {
    const page = await browser.newPage();
    await page.route('**', (route) => {
      const [, top, ...rest] = decodeURI(new URL(route.request().url()).pathname).split('/');
      if (top === 'corpus')
        return route.fulfill({ path: join(process.env.TANGENTRY_CORPUS, ...rest) });
      if (top === entry)
        return route.fulfill({ contentType: 'text/javascript', body: outputFiles[0].text });
      return route.fulfill({ contentType: 'text/html', body: '' });
    });
    await page.goto(ORIGIN);
    await page.evaluate(async (url) => void (globalThis.bench = await import(url)), `/${entry}`);
    return await work(page);
  } finally {
    await browser.close();
  }
}

async function three() {
  const rows = [];
  const tiles = [];
  await withPage('beside-three.js', async (page) => {
    const comparer = await page.evaluateHandle(
      (url) => globalThis.bench.createComparer(url),
      PANORAMA,
    );
    for (const [path, extensions, variant] of MODELS.filter(([path]) => isWanted(path))) {
      const { mean, p95, pngs } = await comparer.evaluate(
        (compare, args) => compare(...args),
        [urlOf(path), variant],
      );
      rows.push([nameOf(path), extensions, mean.toFixed(1), p95.toFixed(0)]);
      const labels = [nameOf(path), 'three.js'];
      tiles.push(...pngs.map((png, i) => ({ label: labels[i], png: Buffer.from(png, 'base64') })));
    }
  });
  await writeSheet(values.sheet, tiles, 4);
  console.error(`The images are in ${values.sheet}`);
  return markdownTable(['Model', 'Extensions', 'Mean', '95th percentile'], rows);
}

function frames() {
  if (!values.baseline)
    throw new Error('frames needs --baseline, the dist folder of another build');
  return withPage('frame-time.js', async (page) => {
    const rows = [];
    for (const path of PLAIN_MODELS.filter(isWanted)) {
      const [ours, theirs] = await page.evaluate(
        (url) => globalThis.bench.frameTimes(url),
        urlOf(path),
      );
      const milliseconds = [ours.median, theirs.median, ours.first, theirs.first].map((one) =>
        one.toFixed(0),
      );
      rows.push([nameOf(path), (ours.median / theirs.median).toFixed(2), ...milliseconds]);
    }
    return markdownTable(
      ['Model', 'Ratio', 'Frame, ms', 'Baseline', 'First frame', 'Baseline'],
      rows,
    );
  });
}

const suite = { three, frames }[positionals[0]];
if (!suite) throw new Error('name a table: three or frames');
if (!process.env.TANGENTRY_CORPUS) throw new Error('TANGENTRY_CORPUS is not set');
console.log(await suite());
