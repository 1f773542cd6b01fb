// Prints the detection tables of docs/checking.md:
//   node bench/check.mjs [heights] [bakes] [blender] [corpus] [meshes] [--seed N] [--list]
// `--list` names each miss and false alarm. The last three parts need TANGENTRY_CORPUS, and fresh
// Blender bakes need `blender` on the PATH or in TANGENTRY_BLENDER.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'esbuild';
import { dawnEnvironment } from '../scripts/browser.mjs';
import { esbuildCodecs } from '../scripts/codecs.mjs';
import { esbuildShaders } from '../scripts/plugins.mjs';

// The trials share their code with the tests, which is TypeScript, and they run on Dawn.
const outfile = join(import.meta.dirname, '..', 'dist', 'bench', 'check.mjs');
await build({
  entryPoints: [join(import.meta.dirname, 'check', 'main.mjs')],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  plugins: [esbuildShaders, esbuildCodecs],
});
const env = { ...process.env, ...(await dawnEnvironment()) };
const { status } = spawnSync(process.execPath, [outfile, ...process.argv.slice(2)], {
  env,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
