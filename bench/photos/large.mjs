// Time, peak memory and accuracy of the built command on a hundred 24-megapixel JPEGs.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../../src/cli/io/input.js';
import { angularError } from '../../test/maps.js';
import { photograph, ring } from '../../test/photos.js';
import { markdownTable } from '../table.mjs';

const WIDTH = 6000;
const HEIGHT = 4000;
/** Each photograph repeats one ray-cast tile. Its side is prime, so the JPEG blocks all differ. */
const TILE = 307;
const LIGHTS = ring(100, 25, 40, 55, 70);

const wave = (count, at) => Math.sin(count * Math.PI * at);
const pebbles = (x, y) => 0.12 * wave(3, x) * wave(2, y) + 0.002 * wave(47, x) * wave(53, y);

/** Writes the JPEGs that the folder lacks, with ImageMagick. */
function writePhotos(folder) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'lights.txt'), LIGHTS.map((light) => light.join(' ')).join('\n'));
  return LIGHTS.map((light, i) => {
    const path = join(folder, `${String(i + 1).padStart(3, '0')}.jpg`);
    if (existsSync(path)) return path;
    const options = { size: TILE, gloss: 1, alpha: 0.2, ambient: 0.02, noise: 0.02, seed: i + 1 };
    const [{ data }] = photograph(pebbles, [light], options).photos;
    const read = `-size ${TILE}x${TILE} -depth 8 rgba:- -alpha off -write mpr:tile +delete`;
    const repeat = `-size ${WIDTH}x${HEIGHT} tile:mpr:tile -quality 92 -sampling-factor 2x1`;
    execFileSync('convert', [...`${read} ${repeat}`.split(' '), path], { input: data });
    return path;
  });
}

/** A number from a process's file in /proc, or 0 if the process has just ended. */
function procField(pid, file, field) {
  try {
    const text = readFileSync(`/proc/${pid}/${file}`, 'utf8');
    return Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(text)[1]);
  } catch {
    return 0;
  }
}

/** The proportional set size of a process and all its descendants, in bytes. */
function treeMemory(root) {
  const pids = readdirSync('/proc').map(Number).filter(Boolean);
  const parents = new Map(pids.map((pid) => [pid, procField(pid, 'status', 'PPid')]));
  const isInTree = (pid) => pid === root || (pid > 0 && isInTree(parents.get(pid)));
  const sizes = pids.filter(isInTree).map((pid) => procField(pid, 'smaps_rollup', 'Pss'));
  return 1024 * sizes.reduce((sum, size) => sum + size, 0);
}

async function measure(args) {
  const start = performance.now();
  const command = spawn(process.execPath, ['dist/cli/main.js', ...args], { stdio: 'inherit' });
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, treeMemory(command.pid))), 1000);
  const code = await new Promise((resolve) => command.on('exit', resolve));
  clearInterval(timer);
  if (code !== 0) throw new Error(`from-photos ended with code ${code}`);
  return { seconds: (performance.now() - start) / 1000, peak };
}

export async function largeSetTable(folder) {
  const paths = writePhotos(folder);
  const file = (name) => join(folder, name);
  const { seconds, peak } = await measure([
    ...['from-photos', ...paths, '--lights', file('lights.txt'), '-o', file('normal.png')],
    ...['--albedo', file('albedo.png'), '--height', file('height.png')],
  ]);
  const { normal } = photograph(pebbles, [], { size: TILE });
  const expected = (x, y) => (x + y) % 16 === 0 && normal(x % TILE, y % TILE);
  const { mean } = angularError(await readImage(file('normal.png')), expected);
  return markdownTable(
    ['Time', 'Peak memory', 'Mean error'],
    [[`${seconds.toFixed(0)} s`, `${(peak / 2 ** 30).toFixed(2)} GiB`, `${mean.toFixed(2)}°`]],
  );
}
