import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Frames } from './frames.js';

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal('requestAnimationFrame', (callback) => setTimeout(callback, 16));
});
afterEach(() => vi.useRealTimers().unstubAllGlobals());

/** The coarseness of each frame that a still picture and then a one-second drag lead to. */
async function drag(fullMilliseconds) {
  const drawn = [];
  const frames = new Frames({
    async draw(coarseness) {
      drawn.push(coarseness);
      const time = fullMilliseconds / coarseness ** 2;
      await new Promise((resolve) => setTimeout(resolve, time));
      return time;
    },
    setBusy() {},
  });
  frames.request();
  await vi.runAllTimersAsync();
  for (let step = 0; step < 50; step++) {
    frames.step();
    await vi.advanceTimersByTimeAsync(20);
  }
  await vi.runAllTimersAsync();
  return drawn;
}

test('a fast GPU draws every frame in full', async () => {
  expect(new Set(await drag(5))).toEqual(new Set([1]));
});

test('a slow GPU follows a drag coarsely, and ends on a full picture', async () => {
  const drawn = await drag(180);
  // In full, one second would hold six frames.
  expect(drawn.filter((coarseness) => coarseness === 2).length).toBeGreaterThan(10);
  expect(drawn.at(-1)).toBe(1);
});
