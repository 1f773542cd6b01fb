import { basename } from 'node:path';
import { readScene } from '../../src/cli/io/input.js';
import { percent } from '../../src/scene/format-number.js';
import { measureBakes, sourceSize } from '../../test/bake-accuracy.js';
import { corpusPath } from '../../test/corpus.js';
import { markdownTable } from '../table.mjs';

const MODELS = [
  'WaterBottle/WaterBottle.gltf',
  'MaterialsVariantsShoe/MaterialsVariantsShoe.gltf',
  'IridescenceLamp/IridescenceLamp.gltf',
  'GlamVelvetSofa.glb',
  'GlassVaseFlowers.glb',
  'Fox.glb',
];

const wanted = process.argv.slice(2);
const rows = [];
for (const path of MODELS) {
  if (wanted.length > 0 && !wanted.some((text) => path.includes(text))) continue;
  const model = await readScene(corpusPath(`gltf/${path}`));
  const selfSize = sourceSize(model);
  const { self, unbaked, baked, report } = await measureBakes(model, { selfSize });
  const angles = [self, unbaked, baked].map((degrees) => `${degrees.toFixed(2)}°`);
  const ratio = unbaked > 0 ? (baked / unbaked).toFixed(2) : '';
  const name = basename(path).replace(/\.\w+$/, '');
  rows.push([name, `${selfSize}²`, ...angles, ratio, percent(report.overlapping, 1)]);
  console.error(rows.at(-1).join(' '));
}
const head = ['Model', 'Source', 'Onto itself', 'A fifth', 'A fifth, baked', 'Ratio', 'UV overlap'];
console.log(markdownTable(head, rows));
