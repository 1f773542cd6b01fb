// On a software adapter the viewer bakes on the CPU, so this is what runs the GPU baker in Firefox.
import { build } from 'esbuild';
import { expect } from 'playwright/test';
import { esbuildCodecs } from '../../scripts/codecs.mjs';
import { esbuildShaders } from '../../scripts/plugins.mjs';
import { ROOT } from '../../scripts/project.mjs';
import { esbuildWasm } from '../../scripts/wasm.mjs';
import { test } from './firefox.js';

test("doctor's checks pass", async ({ viewer }) => {
  const { outputFiles } = await build({
    entryPoints: [`${ROOT}/src/cli/commands/doctor/checks.ts`],
    bundle: true,
    write: false,
    globalName: 'globalThis.doctor',
    external: ['node:*'],
    logLevel: 'error',
    plugins: [esbuildShaders, esbuildCodecs, esbuildWasm],
  });
  await viewer.open('view=normal');
  await viewer.page.evaluate(`${outputFiles[0].text}; undefined`);
  const results = await viewer.page.evaluate(async () => {
    const { CHECKS, runCheck } = globalThis.doctor;
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const results = {};
    for (const name in CHECKS) results[name] = await runCheck(device, CHECKS[name]);
    return results;
  });
  expect(results).toHaveProperty('textured-bake');
  for (const [name, result] of Object.entries(results))
    expect(result, name).toMatchObject({ passed: true });
});
