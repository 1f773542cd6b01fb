// A small version of bench/check.mjs, with other seeds.
import { expect, it } from 'vitest';
import { bakeCase, bakePair } from '../../test/check-bakes.js';
import { reliefCase, RELIEFS } from '../../test/check-reliefs.js';
import { FAULTS, runTrial, trialsOf } from '../../test/check-trials.js';
import { useDevice } from '../../test/gpu.js';
import { bake } from '../bake/index.js';
import { createTangentGenerator } from '../tangents/index.js';
import { checkMap } from './index.js';

const device = await useDevice();
const generator = await createTangentGenerator(device);

/**
 * The least fraction of each fault's trials that must be found. Green and padding are the hard
 * ones: their minimums are below the rates in docs/figures/checking.md, as this sample is small.
 */
const MIN_RATES = {
  'green-flipped': 0.85,
  'srgb-encoded': 0.95,
  'not-normalized': 0.95,
  'object-space': 0.95,
  'height-map': 0.95,
  'two-channel': 0.95,
  'missing-padding': 0.75,
};

it('finds 95% of injected faults, each kind at its own rate, and no fault that is not there', async () => {
  const cases = [await bakeCase(device, 2000)];
  for (let i = 0; i < Object.keys(RELIEFS).length; i++)
    cases.push(await reliefCase(device, 2000 + i));
  const results = [];
  for (const [seed, testCase] of cases.entries()) {
    for (const trial of await trialsOf(testCase, seed)) {
      const { label, fault, undecidable } = trial;
      const isFindable = fault && !(undecidable && fault === 'green-flipped');
      results.push({ label, fault, isFindable, ...(await runTrial(generator, trial)) });
    }
  }
  const faulty = results.filter(({ isFindable }) => isFindable);
  expect(results.filter(({ alarms }) => alarms.length > 0)).toEqual([]);
  expect(faulty.filter(({ found }) => found).length / faulty.length).toBeGreaterThanOrEqual(0.95);
  for (const code of Object.keys(FAULTS)) {
    const trials = faulty.filter(({ fault }) => fault === code);
    const rate = trials.filter(({ found }) => found).length / trials.length;
    expect.soft(rate, code).toBeGreaterThanOrEqual(MIN_RATES[code]);
  }
});

it('finds no fault in ribs that were baked onto a coarse ring, without the mesh', async () => {
  const { low, high, size, padding } = bakePair(353);
  const { maps } = await bake(device, low, high, { size, padding });
  expect(checkMap(maps[0].normal).filter(({ severity }) => severity === 'fault')).toEqual([]);
});
