// How `simplify`'s files look beside the peers', at equal bytes and at equal triangles. It needs a build
// and TANGENTRY_CORPUS, and keeps all its files in test-results/simplify, where it reuses the peers'.
//   node bench/simplify-looks.mjs [--three] [--chart FILE.svg] [TEXT...]    only models with that in their names
// With --three, three.js judges the same files too.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright';
import { testBrowser } from '../scripts/browser.mjs';
import { importSource } from '../scripts/import-source.mjs';
import { ROOT } from '../scripts/project.mjs';
import { openJudge } from '../test/three-judge.mjs';
import { bytesChart } from './simplify/chart.mjs';
import { HEAVY, HELD_OUT } from './simplify/models.mjs';
import { gltfpack, optimize, prepare } from './simplify/peers.mjs';
import { markdownTable } from './table.mjs';

const { Reference, readScene, triangleCount } = await importSource('bench/simplify/sources.mjs');

/** The peer's ratios, with the WebP sizes that could be best at each. */
const LADDER = {
  0.05: [128, 256],
  0.1: [128, 256, 512],
  0.2: [256, 512, 1024],
  0.4: [256, 512, 1024],
  1: [512, 1024],
};
/** Our budgets are the sizes of the peer's best files that are nearest to these ratios. */
const BUDGET_RATIOS = [0.1, 0.4];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { three: { type: 'boolean' }, chart: { type: 'string' } },
});
const FOLDER = join(ROOT, 'test-results', 'simplify');
mkdirSync(FOLDER, { recursive: true });

async function measurePeers(model, pathOf) {
  const reference = new Reference(await readScene(model));
  async function measure(file, more) {
    const scene = await readScene(file);
    const { litDifference: lit } = await reference.measure(scene, { lit: 'full' });
    return {
      file,
      bytes: statSync(file).size,
      triangles: triangleCount(scene.instances),
      lit,
      ...more,
    };
  }
  const ladder = [];
  for (const side of new Set(Object.values(LADDER).flat()))
    await prepare(model, pathOf(`webp-${side}`), side);
  const hasMaps = statSync(pathOf('webp-128')).size !== statSync(pathOf('webp-1024')).size;
  for (const [ratio, sides] of Object.entries(LADDER)) {
    for (const side of hasMaps ? sides : sides.slice(0, 1)) {
      gltfpack(pathOf(`webp-${side}`), pathOf(`${ratio}-${side}`), ratio, '-cc');
      ladder.push(await measure(pathOf(`${ratio}-${side}`), { ratio: Number(ratio) }));
    }
  }
  await prepare(model, pathOf('plain'));
  gltfpack(pathOf('plain'), pathOf('tenth'), 0.1);
  optimize(model, pathOf('optimized'));
  const front = ladder.filter((a) => !ladder.some((b) => b.bytes <= a.bytes && b.lit < a.lit));
  const peers = {
    front,
    tenth: await measure(pathOf('tenth')),
    optimized: [await measure(pathOf('optimized'))],
  };
  reference.destroy();
  return peers;
}

function simplify(model, file, ...flags) {
  const args = [join(ROOT, 'dist/cli/main.js'), 'simplify', model, '-o', file, '--json', ...flags];
  const [level] = JSON.parse(
    execFileSync(process.execPath, args.map(String), { stdio: 'pipe' }),
  ).levels;
  writeFileSync(`${file}.json`, JSON.stringify(level));
  return { ...level, lit: level.figures.litDifference };
}

async function measureModel(name, model, judge) {
  const pathOf = (suffix, extension = 'glb') =>
    join(FOLDER, `${name.replace(' ', '-')}-${suffix}.${extension}`);
  const cache = pathOf('peers', 'json');
  if (!existsSync(cache)) writeFileSync(cache, JSON.stringify(await measurePeers(model, pathOf)));
  const peers = JSON.parse(readFileSync(cache, 'utf8'));
  const pairs = BUDGET_RATIOS.map((ratio) => {
    const distance = (file) => Math.abs(Math.log(file.ratio / ratio));
    const [theirs] = peers.front.toSorted((a, b) => distance(a) - distance(b));
    return {
      theirs,
      ours: simplify(
        model,
        pathOf(`ours-${ratio}`),
        '--preset',
        'web',
        '--max-bytes',
        theirs.bytes,
      ),
    };
  });
  const preset = simplify(model, pathOf('ours-web'), '--preset', 'web');
  const ours = [...pairs.map((pair) => pair.ours), preset];
  pairs.push({
    theirs: peers.tenth,
    ours: simplify(model, pathOf('ours-tenth'), '--triangles', peers.tenth.triangles),
  });
  await judge?.(model, { isReference: true });
  for (const each of judge ? pairs.flatMap(Object.values) : [])
    each.three = (await judge(each.file)).difference;
  return { name, ...peers, ours, pairs, preset };
}

const kilobytes = ({ bytes }) => `${Math.round(bytes / 1000)} kB`;
const shareOf = ({ ours, theirs }, key) => ours[key] / theirs[key];
const JUDGES = values.three ? ['lit', 'three'] : ['lit'];
const shares = (share) => JUDGES.map((key) => share(key).toFixed(2)).join(', ');

function rowOf({ name, pairs, preset, optimized }) {
  const cells = pairs.map((pair, i) => {
    const budget =
      i < BUDGET_RATIOS.length
        ? kilobytes(pair.theirs)
        : pair.theirs.triangles.toLocaleString('en');
    return `${budget}: ${pair.ours.lit.toFixed(1)} / ${pair.theirs.lit.toFixed(1)} = ${shares((key) => shareOf(pair, key))}`;
  });
  return [
    name,
    ...cells,
    ...[preset, optimized[0]].map((file) => `${kilobytes(file)}: ${file.lit.toFixed(1)}`),
  ];
}

function meansOf(label, results) {
  const mean = (i, key) =>
    Math.exp(
      results.reduce((sum, { pairs }) => sum + Math.log(shareOf(pairs[i], key)), 0) /
        results.length,
    );
  return results.length > 0
    ? [[`**${label}**`, ...[0, 1, 2].map((i) => shares((key) => mean(i, key))), '', '']]
    : [];
}

const browser = values.three && (await chromium.launch(await testBrowser()));
const judge = browser ? await openJudge(await browser.newPage()) : undefined;
const rows = [];
const all = [];
for (const [label, models] of Object.entries({
  'Mean, tuned on': HEAVY,
  'Mean, held out': HELD_OUT,
})) {
  const results = [];
  for (const [name, model] of Object.entries(models)) {
    if (positionals.length > 0 && !positionals.some((text) => name.includes(text))) continue;
    results.push(await measureModel(name, model, judge));
    console.error(rowOf(results.at(-1)).join(' | '));
  }
  rows.push(...results.map(rowOf), ...meansOf(label, results));
  all.push(...results);
}
if (browser) await browser.close();
if (values.chart) writeFileSync(values.chart, bytesChart(all));
const head = [
  'Model',
  'A small budget',
  'A larger one',
  'Equal triangles',
  '`--preset web`',
  '`optimize`',
];
console.log(markdownTable(head, rows));
