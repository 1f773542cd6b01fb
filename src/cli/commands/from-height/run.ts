import type { Engine } from '../../../gpu/engine.js';
import { fromHeight } from '../../../maps/heights/from-height.js';
import type { FromHeightOptions } from '../../../maps/index.js';
import { threadCount } from '../../../mesh/tracer/threads.js';
import { withEngine } from '../../browser/engine.js';
import { readImage } from '../../io/input.js';
import { checkWritable } from '../../io/output.js';
import { print, showProgress } from '../../io/report.js';
import { preferredBits, writeMap } from '../../io/write-map.js';
import { adviseOnHeights } from './advice.js';
import type fromHeightJob from './job.js';

export interface FromHeightFlags extends FromHeightOptions {
  output: string;
  engine: Engine;
}

/**
 * The CPU's time for each texel and each texel of --blur. Only that can repay a browser: the other
 * passes take less time than sending it the image.
 */
const BLUR_SECONDS = 5e-8;

export async function runFromHeight(path: string, flags: FromHeightFlags): Promise<void> {
  const { output, engine, ...options } = flags;
  checkWritable(output);
  options.bits ??= preferredBits(output);
  const image = await readImage(path);
  adviseOnHeights(image, options);
  const onProgress = (fraction: number) => showProgress('Making normals', fraction);
  // `withEngine` expects the work to be shared among threads, and this uses one.
  const estimate = () =>
    image.width * image.height * (options.blur ?? 0) * BLUR_SECONDS * threadCount();
  const normalMap = await withEngine(engine, estimate, (gpu) =>
    gpu
      ? gpu.run<typeof fromHeightJob>('from-height', { image, options }, onProgress)
      : fromHeight(undefined, image, { ...options, onProgress }),
  );
  await writeMap(output, normalMap);
  print(`Wrote ${output}`);
}
