// What `check` says of maps that hold both conventions, and what its advice does to them.
import { checkMap, checkScene } from '../../src/check/index.js';
import { readImage } from '../../src/cli/io/input.js';
import { convertMap } from '../../src/maps/index.js';
import { mapSurface } from '../../src/maps/uv/map-surface.js';
import { UvLayout } from '../../src/maps/uv/uv-layout.js';
import { withMap } from '../../src/render/materials/with-map.js';
import { scenePrimitives } from '../../src/scene/scene.js';
import { MIXES } from '../../test/check-mixed.js';
import { createRng } from '../../test/check-reliefs.js';
import { flipGreen } from '../../test/check-trials.js';
import { corpusPath } from '../../test/corpus.js';
import { angularError, normalAt } from '../../test/maps.js';

/** A change of under 2% of the error counts as none. */
const COLUMNS = {
  'Called mixed': ({ code }) => code === 'green-mixed',
  'Called flipped': ({ code }) => code === 'green-flipped',
  Restored: ({ left }) => left < 0.25,
  Improved: ({ left }) => left >= 0.25 && left < 0.98,
  'Made worse': ({ left }) => left > 1.02,
};

/** The mean angle to the truth, over every fourth of the texels that the mesh uses. */
function errorMeasure(truth, mesh) {
  const used = new Uint8Array(truth.width * truth.height).fill(mesh ? 0 : 1);
  if (mesh) {
    const surface = mapSurface(scenePrimitives(withMap(mesh, 'normal', truth)));
    new UvLayout(surface).rasterize(truth, (texel) => (used[texel] = 1));
  }
  const expected = (x, y) =>
    (x + 2 * y) % 4 === 0 && used[y * truth.width + x] && normalAt(truth, x, y);
  return (map) => angularError(map, expected).mean;
}

export async function mixedTable(generator, sources, { printHead, printRow }, { seed, list }) {
  const texture = flipGreen(await readImage(corpusPath('cylinder/normal.bmp')));
  console.log();
  printHead(['Maps', 'Trials', ...Object.keys(COLUMNS)]);
  for (const [title, cases] of sources) {
    const results = [];
    for await (const { label, map, mesh } of cases) {
      for (const [kind, mix] of Object.entries(MIXES)) {
        const { truth, mixed } = mix(map, createRng(Number(seed) + results.length), texture);
        const errorOf = errorMeasure(truth, mesh);
        const before = errorOf(mixed);
        const forms = {
          '': checkMap(mixed),
          ...(mesh && { ', on mesh': await checkScene(generator, withMap(mesh, 'normal', mixed)) }),
        };
        for (const [form, findings] of Object.entries(forms)) {
          const { code, fix } = findings.find((each) => each.code.startsWith('green')) ?? {};
          const conversion = fix?.conversion;
          const after = conversion ? errorOf(await convertMap(mixed, conversion)) : before;
          const left = after === before ? 1 : after / before;
          results.push({ row: `${title}, ${kind}${form}`, code, left });
          if (list) console.error(`${label}, ${kind}${form}: ${code}, ${left.toFixed(2)} left`);
        }
      }
    }
    for (const row of new Set(results.map((result) => result.row))) {
      const own = results.filter((result) => result.row === row);
      printRow([row, own.length, ...Object.values(COLUMNS).map((test) => own.filter(test).length)]);
    }
  }
}
