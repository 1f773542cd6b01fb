import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pacer } from './pacer.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

/** Paces equal steps through a queue that reports only at multiples of `interval`, in simulated time. */
async function simulate({ steps, stepTime, interval }) {
  const pacer = new Pacer();
  const start = performance.now();
  const now = () => performance.now() - start;
  let busyUntil = 0;
  let longestQueue = 0;
  async function job() {
    for (let step = 0; step < steps; step++) {
      busyUntil = Math.max(busyUntil, now()) + stepTime;
      longestQueue = Math.max(longestQueue, busyUntil - now());
      const delay = Math.ceil(busyUntil / interval) * interval - now();
      await pacer.add(1, new Promise((resolve) => setTimeout(resolve, delay)));
    }
    await pacer.finish();
    return now();
  }
  const [elapsed] = await Promise.all([job(), vi.runAllTimersAsync()]);
  return { elapsed, longestQueue };
}

test('a fast GPU is kept busy, though it reports only every 100 ms', async () => {
  const { elapsed, longestQueue } = await simulate({ steps: 1000, stepTime: 2, interval: 100 });
  // The work takes 2 s. Two steps for each report would take 50 s.
  expect(elapsed).toBeLessThanOrEqual(2400);
  // The aim is 300 ms. The queue overshoots that while it is first growing.
  expect(longestQueue).toBeLessThan(2 * 300);
});

test('a slow GPU is never idle, and never more than two steps behind', async () => {
  const result = await simulate({ steps: 10, stepTime: 1000, interval: 1 });
  expect(result).toEqual({ elapsed: 10_000, longestQueue: 2000 });
});

test('an error in any step stops the job', async () => {
  const pacer = new Pacer();
  await pacer.add(1, Promise.reject(new Error('lost')));
  await expect(pacer.add(1, Promise.resolve())).rejects.toThrow('lost');
});
