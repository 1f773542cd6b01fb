// Times the whole `tangentry bake` command beside Blender's Cycles. After a build, it also runs alone:
//   node bench/bake.mjs [--rounds N] [TEXT]    only the cases with that in their names
// The real models are from TANGENTRY_CORPUS, and Blender from TANGENTRY_BLENDER or the PATH. Without
// either, it is left out. The meshes are kept in test-results/bake, where bake-rays.mjs finds them.
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { vec3d } from 'wgpu-matrix';
import { ROOT } from '../scripts/project.mjs';
import { bakeInBlender, blenderVersion } from '../test/blender.mjs';
import { ball, rippled, smooth, writeGlb } from './bake/meshes.mjs';
import { HEAVY } from './simplify/models.mjs';
import { prepare } from './simplify/peers.mjs';
import { markdownTable } from './table.mjs';
import { inSeconds, median, timeCommand, timed } from './timing.mjs';

const CORPUS = process.env.TANGENTRY_CORPUS;

async function writeBalls({ low, high }) {
  await writeGlb(low, ball(192, smooth));
  await writeGlb(high, { ...ball(1e6, rippled), uvs: undefined });
}

/** A real model, and a tenth of it in a new atlas, with no maps. */
const realPair =
  (name) =>
  async ({ low, high }) => {
    const { encodeGlb, loadScene, memoryFiles } = await import('../dist/lib/formats.js');
    await prepare(HEAVY[name], high);
    timeCommand([
      'simplify',
      high,
      '-o',
      low,
      '--uvs',
      'atlas',
      '--size',
      512,
      '--no-compare',
      '--engine',
      'cpu',
    ]);
    writeFileSync(
      low,
      await encodeGlb(
        await loadScene(low, memoryFiles([[low, readFileSync(low)]]), { textures: false }),
      ),
    );
  };

const copyPair = ({ low, high }) => {
  copyFileSync(resolve(CORPUS, 'bake/low.glb'), low);
  copyFileSync(resolve(CORPUS, 'bake/high.glb'), high);
};

const NORMALS = { map: 'normal', size: 2048, samples: 1 };
const AO = { map: 'ao', size: 512, samples: 64 };
const CASES = [
  { name: 'Whale, normals', write: realPair('whale'), extrusion: 0.003, ...NORMALS },
  { name: 'Whale, AO', write: realPair('whale'), extrusion: 0.003, ...AO },
  { name: 'Tea set, normals', write: realPair('tea set'), extrusion: 0.001, ...NORMALS },
  { name: 'Tea set, AO', write: realPair('tea set'), extrusion: 0.001, ...AO },
  { name: 'corpus/bake, normals', write: copyPair, extrusion: 0.15, ...NORMALS },
  { name: 'Ball of 1M, normals', write: writeBalls, extrusion: 0.15, ...NORMALS },
].filter(({ write }) => CORPUS || write === writeBalls);

function runOurs({ low, high, ours }, { map, size, extrusion, samples }) {
  const output = map === 'ao' ? ['--ao', ours, '--ao-samples'] : ['-o', ours, '--samples'];
  return timeCommand([
    'bake',
    '--low',
    low,
    '--high',
    high,
    '--size',
    size,
    '--extrusion',
    extrusion,
    ...output,
    samples,
  ]);
}

/** The mean difference over the texels that Blender covered: an angle, or for AO a percentage. */
async function difference({ ours, theirs }, { map }) {
  const { decodeImage } = await import('../dist/lib/formats.js');
  const [a, b] = await Promise.all(
    [ours, theirs].map((path) => decodeImage(readFileSync(path), path)),
  );
  const vectorAt = ({ data }, at) =>
    [0, 1, 2].map((i) => data[at + i] / (256 ** data.BYTES_PER_ELEMENT - 1) - 0.5);
  let sum = 0;
  let count = 0;
  for (let at = 0; at < b.data.length; at += 4) {
    if (b.data[at + 3] === 0) continue;
    const u = vectorAt(a, at);
    const v = vectorAt(b, at);
    sum += map === 'ao' ? 100 * Math.abs(u[0] - v[0]) : (vec3d.angle(u, v) * 180) / Math.PI;
    count++;
  }
  return (sum / count).toFixed(2) + (map === 'ao' ? '%' : '°');
}

async function measure(test, hasBlender, rounds) {
  const folder = join(ROOT, 'test-results', 'bake', test.name.split(',')[0].replace(/\W+/g, '-'));
  const names = { low: 'low.glb', high: 'high.glb', ours: 'ours.png', theirs: 'theirs.png' };
  const files = Object.fromEntries(
    Object.entries(names).map(([key, name]) => [key, join(folder, name)]),
  );
  mkdirSync(folder, { recursive: true });
  if (!existsSync(files.low)) await test.write(files);
  const ours = [];
  const theirs = [];
  for (let round = 0; round < rounds; round++) {
    ours.push(runOurs(files, test));
    if (hasBlender)
      theirs.push(timed(() => bakeInBlender({ ...files, ...test, output: files.theirs })));
  }
  const seconds = median(ours, 'seconds');
  const cells = [test.name, `${test.size}²`, test.samples, inSeconds(seconds)];
  if (hasBlender) {
    const step = median(theirs, 'result');
    const whole = median(theirs, 'seconds');
    cells.push(
      inSeconds(step),
      inSeconds(whole),
      `${(step / seconds).toFixed(1)}×`,
      await difference(files, test),
    );
  }
  return { cells, adapter: ours[0].result.adapter };
}

/** A Markdown table, with a line on its method. */
export default async function benchmarkBake({ only = '', rounds = 3 } = {}) {
  const blender = blenderVersion();
  const rows = [];
  for (const test of CASES.filter(({ name }) => name.includes(only)))
    rows.push(await measure(test, !!blender, rounds));
  if (rows.length === 0) throw new Error(`no case has "${only}" in its name`);

  const head = ['Case', 'Size', 'Rays a texel', 'Whole command'];
  if (blender)
    head.push(
      `${blender}: bake step`,
      'Its whole process',
      'Speed against its bake step',
      'Mean difference',
    );

  const method =
    `On ${rows[0].adapter.name}. ` +
    (rounds > 1 ? `Medians of ${rounds} runs${blender ? ', taken in turns' : ''}.` : 'One run.');
  return `${markdownTable(
    head,
    rows.map(({ cells }) => cells),
  )}\n\n${method}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: 'string', default: '3' } },
  });
  console.log(await benchmarkBake({ only: positionals[0], rounds: Number(values.rounds) }));
}
