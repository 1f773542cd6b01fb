// Numbers as messages show them.

/** 1234567 as "1,234,567". */
export const formatCount = (value: number): string =>
  // Not by `toLocaleString`, whose first call takes 25 ms.
  String(Math.round(value * 1000) / 1000).replace(/^-?\d+/, (whole) =>
    whole.replace(/\B(?=(\d{3})+$)/g, ','),
  );

/** A count with its noun: "1 triangle", "2,000 triangles". */
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** A fraction as a percentage with at most `decimals` places. Only 0 is "0%", and only 1 "100%". */
export function percent(fraction: number, decimals = 0): string {
  const step = 1 / 10 ** (decimals + 2);
  const format = (value: number) => `${Number((value * 100).toFixed(decimals))}%`;
  if (fraction > 0 && fraction < step) return `under ${format(step)}`;
  if (fraction < 1 && fraction > 1 - step) return `over ${format(1 - step)}`;
  return format(fraction);
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;
}
