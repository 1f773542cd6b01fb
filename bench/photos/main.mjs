import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { solvePhotos } from '../../src/maps/photos/from-photos.js';
import { createTileSolver } from '../../src/maps/photos/solver.js';
import { requestAdapter } from '../../test/webgpu.mjs';
import { accuracyTable, cyclesTable } from './accuracy.mjs';
import { largeSetTable } from './large.mjs';

const { values, positionals } = parseArgs({
  options: { folder: { type: 'string', default: 'test-results/photos' } },
  allowPositionals: true,
});

const solver = createTileSolver(await (await requestAdapter()).requestDevice());
const solve = (photos, options) => solvePhotos(solver, photos, options);

const TABLES = {
  accuracy: () => accuracyTable(solve),
  cycles: () => cyclesTable(solve, join(values.folder, 'cycles')),
  large: () => largeSetTable(join(values.folder, 'large')),
};
for (const name of positionals.length > 0 ? positionals : Object.keys(TABLES))
  console.log(`${await TABLES[name]()}\n`);
