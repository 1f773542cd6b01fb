import { bake } from '../../../bake/bake.js';
import type { BakeOptions } from '../../../bake/types.js';
import { describeAdapter } from '../../../gpu/device.js';
import type { Scene } from '../../../scene/scene.js';
import { withoutInputImages } from '../../browser/detach-images.js';
import type { JobContext } from '../../browser/runner.js';

/** The share of the progress that `--unwrap` takes. */
const UNWRAP_SHARE = 0.3;

export interface BakeInput {
  low: Scene;
  high?: Scene;
  options: BakeOptions;
  wantsScene: boolean;
  unwrap?: boolean;
}

export default async function bakeJob(input: BakeInput, { device, progress }: JobContext) {
  const start = input.unwrap ? UNWRAP_SHARE : 0;
  const { low, high, options, warnings } = input.unwrap
    ? await (await import('./unwrap.js')).withUnwrappedLow(input, (done) => progress(start * done))
    : { ...input, warnings: [] };
  const { maps, report, scene } = await bake(device, low, high, {
    ...options,
    onProgress: (done) => progress(start + (1 - start) * done),
  });
  report.warnings.unshift(...warnings);
  return {
    maps,
    report,
    scene: input.wantsScene ? withoutInputImages(scene) : undefined,
    adapter: describeAdapter(device),
  };
}
