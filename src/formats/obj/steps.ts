/** Reports how much of one stage is done, from 0 to 1, and lets the thread's other work run. */
export type Advance = (fraction: number) => Promise<void>;

const ITEMS_A_STEP = 1 << 15;

/** Calls `work` on one stretch of `count` items after another, with `advance` between them. */
export async function inSteps(
  count: number,
  advance: Advance,
  work: (from: number, to: number) => void,
): Promise<void> {
  for (let from = 0; from < count; from += ITEMS_A_STEP) {
    if (from > 0) await advance(from / count);
    work(from, Math.min(from + ITEMS_A_STEP, count));
  }
}
