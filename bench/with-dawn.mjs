import { spawnSync } from 'node:child_process';
import { dawnEnvironment } from '../scripts/browser.mjs';
import { importSource } from '../scripts/import-source.mjs';

/** Runs a module that uses the sources on Dawn, or on wgpu under scripts/wgpu.mjs, and then exits. */
export async function runWithDawn(path) {
  if (process.env.TANGENTRY_DAWN_READY || 'Deno' in globalThis) {
    await importSource(path);
  } else {
    // The dynamic loader reads Dawn's variables only when a process starts.
    const env = { ...process.env, ...(await dawnEnvironment()), TANGENTRY_DAWN_READY: '1' };
    const { status } = spawnSync(process.execPath, process.argv.slice(1), {
      env,
      stdio: 'inherit',
    });
    process.exitCode = status ?? 1;
  }
  // Dawn keeps the event loop alive.
  process.exit();
}
