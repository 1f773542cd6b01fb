// npm run bench [-- tangents | draws | command | bake | simplify] [--only PATTERN] [--chart FILE.svg]
// Prints the tables of docs/figures/ for this machine. Run nothing else meanwhile.
// `node scripts/wgpu.mjs bench/run.mjs tangents draws` runs those two on llvmpipe.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { installPackages, runNode } from '../scripts/project.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    chart: { type: 'string', default: 'test-results/speed.svg' },
  },
});

const SUITES = {
  async tangents() {
    const { measureTangents, tangentTables } = await import('./tangents.mjs');
    const { speedChart } = await import('./chart.mjs');
    const rows = await measureTangents(values.only);
    if (rows.length === 0) throw new Error(`no case matches "${values.only}"`);
    mkdirSync(dirname(values.chart), { recursive: true });
    writeFileSync(values.chart, speedChart(rows));
    console.error(`The chart is in ${values.chart}`);
    return tangentTables(rows);
  },
  async draws() {
    return (await import('./draws.mjs')).default();
  },
  async command() {
    runNode('build.mjs', '--no-types');
    return (await import('./tangents-command.mjs')).default();
  },
  async bake() {
    runNode('build.mjs', '--no-types');
    return (await import('./bake.mjs')).default();
  },
  async simplify() {
    runNode('build.mjs', '--no-types');
    return (await import('./simplify.mjs')).default();
  },
};

const names = positionals.length > 0 ? positionals : Object.keys(SUITES);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) throw new Error(`${unknown} is not one of: ${Object.keys(SUITES).join(', ')}`);

installPackages();
await (await import('../scripts/browser.mjs')).testBrowser();
for (const name of names) console.log(`${await SUITES[name]()}\n`);
