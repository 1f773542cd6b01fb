import { withResources } from '../gpu/resources.js';
import { hasWebAssembly } from '../mesh/tracer/module.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import type { Scene } from '../scene/scene.js';
import type { Figures } from './figures.js';
import { Reference } from './reference.js';
import { checkViewSize, DEFAULT_VIEW_SIZE } from './view-size.js';

export interface CompareOptions {
  /** Pixels across each view, up to 1024. Detail finer than a pixel counts less. Default: 256. */
  size?: number;
  /** Also make an image of where the models differ. */
  image?: boolean;
  /** False leaves out `litDifference` and `worstRegion`, which `size` does not affect. */
  lit?: boolean;
}

export interface Comparison extends Figures {
  /** Every view, by angle in the upper half and by colour in the lower. Only if it was asked for. */
  image?: Bitmap;
}

/**
 * Casts rays at two scenes from the same twelve sides, in world space, and measures how they differ.
 * `litDifference` is the one figure for how alike they look. The other means cover only what both show,
 * so read them together with `outlineOverlap`.
 *
 * @param device Not needed, since this runs on the CPU. It makes tangents where WebAssembly is forbidden.
 * @example
 * const { litDifference, meanAngle } = await compare(undefined, heavy, light);
 */
export async function compare(
  device: GPUDevice | undefined,
  a: Scene,
  b: Scene,
  options: CompareOptions = {},
): Promise<Comparison> {
  const { size = DEFAULT_VIEW_SIZE, image, lit = true } = options;
  checkViewSize(size);
  const tangents =
    device && !hasWebAssembly()
      ? await (await import('../tangents/generator.js')).createTangentGenerator(device)
      : undefined;
  return withResources((resources) =>
    resources
      .add(new Reference(a, lit, tangents))
      .measure(b, { size, image, lit: lit ? 'full' : undefined }),
  );
}
