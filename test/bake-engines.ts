// Runs the baker's tests on both engines.
import { beforeAll, describe } from 'vitest';
import { bake as bakeOn } from '../src/bake/index.js';
import { ENGINES } from './engines.js';

let engine;

/** `describe`, once for each engine. */
export function onBothEngines(name, body) {
  describe.each(ENGINES)(`${name}, on the %s`, (own) => {
    beforeAll(() => void (engine = own));
    body(own);
  });
}

/** `bake`, on the engine of the enclosing `onBothEngines`. */
export const bake = (device, low, high, options) =>
  bakeOn(device, low, high, { engine, ...options });
