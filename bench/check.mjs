// Prints the detection tables of docs/checking.md:
//   node bench/check.mjs [heights] [bakes] [blender] [corpus] [meshes] [--seed N] [--list]
// `--list` names each miss and false alarm. The last three parts need TANGENTRY_CORPUS, and fresh
// Blender bakes need `blender` on the PATH or in TANGENTRY_BLENDER.
import { spawnSync } from 'node:child_process';
import { dawnEnvironment } from '../scripts/browser.mjs';
import { importSource } from '../scripts/import-source.mjs';

if (process.env.TANGENTRY_DAWN_READY) {
  await importSource('bench/check/main.mjs');
} else {
  // The dynamic loader reads Dawn's variables only when a process starts.
  const env = { ...process.env, ...(await dawnEnvironment()), TANGENTRY_DAWN_READY: '1' };
  const { status } = spawnSync(process.execPath, process.argv.slice(1), { env, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
// Dawn keeps the event loop alive.
process.exit();
