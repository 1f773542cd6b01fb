import type { Scene } from '../../../scene/scene.js';
import { simplify } from '../../../simplify/simplify.js';
import type { SimplifyOptions, SimplifyResult } from '../../../simplify/types.js';
import { withoutInputImages } from '../../browser/detach-images.js';
import type { JobContext } from '../../browser/runner.js';

export default async function simplifyJob(
  { scene, options }: { scene: Scene; options: SimplifyOptions },
  { device, progress }: JobContext,
): Promise<SimplifyResult> {
  const { before, levels } = await simplify(device, scene, { ...options, onProgress: progress });
  return {
    before,
    levels: levels.map((level) => ({ ...level, scene: withoutInputImages(level.scene) })),
  };
}
