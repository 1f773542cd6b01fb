// Times the whole `tangentry bake` command beside Blender's Cycles. After a build, it also runs alone:
//   node bench/bake.mjs [--rounds N] [TEXT]    only the cases with that in their names
// The real model is from TANGENTRY_CORPUS, and Blender from TANGENTRY_BLENDER or the PATH. Without
// either, it is left out.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { vec3d } from 'wgpu-matrix';
import { importSource } from '../scripts/import-source.mjs';
import { bakeInBlender, blenderVersion } from '../test/blender.mjs';
import { ball, rippled, smooth, writeGlb } from './bake/meshes.mjs';
import { markdownTable } from './table.mjs';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const CORPUS = process.env.TANGENTRY_CORPUS;

async function writeBalls({ low, high }) {
  await writeGlb(low, ball(192, smooth));
  await writeGlb(high, { ...ball(1e6, rippled), uvs: undefined });
}

/** A scanned shoe of 22,700 triangles with a normal map, and a fifth of it. */
async function writeShoes({ low, high }) {
  const { encodeGlb } = await import('../dist/lib/formats.js');
  const { readScene } = await importSource('src/cli/io/input.ts');
  const { simplified } = await importSource('test/bake-accuracy.ts');
  const shoe = await readScene(
    resolve(CORPUS, 'gltf/MaterialsVariantsShoe/MaterialsVariantsShoe.gltf'),
  );
  writeFileSync(low, await encodeGlb(simplified(shoe, 0.2)));
  writeFileSync(high, await encodeGlb(shoe));
}

const NORMALS = { map: 'normal', size: 2048, samples: 1 };
const CASES = [
  { name: 'Shoe, normals', write: writeShoes, extrusion: 0.003, ...NORMALS },
  { name: 'Shoe, AO', write: writeShoes, extrusion: 0.003, map: 'ao', size: 512, samples: 64 },
  { name: 'Ball, normals', write: writeBalls, extrusion: 0.15, ...NORMALS },
].filter(({ write }) => CORPUS || write === writeBalls);

function timed(work) {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

function runOurs({ low, high, ours }, { map, size, extrusion, samples }) {
  const output = map === 'ao' ? ['--ao', ours, '--ao-samples'] : ['-o', ours, '--samples'];
  const flags = ['--low', low, '--high', high, '--size', size, '--extrusion', extrusion, '--json'];
  const args = [CLI, 'bake', ...flags, ...output, samples].map(String);
  return timed(() => JSON.parse(execFileSync(process.execPath, args, { stdio: 'pipe' })));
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

const median = (runs, key) => runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1];
const inSeconds = (value) => `${value.toFixed(1)} s`;

async function measure(files, test, hasBlender, rounds) {
  await test.write(files);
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
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-bake-'));
  try {
    const [low, high, ours, theirs] = ['low.glb', 'high.glb', 'ours.png', 'theirs.png'].map(
      (name) => join(folder, name),
    );
    const blender = blenderVersion();
    const rows = [];
    for (const test of CASES.filter(({ name }) => name.includes(only)))
      rows.push(await measure({ low, high, ours, theirs }, test, !!blender, rounds));
    if (rows.length === 0) throw new Error(`no case has "${only}" in its name`);

    const head = ['Case', 'Size', 'Rays a texel', 'Whole command'];
    if (blender)
      head.push(
        `${blender}: bake step`,
        'Its whole process',
        'Speed against its bake step',
        'Mean difference',
      );
    const { name, software } = rows[0].adapter;
    const method =
      `On ${name}${software ? ' (software)' : ''}. ` +
      (rounds > 1 ? `Medians of ${rounds} runs${blender ? ', taken in turns' : ''}.` : 'One run.');
    return `${markdownTable(
      head,
      rows.map(({ cells }) => cells),
    )}\n\n${method}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: 'string', default: '3' } },
  });
  console.log(await benchmarkBake({ only: positionals[0], rounds: Number(values.rounds) }));
}
