import type { Bitmap } from '../../formats/bitmap.js';
import type { Scene } from '../../formats/scene.js';
import { createRenderer } from '../../render/renderer.js';
import type { DrawOptions, Size } from '../../render/types.js';
import type { JobContext } from './runner.js';

export default async function screenshot(
  { scene, size, options }: { scene: Scene; size: Size; options: DrawOptions },
  { device }: JobContext,
): Promise<Bitmap> {
  const renderer = await createRenderer(device);
  try {
    await renderer.setScene(scene, options.settings);
    return await renderer.render(size, options);
  } finally {
    renderer.destroy();
  }
}
