// How commands start: what they load, how they find their files, and how they get a browser.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { encode } from 'fast-png';
import { expect, test } from 'playwright/test';
import { importSource } from '../scripts/import-source.mjs';
import { CLI, tangentry } from './cli.js';
import { startViewer } from './viewer.js';

const FLAT_MAP = encode({ width: 1, height: 1, channels: 3, data: Uint8Array.of(128, 128, 255) });

function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = test.info().outputPath();
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(files))
    writeFileSync(join(folder, name), contents, { mode: 0o755 });
  return folder;
}

/** A session whose page runs `runner` in place of runner.js. */
async function sessionWith(runner: string, options = {}) {
  const { GpuSession } = await importSource('src/cli/browser/gpu-session.ts');
  return new GpuSession(folderWith({ 'runner.js': runner }), options);
}

test('--help loads no package but commander, and little code', async () => {
  const { metafile } = await build({
    entryPoints: [CLI],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
  });
  const loaded = new Set([Object.values(metafile.outputs)[0].entryPoint]);
  for (const file of loaded) {
    for (const { path, kind } of metafile.inputs[file]?.imports ?? [])
      if (kind === 'import-statement' && !path.startsWith('node:')) loaded.add(path);
  }
  expect([...loaded].filter((path) => !metafile.inputs[path])).toEqual(['commander']);
  const bytes = [...loaded].reduce((sum, path) => sum + (metafile.inputs[path]?.bytes ?? 0), 0);
  expect(bytes).toBeLessThan(150_000);
});

test('a pattern is expanded, and one that matches nothing is an error', async () => {
  const cwd = folderWith({ 'b.png': FLAT_MAP, 'a.png': FLAT_MAP });
  const { code, stdout, stderr } = await tangentry(['check', '*.png', '*.tga', '--json'], { cwd });
  expect(JSON.parse(stdout).files).toEqual(['a.png', 'b.png', '*.tga']);
  expect([code, stderr]).toEqual([1, 'warning: no file matches the pattern *.tga\n']);
});

test('our list of disabled features, which replaces Playwright’s, holds all of it', async ({
  playwright,
  launchOptions,
}) => {
  const server = await playwright.chromium.launchServer({ ...launchOptions, host: '127.0.0.1' });
  const { spawnargs } = server.process();
  await server.close();
  const [theirs, ours] = spawnargs
    .filter((flag) => flag.startsWith('--disable-features='))
    .map((flag) => flag.split('=')[1].split(','));
  expect(ours).toEqual(expect.arrayContaining(theirs));
});

test('an adapter that never comes is given up, and the next is tried', async () => {
  const gpu = await sessionWith('export const start = () => new Promise(() => {});', {
    adapters: ['hardware', 'softwareOffscreen'],
    adapterLimitsMs: { hardware: 100, software: 200 },
  });
  await expect(gpu.start().finally(() => gpu.close())).rejects.toThrow('none worked');
  expect(gpu.failedAttempts).toMatchObject([
    { adapter: 'hardware', error: 'WebGPU gave no adapter in 0.1 s' },
    { adapter: 'softwareOffscreen', error: 'WebGPU gave no adapter in 0.2 s' },
  ]);
});

test('the browser starts while the event loop is blocked', async () => {
  const gpu = await sessionWith(
    'export const start = async () => ({ name: "x", at: Date.now() });',
  );
  try {
    const started = gpu.start();
    await new Promise((resolve) => setTimeout(resolve, 20));
    // As a long parse would. A launch that needs this thread can only finish afterwards.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15_000);
    const unblocked = Date.now();
    expect((await started).adapter.at).toBeLessThan(unblocked);
  } finally {
    await gpu.close();
  }
});

test.describe('when the first browser is a stub that exits', () => {
  test.skip(process.platform !== 'linux', 'Only Linux finds its browsers on the PATH.');

  /** The second browser is real, but in place of opening a window it records its flags. */
  function machine() {
    const folder = folderWith({
      chromium: '#!/bin/sh\necho "requires the chromium snap to be installed" >&2\nexit 1\n',
      'chromium-browser': `#!/bin/sh
case "$*" in *--app=*) echo "$*" > "$0.window"; exit;; esac
PATH='${process.env.PATH}' exec '${process.env.TANGENTRY_BROWSER}' "$@"\n`,
    });
    return { folder, env: { ...process.env, TANGENTRY_BROWSER: '', PATH: folder } };
  }

  test('a command takes the next, and says once if it runs in software', async () => {
    const { folder, env } = machine();
    const { code, stdout, stderr } = await tangentry(['doctor', '--json'], {
      env: { ...env, TANGENTRY_ADAPTER: 'auto' },
    });
    const { browsers, adapter } = JSON.parse(stdout);
    expect(browsers.slice(0, 2)).toMatchObject([
      { path: join(folder, 'chromium'), status: 'failed' },
      { path: join(folder, 'chromium-browser'), status: 'used' },
    ]);
    expect(stderr).toMatch(adapter.software ? /^No GPU was found, .* in software .*\n$/ : /^$/);
    expect(code).toBe(0);
  });

  test('view takes the next', async () => {
    const { folder, env } = machine();
    const server = await startViewer([], { ...env, DISPLAY: 'none', WAYLAND_DISPLAY: 'none' });
    try {
      // The browser that `npm test` fetches is a headless build, which view also passes over.
      const window = join(folder, 'chromium-browser.window');
      await expect
        .poll(() => (existsSync(window) ? readFileSync(window, 'utf8') : server.stderr()))
        .toMatch(/--ozone-platform=x11 .*--app=|chromium-browser: it is a headless build/);
    } finally {
      await server.stop();
    }
  });

  test('the test scripts take the next', async () => {
    const { folder, env } = machine();
    const script = `const { testBrowser } = await import('./scripts/browser.mjs');
      console.log((await testBrowser()).executablePath);`;
    const args = ['--input-type=module', '--eval', script];
    const { stdout } = await promisify(execFile)(process.execPath, args, { env });
    expect(stdout).toBe(`${join(folder, 'chromium-browser')}\n`);
  });
});
