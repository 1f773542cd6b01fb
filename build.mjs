// Builds dist/: the library (lib, types), the command line (cli, jobs) and the viewer (site).
// `--no-types` skips the declarations, which take most of the time.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { esbuildCodecs } from './scripts/codecs.mjs';
import { thirdPartyNotices } from './scripts/notices.mjs';
import { esbuildShaders } from './scripts/plugins.mjs';
import { ROOT } from './scripts/project.mjs';
import { esbuildWasm } from './scripts/wasm.mjs';

process.chdir(ROOT);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const dependencies = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const entries = Object.values(manifest.exports).filter((target) => target.types);
const jobs = readdirSync('src/cli/commands')
  .map((name) => ({ in: `src/cli/commands/${name}/job.ts`, out: name }))
  .filter((job) => existsSync(job.in));

const common = {
  absWorkingDir: ROOT,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  chunkNames: 'chunks/[name]-[hash]',
  plugins: [esbuildShaders, esbuildCodecs, esbuildWasm],
  logLevel: 'warning',
  metafile: true,
};

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([
  build({
    ...common,
    entryPoints: entries.map((target) => ({
      in: target.types.replace('dist/types', 'src').replace('.d.ts', '.ts'),
      out: basename(target.default, '.js'),
    })),
    outdir: 'dist/lib',
    external: dependencies,
  }),
  build({
    ...common,
    entryPoints: { main: 'src/cli/main.ts', driver: 'src/cli/browser/driver.ts' },
    outdir: 'dist/cli',
    // Beside main.js, so that every chunk finds ../jobs and ../site.
    chunkNames: '[name]-[hash]',
    platform: 'node',
    external: dependencies,
    define: { VERSION: JSON.stringify(manifest.version) },
  }),
  build({
    ...common,
    entryPoints: [{ in: 'src/cli/browser/runner.ts', out: 'runner' }, ...jobs],
    outdir: 'dist/jobs',
    external: ['node:*'],
  }),
  build({
    ...common,
    entryPoints: ['main.ts', 'worker.ts', 'style.css', 'index.html'].map(
      (name) => `src/viewer/${name}`,
    ),
    outdir: 'dist/site',
    loader: { '.html': 'copy' },
    external: ['node:*'],
    minify: true,
  }),
]);
cpSync('assets', 'dist/site/assets', { recursive: true });

// The site gets its own copy, since it may be published without the rest.
const notices = thirdPartyNotices(results.map((result) => result.metafile));
for (const folder of ['dist', 'dist/site'])
  writeFileSync(`${folder}/THIRD-PARTY-NOTICES.txt`, notices);

if (!process.argv.includes('--no-types')) {
  const { writeDeclarations } = await import('./scripts/declarations.mjs');
  writeDeclarations(
    entries.map((target) => target.types),
    'dist/types',
  );
}
