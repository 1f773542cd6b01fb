// What the search for a file aims at, as one number to lower.
import type { SimplifyOptions } from '../types.js';
import type { Cost } from './allocate.js';

/** With a preset alone, one level of lit difference is worth this many bytes. */
const BYTES_PER_LEVEL = 200e3;
/** Within a byte budget, it is worth so many that only what cannot be seen is saved. */
const BYTES_PER_LEVEL_IN_BUDGET = 5e6;

/** Costs from here up miss `maxError`, and from its square up, `maxBytes`. */
export const MISSED = 1e12;

export function costFor({
  maxBytes,
  maxError,
}: Pick<SimplifyOptions, 'maxBytes' | 'maxError'>): Cost {
  return ({ bytes, error }) => {
    const levels = Math.sqrt(Math.max(0, error));
    if (bytes > (maxBytes ?? Infinity)) return MISSED ** 2 * bytes;
    if (maxError !== undefined && levels <= maxError) return bytes;
    const trade =
      levels +
      bytes /
        (maxBytes === undefined && maxError === undefined
          ? BYTES_PER_LEVEL
          : BYTES_PER_LEVEL_IN_BUDGET);
    return maxError === undefined ? trade : MISSED * (1 + trade);
  };
}
