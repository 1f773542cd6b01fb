// `npm test`: installs what is missing, builds, and runs vitest and then Playwright.
import { installPackages, runNode } from './project.mjs';

installPackages();
runNode('build.mjs');
runNode('node_modules/vitest/vitest.mjs', 'run');
runNode('node_modules/playwright/cli.js', 'test');
if (!process.env.TANGENTRY_CORPUS) {
  console.log('TANGENTRY_CORPUS is not set, so the tests that read real models were skipped.');
}
