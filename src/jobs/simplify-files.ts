// What `simplify` names its files, and what it says about them.
import { formatBytes } from '../scene/format-number.js';
import type { SimplifyOptions } from '../simplify/types.js';

export interface SimplifyJobOptions extends SimplifyOptions {
  /** The GLB's path. Several budgets number it: `light_lod0.glb` and so on. */
  output: string;
}

export function outputPaths({ output, triangles, ratio }: SimplifyJobOptions): string[] {
  const budgets = [triangles ?? ratio ?? []].flat();
  return budgets.length > 1
    ? budgets.map((_, i) => output.replace(/\.glb$/i, `_lod${i}$&`))
    : [output];
}

export function largerWarning(
  file: string,
  bytes: number,
  before: number,
  { preset }: SimplifyJobOptions,
): string[] {
  if (bytes <= before) return [];
  const remedy = preset === 'web' ? '--max-bytes' : '--preset web, or --max-bytes';
  return [
    `${file} is larger than the input: ${formatBytes(bytes)} against ${formatBytes(before)}. Try ${remedy}.`,
  ];
}
