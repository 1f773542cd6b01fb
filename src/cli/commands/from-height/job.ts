import { fromHeight, type FromHeightOptions } from '../../../maps/index.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import type { JobContext } from '../../browser/runner.js';

export default function fromHeightJob(
  { image, options }: { image: Bitmap; options: FromHeightOptions },
  { device, progress }: JobContext,
): Promise<Bitmap> {
  return fromHeight(device, image, { ...options, engine: 'gpu', onProgress: progress });
}
