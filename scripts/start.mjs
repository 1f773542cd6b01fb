// `npm start [-- MODEL FLAGS...]`: installs what is missing, builds, and opens the viewer.
import { installPackages, runNode } from './project.mjs';

installPackages();
runNode('build.mjs', '--no-types');
if (!process.argv.includes('--no-open'))
  await (await import('./browser.mjs')).ensureWindowedBrowser();
// npm runs scripts in the project's folder, but the user's paths start from their own.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'view');
await import('../dist/cli/main.js');
