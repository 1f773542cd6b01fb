// What `simplify` names its files, and what it says about them.
import type { SimplifyOptions } from '../simplify/types.js';

export interface SimplifyJobOptions extends SimplifyOptions {
  /** The GLB's path. Several budgets number it: `light_lod0.glb` and so on. */
  output: string;
  colorFormat: 'png' | 'jpeg' | 'webp';
  quality?: number;
  meshopt?: boolean;
}

export function outputPaths({ output, triangles, ratio }: SimplifyJobOptions): string[] {
  const budgets = [triangles ?? ratio ?? []].flat();
  return budgets.length > 1
    ? budgets.map((_, i) => output.replace(/\.glb$/i, `_lod${i}$&`))
    : [output];
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;
}

export function largerWarning(
  file: string,
  bytes: number,
  before: number,
  { colorFormat, meshopt, uvs }: SimplifyJobOptions,
): string[] {
  if (bytes <= before) return [];
  const remedies = [
    'a smaller --size',
    uvs !== 'atlas' && '--uvs atlas',
    colorFormat === 'png' && '--color-format webp',
    !meshopt && '--meshopt',
  ];
  return [
    `${file} is larger than the input: ${formatBytes(bytes)} against ${formatBytes(before)}. These may help: ${remedies.filter(Boolean).join(', ')}.`,
  ];
}
