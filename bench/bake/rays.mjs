import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bake } from '../../src/bake/index.js';
import { readScene } from '../../src/cli/io/input.js';
import { describeAdapter } from '../../src/gpu/device.js';
import { formatCount } from '../../src/scene/format-number.js';
import { sceneOf } from '../../test/bake-scenes.js';
import { isWgpu, requestAdapter } from '../../test/webgpu.mjs';
import { markdownTable } from '../table.mjs';

const FOLDER = join('test-results', 'bake');
/** `bake` reports this progress before its first ray, and after its last. */
const SPAN = [0.15, 0.949];

/** In millions. It includes rasterising the UVs, and reading the tiles back. */
async function raysPerSecond(device, meshes, options) {
  const times = [];
  const onProgress = (done) =>
    SPAN.forEach((mark, i) => done >= mark - 1e-9 && (times[i] ??= performance.now()));
  const { report } = await bake(device, ...meshes, { ...options, padding: 0, onProgress });
  return ((report.rays * (1 + (options.aoSamples ?? 0))) / (times[1] - times[0]) / 1000).toFixed(1);
}

async function rates(only = '') {
  const device = await (await requestAdapter()).requestDevice();
  const rows = [];
  for (const name of readdirSync(FOLDER).filter((each) => each.includes(only))) {
    const meshes = await Promise.all(
      ['low', 'high'].map((role) => readScene(join(FOLDER, name, `${role}.glb`))),
    );
    for (const engine of isWgpu ? ['gpu'] : ['cpu', 'gpu']) {
      const cases = [{ size: 1024 }, { size: 256, maps: ['ao'], aoSamples: 32 }].map((each) => ({
        ...each,
        engine,
      }));
      const cells = [];
      for (const options of cases) {
        // The first bake compiles the kernels.
        await bake(device, ...meshes, { ...options, size: 64 });
        cells.push(await raysPerSecond(device, meshes, options));
      }
      rows.push([name, engine === 'cpu' ? 'CPU' : describeAdapter(device).name, ...cells]);
    }
  }
  return markdownTable(['Meshes', 'Engine', 'Primary, M/s', 'Occlusion, M/s'], rows);
}

/** A rippled unit square. */
function sheet(cells) {
  const side = cells + 1;
  const [positions, normals] = [0, 1].map(() => new Float32Array(3 * side * side));
  const indices = new Uint32Array(6 * cells * cells);
  for (let i = 0, at = 0; i < side * side; i++) {
    const x = (i % side) / cells;
    const y = Math.floor(i / side) / cells;
    positions.set([x, y, cells > 1 ? 0.01 * Math.sin(40 * x) * Math.sin(30 * y) : 0], 3 * i);
    normals[3 * i + 2] = 1;
    if (x < 1 && y < 1) indices.set([i, i + 1, i + side + 1, i, i + side + 1, i + side], 6 * at++);
  }
  return sceneOf('sheet', {
    positions,
    normals,
    indices,
    uvs: cells === 1 && Float32Array.of(0, 1, 1, 1, 0, 0, 1, 0),
  });
}

async function sizes() {
  const rows = [];
  for (const count of [1e5, 1e6, 3e6, 1e7]) {
    const high = sheet(Math.round(Math.sqrt(count / 2)));
    const start = performance.now();
    await bake(undefined, sheet(1), high, { size: 1024 });
    const seconds = (performance.now() - start) / 1000;
    rows.push([
      formatCount(count),
      `${seconds.toFixed(1)} s`,
      `${(process.resourceUsage().maxRSS / 2 ** 20).toFixed(2)} GiB`,
    ]);
  }
  return markdownTable(['High triangles', '`bake` at 1024²', 'Peak memory so far'], rows);
}

const [argument] = process.argv.slice(2);
console.log(await (argument === '--sizes' ? sizes() : rates(argument)));
