// `npm test`: installs what is missing, builds, and runs vitest and then Playwright.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { blenderVersion } from '../test/blender.mjs';
import { installPackages, runNode } from './project.mjs';

installPackages();
runNode('build.mjs');
const reporters = ['--reporter=default', '--reporter=./scripts/skipped-reporter.mjs'];
runNode('node_modules/vitest/vitest.mjs', 'run', ...reporters);
runNode('node_modules/playwright/cli.js', 'test', '--project=quick');

const corpus = process.env.TANGENTRY_CORPUS;
console.log('Not tested by this run:');
if (!corpus) console.log('  Real models, since TANGENTRY_CORPUS is not set.');
else if (!existsSync(join(corpus, '../corpus-extra')))
  console.log('  The real models of corpus-extra, which is not beside TANGENTRY_CORPUS.');
if (!blenderVersion())
  console.log('  Agreement with Blender, which is not on the PATH or in TANGENTRY_BLENDER.');
console.log('  Installing, three.js and parts of the viewer. `npm run test:slow` tests those.');
console.log('  wgpu and Firefox. `node scripts/test-wgpu.mjs` tests those.');
