import { bakeMeshes, type BakeMeshes } from '../../../jobs/bake-meshes.js';
import { withoutInputImages } from '../../browser/detach-images.js';
import type { JobContext } from '../../browser/runner.js';

export default async function bakeInPage(input: BakeMeshes, { device, progress }: JobContext) {
  const result = await bakeMeshes(input, { device, onProgress: progress });
  return { ...result, scene: withoutInputImages(result.scene) };
}
