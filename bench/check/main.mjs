import { parseArgs } from 'node:util';
import { checkScene } from '../../src/check/index.js';
import { createScene, withTangents } from '../../src/formats/index.js';
import { scenePrimitives } from '../../src/scene/scene.js';
import { createCpuTangentGenerator } from '../../src/tangents/index.js';
import { MESH_FAULTS } from '../../test/check-mesh-faults.js';
import { FAULTS, runTrial, trialsOf } from '../../test/check-trials.js';
import { mixedTable } from './mixed.mjs';
import { remedyTable } from './remedies.mjs';
import { bakes, blender, corpus, hardSurface, heights, heldOut } from './sources.mjs';

const SOURCES = {
  heights: ['`from-height`', heights],
  bakes: ['`bake`', bakes],
  blender: ['Blender', blender],
  hard: ['Hard-surface', hardSurface],
  corpus: ['Khronos', corpus],
  'held-out': ['Held out', heldOut],
};

/** Thresholds were chosen on seeds below 6000, so the default is a set that they have not seen. */
const { values, positionals } = parseArgs({
  options: {
    seed: { type: 'string', default: '6000' },
    mix: { type: 'string', default: 'held-out,bakes,hard' },
    list: { type: 'boolean' },
    every: { type: 'string', default: '1' },
    first: { type: 'string', default: '0' },
  },
  allowPositionals: true,
});
const isWanted = (part) => positionals.length === 0 || positionals.includes(part);
const isChosen = (index) => index % Number(values.every) === Number(values.first);

const generator = await createCpuTangentGenerator();

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const ratio = (results, test) =>
  results.length > 0 ? `${results.filter(test).length}/${results.length}` : '';
const hasAlarm = ({ alarms }) => alarms.length > 0;
const isFindable = ({ fault, undecidable }) => fault && !(undecidable && fault === 'green-flipped');

function printHead(cells) {
  printRow(cells);
  printRow(cells.map(() => '---'));
}

function listIfWrong(result) {
  const { fault, found, alarms, form, label } = result;
  if (!values.list) return;
  if (isFindable(result) && !found) console.error(`missed ${fault}: ${label}, ${form}`);
  if (!fault && result.green) console.error(`${result.green} in a clean map: ${label}, ${form}`);
  if (hasAlarm(result)) console.error(`${alarms} beside ${fault ?? 'no fault'}: ${label}, ${form}`);
}

async function mapResults(title, cases) {
  const results = [];
  for await (const testCase of cases) {
    for (const trial of await trialsOf(testCase, Number(values.seed) + results.length)) {
      const { label, fault, undecidable, jpeg, mesh } = trial;
      const form = [jpeg ? 'JPEG' : 'as made', ...(mesh ? ['on mesh'] : [])].join(', ');
      results.push({
        label,
        title,
        fault,
        undecidable,
        form,
        ...(await runTrial(generator, trial)),
      });
      listIfWrong(results.at(-1));
    }
  }
  return results;
}

function printMapRow(title, results) {
  const faulty = results.filter(isFindable);
  const of = (code) => faulty.filter(({ fault }) => fault === code);
  printRow([
    title,
    ratio(
      results.filter(({ fault }) => !fault),
      hasAlarm,
    ),
    ...Object.keys(FAULTS).map((code) => ratio(of(code), ({ found }) => found)),
    ratio(faulty, hasAlarm),
  ]);
}

/** The answers for each map with green as it was made, and flipped. */
function printGreenTable(results) {
  const trials = results.filter(({ fault }) => !fault || fault === 'green-flipped');
  const rowOf = ({ title, form }) => `${title}, ${form}`;
  console.log();
  printHead(['Maps', 'Trials', 'Right', 'Cannot tell', 'Wrong']);
  for (const row of new Set(trials.map(rowOf))) {
    const own = trials.filter((trial) => rowOf(trial) === row);
    const right = own.filter(({ fault, green }) => green === fault).length;
    const unknown = own.filter(({ green }) => green === 'green-unknown').length;
    printRow([row, own.length, right, unknown, own.length - right - unknown]);
  }
}

async function mapTable(parts) {
  printHead([
    'Maps',
    'False alarms',
    ...Object.keys(FAULTS).map((code) => `\`${code}\``),
    'Extra faults',
  ]);
  const all = [];
  for (const [title, source] of parts) {
    const results = await mapResults(title, source(Number(values.seed), isChosen));
    for (const form of new Set(results.map((result) => result.form))) {
      printMapRow(
        `${title}, ${form}`,
        results.filter((result) => result.form === form),
      );
    }
    all.push(...results);
  }
  printMapRow('All', all);
  const faulty = all.filter(isFindable);
  const notes = faulty.filter(({ found }) => found?.severity === 'note').length;
  const guesses = ratio(
    all.filter((result) => result.fault && !isFindable(result)),
    ({ found }) => found,
  );
  console.log(`\nFound: ${ratio(faulty, ({ found }) => found)}, ${notes} of them as notes.`);
  if (guesses) console.log(`Guesses on straight ribs: ${guesses}.`);
  printGreenTable(all);
}

async function meshTable() {
  const results = [];
  for await (const { label, mesh } of corpus()) {
    const primitives = scenePrimitives(await withTangents(generator, mesh, { overwrite: true }));
    for (const [fault, inject] of Object.entries(MESH_FAULTS)) {
      const findings = await checkScene(generator, createScene(label, primitives.map(inject)));
      const others = findings.filter(
        ({ code, severity }) => severity === 'fault' && code !== fault,
      );
      const found = findings.some(({ code }) => code === fault);
      results.push({ label, fault, form: 'mesh', found, alarms: others.map(({ code }) => code) });
      listIfWrong(results.at(-1));
    }
  }
  console.log();
  printHead(['Mesh fault', 'Found', 'Extra faults']);
  for (const code of Object.keys(MESH_FAULTS)) {
    const own = results.filter(({ fault }) => fault === code);
    printRow([`\`${code}\``, ratio(own, ({ found }) => found), ratio(own, hasAlarm)]);
  }
}

for (const names of [
  ['corpus', 'held-out'],
  ['heights', 'bakes', 'blender', 'hard'],
]) {
  const parts = names.filter(isWanted).map((name) => SOURCES[name]);
  if (parts.length === 0) continue;
  console.log(`\n${names.includes('corpus') ? 'Real' : 'Generated'} maps\n`);
  await mapTable(parts);
}
if (isWanted('meshes')) await meshTable();
if (isWanted('mixed')) {
  const sources = values.mix.split(',').map((name) => SOURCES[name]);
  const cases = sources.map(([title, source]) => [title, source(Number(values.seed), isChosen)]);
  await mixedTable(generator, cases, { printHead, printRow }, values);
}
if (isWanted('remedies'))
  await remedyTable(generator, { printHead, printRow }, values.list, isChosen);
