// A value as a function of time, with the curves that it depends on. One with no curves is constant.
import type { Curve } from './curve.js';

export interface Track {
  curves: readonly Curve[];
  /** The result must not be changed. */
  at: (time: number) => number[];
}

export const constant = (value: number[]): Track => ({ curves: [], at: () => value });

/** A function of other tracks. If those are constant, it is called once. */
export function combine(inputs: Track[], compute: (...values: number[][]) => number[]): Track {
  const at = (time: number) => compute(...inputs.map((input) => input.at(time)));
  if (inputs.every(({ curves }) => curves.length === 0)) return constant(at(0));
  return { curves: [...new Set(inputs.flatMap(({ curves }) => curves))], at };
}
