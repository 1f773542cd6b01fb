import { execFile } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'playwright/test';
import { CLI, tangentry } from './cli.js';

test('doctor names the browser and the adapter, and its checks pass', async () => {
  const { code, stdout } = await tangentry(['doctor', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    passed: true,
    system: { platform: process.platform },
    browsers: [{ path: process.env.TANGENTRY_BROWSER, status: 'used' }],
    adapter: { software: true },
    checks: ['tangents', 'render', 'bake', 'textured-bake'].map((name) => ({ name, passed: true })),
  });
  expect(code).toBe(0);
});

test('each check fails when the adapter computes wrongly', async () => {
  // A copy of the build, whose shaders are miscompiled: lengths and cross products are wrong.
  const dist = test.info().outputPath('dist');
  for (const folder of ['cli', 'jobs'])
    cpSync(join(CLI, '..', '..', folder), join(dist, folder), { recursive: true });
  const fault = `
    const { createShaderModule } = GPUDevice.prototype;
    GPUDevice.prototype.createShaderModule = function ({ code, ...rest }) {
      code = code.replace(/\\b(normalize|inverseSqrt|sqrt)\\(/g, '0.8 * $&').replace(/\\bcross\\(/g, '(-1.0) * cross(');
      return createShaderModule.call(this, { ...rest, code });
    };`;
  const job = join(dist, 'jobs', 'doctor.js');
  writeFileSync(job, readFileSync(job, 'utf8') + fault);

  const main = join(dist, 'cli', 'main.js');
  const { code, stdout } = await promisify(execFile)(process.execPath, [main, 'doctor']).catch(
    (error) => error,
  );
  for (const name of ['tangents', 'render', 'bake of a spherical', 'bake of a texture'])
    expect(stdout).toMatch(new RegExp(`FAIL  ${name} .*largest error \\d`));
  expect(code).toBe(1);
});

test('with no browser that works, it still reports, and exits 1', async () => {
  // Node refuses Chromium's flags, and exits.
  const env = { ...process.env, TANGENTRY_BROWSER: process.execPath };
  const { code, stdout } = await tangentry(['doctor', '--json'], { env });
  expect(JSON.parse(stdout)).toMatchObject({
    passed: false,
    browsers: [
      { status: 'failed', failures: [{ error: expect.stringContaining('did not start') }] },
    ],
    error: expect.stringContaining('npx playwright install chromium'),
    checks: [],
  });
  expect(code).toBe(1);
});
