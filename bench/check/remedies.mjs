// What the remedy makes of the corpus's real maps, with one fault or two put into each.
import { createScene, withTangents } from '../../src/formats/index.js';
import { withMap } from '../../src/render/materials/with-map.js';
import { primitiveOf, sheet } from '../../test/bake-scenes.js';
import { combinations, INJECTIONS, remedyTrial } from '../../test/check-remedies.js';
import { colorAt, paint } from '../../test/maps.js';
import { corpus } from './sources.mjs';

const SIDE = 256;
/** Each map is tried with every fault, and with every fifth pair, starting from its own. */
const PAIR_STRIDE = 5;
/** The shading error that rounding a map to 8 bits twice may add, in degrees. */
const ROUNDING = 0.5;

/** The square of the map, at its own resolution, in which green varies most. */
function busiestCrop(map) {
  const side = Math.min(SIDE, map.width, map.height);
  let best = { relief: -1 };
  for (let top = 0; top + side <= map.height; top += side) {
    for (let left = 0; left + side <= map.width; left += side) {
      let relief = 0;
      for (let i = 0; i < side * (side - 1); i += 37) {
        const x = left + (i % side);
        const y = top + Math.floor(i / side);
        relief += Math.abs(colorAt(map, x, y)[1] - colorAt(map, x, y + 1)[1]);
      }
      if (relief > best.relief) best = { relief, left, top };
    }
  }
  const crop = paint(side, side, (x, y) => colorAt(map, best.left + x, best.top + y));
  return { ...crop, lossy: map.lossy };
}

export async function remedyTable(generator, { printHead, printRow }, lists, isChosen) {
  const hill = (x, y) => 0.5 * Math.sin(3 * x) * Math.sin(3 * y);
  const surface = primitiveOf(sheet(hill, 12, (x, y) => [0.04 + 0.92 * x, 0.96 - 0.92 * y]));
  const results = [];
  for await (const { label, map, index } of corpus(0, isChosen)) {
    const scene = withMap(createScene(label, [surface]), 'normal', busiestCrop(map));
    const truth = await withTangents(generator, scene);
    for (const [i, faults] of combinations().entries()) {
      if (faults.length > 1 && (i + index) % PAIR_STRIDE !== 0) continue;
      const refused = (error) => ({ refused: error.message });
      const result = await remedyTrial(generator, truth, faults).catch(refused);
      const isWorse = result.after > Math.max(result.before, ROUNDING);
      const isRestored = result.after < Math.max(ROUNDING, result.before / 4);
      results.push({ faults, isWorse, isRestored, ...result });
      if (lists && (!isRestored || result.left.length > 0))
        console.error(`${label}, ${faults.join(' and ')}: ${JSON.stringify(result)}`);
    }
  }
  const row = (title, own) => {
    const tests = [
      ({ isRestored }) => isRestored,
      ({ isWorse }) => isWorse,
      ({ refused }) => refused,
      ({ left }) => left?.length > 0,
    ];
    printRow([title, own.length, ...tests.map((test) => own.filter(test).length)]);
  };
  console.log();
  printHead(['Injected', 'Trials', 'Restored', 'Made worse', 'Refused', 'Fault left']);
  for (const name of Object.keys(INJECTIONS))
    row(
      name,
      results.filter(({ faults }) => faults.join() === name),
    );
  row(
    'Pairs',
    results.filter(({ faults }) => faults.length > 1),
  );
}
