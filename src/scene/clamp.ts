export const clamp = (value: number, low: number, high: number): number =>
  Math.min(Math.max(value, low), high);

/** Clamps to 0..1, as in WGSL. */
export const saturate = (value: number): number => clamp(value, 0, 1);
