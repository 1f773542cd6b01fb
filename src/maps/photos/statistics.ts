export const dot = (a: number[], b: number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export const quantile = (values: number[], fraction: number): number =>
  Float64Array.from(values).sort()[Math.floor(fraction * values.length)] ?? 0;

/** Something darker than this fraction of the brightest tenth is background. */
const BACKGROUND = 0.02;

/** The pixels or blocks that are not dark in every photograph. */
export function foreground<Item extends { values: number[] }>(items: Item[]): Item[] {
  const levels = items.map(({ values }) => mean(values.map(Math.abs)));
  const lit = levels.filter((level) => level > 0);
  // A small object leaves the brightest tenth to the background's noise, but not the mean square.
  const bright = Math.max(quantile(lit, 0.9), dot(lit, lit) / (lit.length * mean(lit)));
  return items.filter((_, i) => levels[i] > BACKGROUND * bright);
}
