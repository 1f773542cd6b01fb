// Times the whole `tangentry simplify` command beside a Blender script. After a build, it also runs alone:
//   node bench/simplify.mjs [TRIANGLES...]
// Blender is taken from TANGENTRY_BLENDER or the PATH, and is left out above a million triangles.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROOT } from '../scripts/project.mjs';
import { blenderVersion, runBlender } from '../test/blender.mjs';
import { ball, rippled, writeGlb } from './bake/meshes.mjs';
import { markdownTable } from './table.mjs';

const BUDGET = '10000';
const SIZE = '1024';

function timed(work) {
  const start = performance.now();
  const stdout = work();
  return { stdout, time: `${((performance.now() - start) / 1000).toFixed(1)} s` };
}

/** A Markdown table, with a line on its method. */
export default async function benchmarkSimplify(counts = [1e6]) {
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-simplify-'));
  const [heavy, light] = ['heavy.glb', 'light.glb'].map((name) => join(folder, name));
  const command = [join(ROOT, 'dist/cli/main.js'), 'simplify', heavy, '-o', light, '--json'];
  const flags = ['--triangles', BUDGET, '--size', SIZE];
  const blender = blenderVersion();
  const rows = [];
  let adapter;
  try {
    for (const count of counts) {
      await writeGlb(heavy, { ...ball(count, rippled), uvs: undefined });
      const ours = timed(() =>
        execFileSync(process.execPath, [...command, ...flags], { stdio: 'pipe' }),
      );
      const theirs =
        blender &&
        count <= 1e6 &&
        timed(() => runBlender('bench/simplify/blender.py', [heavy, light, BUDGET, SIZE]));
      adapter = JSON.parse(ours.stdout).adapter;
      rows.push([count.toLocaleString('en'), ours.time, theirs?.time ?? '']);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const method = `A rippled ball to ${BUDGET} triangles and ${SIZE}², one run, on ${adapter.name}${adapter.software ? ' (software)' : ''}.`;
  return `${markdownTable(['Triangles', 'Whole command', blender ?? 'Blender'], rows)}\n\n${method}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const counts = process.argv.slice(2).map(Number);
  console.log(await benchmarkSimplify(counts.length > 0 ? counts : undefined));
}
