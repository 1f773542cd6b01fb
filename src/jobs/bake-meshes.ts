// The part of the bake job that casts rays, after unwrapping the low mesh if that was asked for.
import { runBake } from '../bake/bake.js';
import { isSameModel, partsFor, splitModel } from '../bake/cage/pairing.js';
import { bakeSettings } from '../bake/options.js';
import type { BakeOptions, BakeResult } from '../bake/types.js';
import type { Scene } from '../scene/scene.js';
import type { Host } from './host.js';

/** The share of the progress that unwrapping takes. */
const UNWRAP_SHARE = 0.3;

export interface BakeMeshes {
  low: Scene;
  high?: Scene;
  options: BakeOptions;
  /** Gives the low mesh new UVs first. */
  unwrap?: boolean;
}

async function withUnwrappedLow(input: BakeMeshes, onProgress: (fraction: number) => void) {
  const { unwrapScene } = await import('../simplify/unwrap/unwrap-scene.js');
  const { low: given, high: givenHigh, options } = input;
  const warnings: string[] = [];
  const [low, high] =
    givenHigh && isSameModel(given, givenHigh)
      ? splitModel(given, givenHigh, (text) => warnings.push(text))
      : [givenHigh ? partsFor('low', given) : given, givenHigh ?? given];
  const { width, height, singleMap } = bakeSettings(options);
  const size = Math.min(width, height);
  const unwrapped = await unwrapScene({ ...low, warnings }, { size, singleMap, onProgress });
  // A model that is baked from itself has lost its normal maps, so the original stands in as high mesh.
  const pairs = givenHigh ? undefined : low.instances.map((_, i) => ({ low: [i], high: [i] }));
  return { low: unwrapped, high, options: { ...options, pairs }, warnings: unwrapped.warnings };
}

export async function bakeMeshes(input: BakeMeshes, host: Host): Promise<BakeResult> {
  const start = input.unwrap ? UNWRAP_SHARE : 0;
  const { low, high, options, warnings } = input.unwrap
    ? await withUnwrappedLow(input, (done) => host.onProgress?.(start * done))
    : { ...input, warnings: [] };
  const result = await runBake(host.device, low, high, {
    ...options,
    onProgress: (done) => host.onProgress?.(start + (1 - start) * done),
  });
  result.report.warnings.unshift(...warnings);
  return result;
}
