// Tangents beside the peers.
import { importSource } from '../scripts/import-source.mjs';
import { withPageModule } from './page-session.mjs';
import { markdownTable } from './table.mjs';

/** `isScene` marks the cases of the second table, which looks at `encode` more closely. */
const TORI = [
  { name: '100', size: 100 },
  { name: '10k', size: 1e4 },
  { name: '100k, unindexed', size: 1e5, shape: 'unindexed' },
  { name: '200k', size: 2e5, checked: true, isScene: true },
  { name: '1,000 meshes of 200', size: 200, copies: 1000, isScene: true },
  { name: '1M, irregular with a seam', shape: 'seamed', isScene: true },
];
/** Each takes most of a minute, so they run only when they are asked for by name. */
const SLOW_TORI = [
  { name: '1M, shuffled', size: 1e6, shape: 'shuffled' },
  { name: '10M', size: 1e7, rounds: 3 },
];
const ROUNDS = 5;
/** Models with fewer triangles, such as cubes, are summarised apart. */
const SMALL_MODEL = 500;

async function corpusCases() {
  if (!process.env.TANGENTRY_CORPUS) {
    console.error('TANGENTRY_CORPUS is not set, so real models are left out.');
    return [];
  }
  const { corpusModels, hasExtraCorpus } = await importSource('test/corpus-meshes.ts');
  const casesIn = async (folder, set) =>
    (await corpusModels(folder)).map(({ name, geometries }) => ({
      name,
      set,
      given: geometries,
      checked: true,
    }));
  const models = await casesIn('', 'corpus');
  const given = models.flatMap((model) => model.given);
  return [
    ...models,
    { name: `All real models as one batch (${given.length} meshes)`, given, isScene: true },
    ...(hasExtraCorpus ? await casesIn('../corpus-extra/heavy', 'corpus-extra') : []),
  ];
}

/** Measures the cases whose set and name match `pattern`. */
export async function measureTangents(pattern) {
  const tori = [...TORI, ...(pattern ? SLOW_TORI : [])].map((torus) => ({
    ...torus,
    name: `Torus, ${torus.name}`,
  }));
  const isWanted = ({ set = '', name }) => new RegExp(pattern ?? '', 'i').test(`${set} ${name}`);
  const groups = [await corpusCases(), tori].map((cases) => cases.filter(isWanted));
  return withPageModule('tangents', async (inSession) => {
    const rows = [];
    for (const cases of groups.filter(({ length }) => length > 0)) {
      console.error(`Measuring ${cases.length} cases`);
      const results = await inSession(cases.map((input) => ({ rounds: ROUNDS, ...input })));
      rows.push(...cases.map(({ name, set }, i) => ({ name, set, ...results[i] })));
    }
    return rows;
  });
}

const count = (value) => value.toLocaleString('en');
const ms = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
const times = (ratio) => (Number.isNaN(ratio) ? '–' : `${Number(ratio.toPrecision(2))}×`);

export function describeMachine([{ adapter, runtime }]) {
  return `${adapter.name}${adapter.software ? ' (software, not a GPU)' : ''}, ${runtime}`;
}

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Rows of speeds against meshoptimizer: geometric means over the real models, then each torus. */
export function speedRows(rows) {
  const models = rows.filter((row) => row.set === 'corpus');
  const groups = [
    [`Real models of ${SMALL_MODEL} or more`, models.filter((row) => row.triangles >= SMALL_MODEL)],
    [`Real models under ${SMALL_MODEL}`, models.filter((row) => row.triangles < SMALL_MODEL)],
    ['All real models', models],
    ['Heavy models, not used in tuning', rows.filter((row) => row.set === 'corpus-extra')],
    ...rows.filter((row) => !row.set).map((row) => [row.name, [row]]),
  ];
  return groups
    .filter(([, members]) => members.length > 0)
    .map(([name, members]) => {
      const ratios = (key) => members.map((row) => row.meshoptimizer / row[key]);
      const keys = ['generate', 'gpu', 'encode', 'port', 'mikktspace'];
      return {
        name: members[0].set ? `${name} (${members.length})` : name,
        milliseconds: geometricMean(members.map((row) => row.meshoptimizer)),
        slowest: members.length > 1 ? Math.min(...ratios('generate')) : NaN,
        ...Object.fromEntries(keys.map((key) => [key, geometricMean(ratios(key))])),
      };
    });
}

function accuracyRows(rows) {
  const keys = ['cpu', 'gpu', 'meshoptimizer', 'port', 'three'];
  const line = (name, members) => {
    const total = (valueOf) => count(members.reduce((sum, row) => sum + valueOf(row), 0));
    return [
      name,
      total((row) => row.triangles * 3),
      ...keys.map((key) => total((row) => row.missed[key])),
    ];
  };
  const checked = rows.filter((row) => row.missed);
  const sets = [
    ['All real models', checked.filter((row) => row.set === 'corpus')],
    ['Heavy models', checked.filter((row) => row.set === 'corpus-extra')],
    ...checked.filter((row) => !row.set).map((row) => [row.name, [row]]),
  ];
  return sets.filter(([, members]) => members.length > 0).map((set) => line(...set));
}

function sceneTable(rows) {
  const cell = (row, key) =>
    row[key] ? `${ms(row[key])} ms, ${times(row.meshoptimizer / row[key])}` : '–';
  return markdownTable(
    ['Triangles', 'meshoptimizer, ms', 'In a stream', 'Waited for', 'Mesh by mesh, waited for'],
    rows
      .filter((row) => row.stream)
      .map((row) => [
        row.name,
        ms(row.meshoptimizer),
        ...['stream', 'encode', 'apart'].map((key) => cell(row, key)),
      ]),
  );
}

export function tangentTables(rows) {
  const speed = markdownTable(
    [
      'Triangles',
      'meshoptimizer, ms',
      '`generate`',
      'its slowest',
      'GPU engine',
      '`encode`',
      'three.js port',
      'mikktspace',
    ],
    speedRows(rows).map((row) => [
      row.name,
      ms(row.milliseconds),
      ...[row.generate, row.slowest, row.gpu, row.encode, row.port, row.mikktspace].map(times),
    ]),
  );
  const accuracy = markdownTable(
    [
      'Meshes',
      'Corners',
      'CPU engine',
      'GPU engine',
      'meshoptimizer',
      'three.js port',
      '`computeTangents`',
    ],
    accuracyRows(rows),
  );
  const models = markdownTable(
    ['Model', 'Triangles', 'meshoptimizer, ms', '`generate`'],
    rows
      .filter((row) => row.set)
      .map((row) => [
        row.name,
        count(row.triangles),
        ms(row.meshoptimizer),
        times(row.meshoptimizer / row.generate),
      ]),
  );
  return [
    `Speed against meshoptimizer. Adapter: ${describeMachine(rows)}.`,
    speed,
    '`encode` of merged meshes, and its speed against meshoptimizer:',
    sceneTable(rows),
    'Corners that are more than 0.1° from the reference, or have another w:',
    accuracy,
    models,
  ].join('\n\n');
}
