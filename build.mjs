// Builds dist/: the library (lib, types), the command line (cli, jobs) and the viewer (site).
// `--no-types` skips the declarations, which take most of the time.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { esbuildCodecs } from './scripts/codecs.mjs';
import { thirdPartyNotices } from './scripts/notices.mjs';
import { esbuildShaders } from './scripts/plugins.mjs';

process.chdir(import.meta.dirname);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const dependencies = Object.keys(manifest.dependencies);

const common = {
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  chunkNames: 'chunks/[name]-[hash]',
  plugins: [esbuildShaders, esbuildCodecs],
  logLevel: 'warning',
  metafile: true,
};

/** One entry for each subpath in package.json, found from where its types go. */
const libraryEntries = Object.values(manifest.exports)
  .filter((target) => target.types)
  .map((target) => ({
    in: target.types.replace('dist/types', 'src').replace('.d.ts', '.ts'),
    out: target.default.replace('./dist/lib/', '').replace('.js', ''),
  }))
  .filter((entry) => existsSync(entry.in));

const sources = (folder) =>
  existsSync(folder) ? readdirSync(folder).filter((name) => /^[\w-]+\.ts$/.test(name)) : [];

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([
  build({ ...common, entryPoints: libraryEntries, outdir: 'dist/lib', external: dependencies }),
  build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    outdir: 'dist/cli',
    chunkNames: '[name]-[hash]',
    platform: 'node',
    external: dependencies,
    define: {
      VERSION: JSON.stringify(manifest.version),
      COMMANDS: JSON.stringify(sources('src/cli/commands').map((name) => name.slice(0, -3))),
    },
  }),
  build({
    ...common,
    entryPoints: sources('src/cli/jobs').map((name) => `src/cli/jobs/${name}`),
    outdir: 'dist/jobs',
    external: ['node:*'],
  }),
  build({
    ...common,
    entryPoints: ['main.ts', 'worker.ts', 'style.css', 'index.html']
      .map((name) => `src/viewer/${name}`)
      .filter(existsSync),
    outdir: 'dist/site',
    loader: { '.html': 'copy' },
    external: ['node:*'],
    minify: true,
  }),
]);
if (existsSync('assets')) cpSync('assets', 'dist/site/assets', { recursive: true });

// The site gets its own copy, since it may be published without the rest.
const notices = thirdPartyNotices(results.map((result) => result.metafile));
for (const folder of ['dist', 'dist/site'])
  writeFileSync(`${folder}/THIRD-PARTY-NOTICES.txt`, notices);

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = '--noEmit false --declaration --emitDeclarationOnly --outDir dist/types'.split(' ');
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
}
