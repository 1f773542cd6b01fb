// A small version of bench/check.mjs, with other seeds.
import { expect, it } from 'vitest';
import { bakeCase } from '../../test/check-bakes.js';
import { reliefCase, RELIEFS } from '../../test/check-reliefs.js';
import { judge, trialsOf } from '../../test/check-trials.js';
import { useDevice } from '../../test/gpu.js';
import { createTangentGenerator } from '../tangents/index.js';

const device = await useDevice();
const generator = await createTangentGenerator(device);

it('finds 95% of injected faults, and no fault that is not there', async () => {
  const cases = [await bakeCase(device, 2000)];
  for (let i = 0; i < Object.keys(RELIEFS).length; i++)
    cases.push(await reliefCase(device, 2000 + i));
  const results = [];
  for (const [seed, testCase] of cases.entries()) {
    for (const trial of await trialsOf(testCase, seed)) {
      const { label, fault, undecidable } = trial;
      const isFindable = fault && !(undecidable && fault === 'green-flipped');
      results.push({ label, fault, isFindable, ...(await judge(generator, trial)) });
    }
  }
  const faulty = results.filter(({ isFindable }) => isFindable);
  expect(results.filter(({ alarms }) => alarms.length > 0)).toEqual([]);
  expect(faulty.filter(({ found }) => found).length / faulty.length).toBeGreaterThanOrEqual(0.95);
});
