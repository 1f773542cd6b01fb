// Times the whole `tangentry bake` command beside Blender's Cycles. After a build, it also runs alone:
//   node bench/bake.mjs [TRIANGLES...]
// TANGENTRY_CORPUS locates the low mesh, and the script that drives Blender, which is taken from
// TANGENTRY_BLENDER or the PATH. Without them, the low mesh is made here and Blender is left out.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { vec3d } from 'wgpu-matrix';
import { ball, rippled, smooth, writeGlb } from './bake-meshes.mjs';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const [SIZE, EXTRUSION, ROUNDS] = ['2048', '0.15', 3];

function inCorpus(name) {
  const corpus = process.env.TANGENTRY_CORPUS;
  return corpus && existsSync(resolve(corpus, name)) ? resolve(corpus, name) : undefined;
}

function findBlender() {
  const program = process.env.TANGENTRY_BLENDER ?? 'blender';
  const script = inCorpus('../tools/blender-bake.py');
  const version =
    script && spawnSync(program, ['--version'], { encoding: 'utf8' }).stdout?.match(/Blender \S+/);
  return version ? { program, script, name: version[0] } : undefined;
}

function timed(program, args) {
  const start = performance.now();
  const stdout = execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
  return { stdout, seconds: (performance.now() - start) / 1000 };
}

function runOurs({ low, high, ours }) {
  const files = ['--low', low, '--high', high, '-o', ours];
  const settings = ['--size', SIZE, '--extrusion', EXTRUSION, '--samples', '1', '--json'];
  const { stdout, seconds } = timed(process.execPath, [CLI, 'bake', ...files, ...settings]);
  return { seconds, adapter: JSON.parse(stdout).adapter };
}

function runBlender({ program, script }, { low, high, theirs }) {
  const flags = ['-b', '--factory-startup', '--python-exit-code', '1', '--python', script];
  const { stdout, seconds } = timed(program, [...flags, '--', low, high, theirs, SIZE, EXTRUSION]);
  return { seconds, bakeSeconds: Number(stdout.match(/bake seconds: ([\d.]+)/)[1]) };
}

/** Over the texels that Blender covered. */
async function meanDegrees({ ours, theirs }) {
  const { decodeImage } = await import('../dist/lib/formats.js');
  const [a, b] = await Promise.all(
    [ours, theirs].map((path) => decodeImage(readFileSync(path), path)),
  );
  const vectorAt = ({ data }, at) =>
    [0, 1, 2].map((i) => data[at + i] / (256 ** data.BYTES_PER_ELEMENT - 1) - 0.5);
  let [sum, count] = [0, 0];
  for (let at = 0; at < b.data.length; at += 4) {
    if (b.data[at + 3] === 0) continue;
    const [u, v] = [vectorAt(a, at), vectorAt(b, at)];
    sum += Math.atan2(vec3d.length(vec3d.cross(u, v, [])), vec3d.dot(u, v));
    count++;
  }
  return ((sum / count) * 180) / Math.PI;
}

const median = (runs, key) => runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1];
const inSeconds = (value) => `${value.toFixed(1)} s`;

async function measure(files, triangles, blender, rounds) {
  await writeGlb(files.high, { ...ball(triangles, rippled), uvs: undefined });
  const [ours, theirs] = [[], []];
  for (let round = 0; round < rounds; round++) {
    ours.push(runOurs(files));
    if (blender) theirs.push(runBlender(blender, files));
  }
  const cells = [triangles.toLocaleString('en'), inSeconds(median(ours, 'seconds'))];
  if (blender) {
    const ratio = median(theirs, 'bakeSeconds') / median(ours, 'seconds');
    cells.push(inSeconds(median(theirs, 'bakeSeconds')), inSeconds(median(theirs, 'seconds')));
    cells.push(`${ratio.toFixed(1)}×`, `${(await meanDegrees(files)).toFixed(2)}°`);
  }
  return { cells, adapter: ours[0].adapter };
}

/** A Markdown table, with a line on its method. */
export default async function benchmarkBake({ triangles = [1e6], rounds = ROUNDS } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-bake-'));
  try {
    const [ownLow, high, ours, theirs] = ['low.glb', 'high.glb', 'ours.png', 'theirs.png'].map(
      (name) => join(folder, name),
    );
    const low = inCorpus('bake/low.glb') ?? ownLow;
    if (low === ownLow) await writeGlb(low, ball(192, smooth));

    const blender = findBlender();
    const rows = [];
    for (const count of triangles)
      rows.push(await measure({ low, high, ours, theirs }, count, blender, rounds));

    const head = ['High triangles', 'Whole command'];
    if (blender)
      head.push(
        `${blender.name}: bake step`,
        'Blender: whole process',
        'Speed against its bake step',
        'Mean difference',
      );
    const table = [head, head.map(() => '--:'), ...rows.map(({ cells }) => cells)];
    const { name, software } = rows[0].adapter;
    const method =
      `A 192-triangle low mesh, ${SIZE}², one ray a texel, on ${name}${software ? ' (software)' : ''}. ` +
      (rounds > 1 ? `Medians of ${rounds} runs${blender ? ', taken in turns' : ''}.` : 'One run.');
    return `${table.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n\n${method}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const counts = process.argv.slice(2).map(Number);
  console.log(await benchmarkBake(counts.length > 0 ? { triangles: counts } : {}));
}
