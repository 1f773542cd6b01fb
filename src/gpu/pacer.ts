import { awaitLater } from './errors.js';

/**
 * How much GPU time to keep queued. Firefox reports finished work only every 100 ms, so less than
 * that would leave the GPU idle. Much more would make progress and cancelling lag.
 */
const QUEUED_MILLISECONDS = 300;

/** Limits how fast the queue lengthens, in case the work so far was unusually cheap. */
const MAX_GROWTH = 4;

/** Lets a long job submit as far ahead of the GPU as its measured speed allows, and no further. */
export class Pacer {
  readonly #pending: Promise<void>[] = [];
  /** The cost of the work that is not known to have finished. */
  #queued = 0;
  #largest = 0;
  #allowed = 0;

  /**
   * Notes work that has just been submitted, and resolves when it is time to submit more.
   *
   * @param cost In any unit that is roughly proportional to GPU time.
   */
  async add(cost: number, finished: Promise<unknown>): Promise<void> {
    const start = performance.now();
    const queued = (this.#queued += cost);
    const measure = () => {
      this.#queued -= cost;
      const growth = QUEUED_MILLISECONDS / (performance.now() - start);
      this.#allowed = queued * Math.min(growth, MAX_GROWTH);
    };
    this.#pending.push(awaitLater(finished.then(measure)));
    this.#largest = Math.max(this.#largest, cost);
    // However slow the GPU, it keeps one piece of work while the CPU prepares the next.
    while (this.#pending.length > 0 && this.#queued > Math.max(this.#allowed, 1.5 * this.#largest))
      await this.#pending.shift();
  }

  /** Resolves when all work has finished. */
  async finish(): Promise<void> {
    await Promise.all(this.#pending.splice(0));
  }
}
