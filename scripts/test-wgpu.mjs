// Tests the second WebGPU implementation, wgpu, on Mesa's llvmpipe: the shaders' unit tests in Deno,
// and then the viewer in Firefox. It needs Linux, and a build.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT, runNode } from './project.mjs';
import { runOnWgpu } from './wgpu.mjs';

/** The folders that have shaders, and the doctor's checks. */
const FOLDERS = ['gpu', 'tangents', 'render', 'bake', 'maps', 'cli/commands/doctor'];

const filesIn = (folder, pattern) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(ROOT, folder, name));

/** The tests in `FOLDERS` that import test/gpu.ts, directly or through other helpers in test/. */
function gpuTests() {
  const importers = (paths, helper) =>
    paths.filter((path) =>
      new RegExp(`'(\\.|[./]*/test)/${basename(helper, '.ts')}\\.js'`).test(
        readFileSync(path, 'utf8'),
      ),
    );
  const helpers = new Set(['gpu.ts']);
  for (const helper of helpers)
    for (const path of importers(filesIn('test', /\.ts$/), helper)) helpers.add(path);
  const tests = FOLDERS.flatMap((folder) => filesIn(`src/${folder}`, /\.test\.ts$/));
  return new Set([...helpers].flatMap((helper) => importers(tests, helper)));
}

process.chdir(ROOT);
// Those against Blender spend their time in Blender.
const tests = [...gpuTests()].filter((path) => !basename(path).includes('blender'));
const notOnTheCpu = '--testNamePattern=^(?!the CPU engine|.*on the cpu)';
runOnWgpu('node_modules/vitest/vitest.mjs', 'run', notOnTheCpu, ...tests);
runNode('node_modules/playwright/cli.js', 'test', '--config', 'e2e/firefox');
