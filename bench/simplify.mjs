// Times the whole `simplify` and `compare` commands on a scan, beside `gltf-transform optimize`. After a
// build, and with TANGENTRY_CORPUS, it also runs alone:
//   node bench/simplify.mjs [--rounds N] [--baseline DIST] [MODEL]    MODEL is a name in simplify/models.mjs
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { HEAVY } from './simplify/models.mjs';
import { optimize } from './simplify/peers.mjs';
import { markdownTable } from './table.mjs';
import { inSeconds, median, timeCommand, timed } from './timing.mjs';

/** A Markdown table, with a line on its method. `baseline` is another build, whose `compare` is timed too. */
export default function benchmarkSimplify({ model = 'whale', rounds = 3, baseline } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-simplify-'));
  const [light, other] = ['light.glb', 'other.glb'].map((name) => join(folder, name));
  const heavy = HEAVY[model];
  const cases = {
    'gltf-transform optimize': () => timed(() => optimize(heavy, other)),
    simplify: () => timeCommand(['simplify', heavy, '-o', light]),
    'simplify --preset web --max-bytes 200k': () =>
      timeCommand(['simplify', heavy, '-o', other, '--preset', 'web', '--max-bytes', '200k']),
    compare: () => timeCommand(['compare', heavy, light]),
    'compare --no-lit': () => timeCommand(['compare', heavy, light, '--no-lit']),
    ...(baseline && {
      'compare, of the baseline': () => timeCommand(['compare', heavy, light], baseline),
    }),
  };
  const runs = Object.keys(cases).map(() => []);
  try {
    for (let round = 0; round < rounds; round++)
      Object.values(cases).forEach((run, i) => runs[i].push(run()));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const rows = Object.keys(cases).map((name, i) => [
    `\`${name}\``,
    inSeconds(median(runs[i])),
    (median(runs[i]) / median(runs[0])).toFixed(1),
    Object.entries(runs[i][0].result.stages ?? {})
      .map(([stage, seconds]) => `${stage} ${seconds.toFixed(1)}`)
      .join(', '),
  ]);
  const method = `The ${model}, on ${runs[1][0].result.adapter.name}. Medians of ${rounds} runs, taken in turns.`;
  return `${markdownTable(['Command', 'Time', 'Multiple of the first', 'Seconds by stage'], rows)}\n\n${method}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: 'string', default: '3' }, baseline: { type: 'string' } },
  });
  console.log(
    benchmarkSimplify({ ...values, model: positionals[0], rounds: Number(values.rounds) }),
  );
}
