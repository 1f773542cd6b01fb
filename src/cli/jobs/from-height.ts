import type { Bitmap } from '../../formats/bitmap.js';
import { fromHeight, type FromHeightOptions } from '../../maps/index.js';
import type { JobContext } from './runner.js';

export default function fromHeightJob(
  { image, options }: { image: Bitmap; options: FromHeightOptions },
  { device, progress }: JobContext,
): Promise<Bitmap> {
  return fromHeight(device, image, { ...options, onProgress: progress });
}
