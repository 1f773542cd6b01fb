import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Frames } from './frames.js';

beforeEach(() => {
  // Not `setImmediate`, by which the device that other files share is polled.
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
  vi.stubGlobal('requestAnimationFrame', (callback) => setTimeout(callback, 16));
});
afterEach(() => vi.useRealTimers().unstubAllGlobals());

/**
 * The coarseness of each frame that a still image and then a one-second drag lead to, in a
 * browser that looks for finished work every `pollMilliseconds`.
 */
async function drag(fullMilliseconds, pollMilliseconds = 1) {
  const drawn = [];
  let idleAt = 0;
  const frames = new Frames({
    async draw(coarseness) {
      drawn.push(coarseness);
      idleAt = Math.max(idleAt, performance.now()) + fullMilliseconds / coarseness ** 2;
    },
    finished() {
      const reportAt = Math.ceil(idleAt / pollMilliseconds) * pollMilliseconds;
      return new Promise((resolve) => setTimeout(resolve, reportAt - performance.now()));
    },
    reportDelay: () => pollMilliseconds,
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

test('a slow GPU follows a drag coarsely, and ends on a full image', async () => {
  const drawn = await drag(180);
  // In full, one second would hold six frames.
  expect(drawn.filter((coarseness) => coarseness === 2).length).toBeGreaterThan(10);
  expect(drawn.at(-1)).toBe(1);
});

test('late reports do not hold back a fast GPU, or let a slow one fall behind', async () => {
  const fast = await drag(5, 100);
  // Waiting for each report would allow ten frames.
  expect(fast.length).toBeGreaterThan(35);
  expect(new Set(fast)).toEqual(new Set([1]));

  const slow = await drag(900, 100);
  // The still image, the drag's first step, one second of drag, and the last image.
  const work = slow.reduce((sum, coarseness) => sum + 900 / coarseness ** 2, 0);
  expect(work).toBeLessThanOrEqual(3 * 900 + 1000);
});
