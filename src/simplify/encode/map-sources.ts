// Ties each image of a light model to a way of measuring what its loss costs.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { createMaterial, createScene, createSlot, type Scene } from '../../scene/scene.js';
import { TRACED_SLOTS } from '../../trace/parts.js';
import type { Job } from '../job.js';
import { hasBudget } from '../options.js';
import { mapUsages, type MapUsage } from './map-usage.js';
import type { MapSource } from './map-versions.js';

/** Fewer of the covered pixels than this are too few to measure an image by. */
const MIN_SHARE = 0.003;
/** What an image counts for if no part that shows uses it, as when only another variant does. */
const VARIANT_SHARE = 0.25;

/** An unlit square that shows the whole image. */
function swatchOf({ image, channels }: MapUsage): Scene {
  const alphaMode = channels.has(3) ? 'blend' : 'opaque';
  const material = createMaterial({
    diffuseMap: createSlot(image),
    unlit: true,
    doubleSided: true,
    alphaMode,
  });
  return createScene(image.name, [
    {
      name: image.name,
      positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
      normals: new Float32Array(12),
      uvSets: [Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1)],
      indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
      material,
    },
  ]);
}

/**
 * An image is measured where it shows on the model. If the lit model does not read it, or hardly shows it,
 * its own pixels are measured instead, so that it is never thought to be free to lose.
 */
export async function mapSources({ reference, heavy, options }: Job, scene: Scene) {
  const usages = mapUsages(scene);
  if (usages.length === 0) return [];
  const { probe, textures } = await reference.probe(scene);
  const shown = new Set(scene.instances.map(({ primitive }) => primitive.material));
  const own = new Set(mapUsages(heavy).map(({ image }) => image));
  const sources: MapSource[] = [];
  for (const usage of usages) {
    const { image, materials, slots } = usage;
    const share = probe.shareOf(materials);
    const isTraced = [...slots].every((slot) => TRACED_SLOTS.includes(slot));
    let errorOf = (replacement: Bitmap) => probe.errorOf(image, replacement);
    if (!isTraced || share < MIN_SHARE) {
      const swatch = await reference.probe(swatchOf(usage));
      const isShown = [...materials].some((material) => shown.has(material));
      const weight = isShown ? Math.max(share, MIN_SHARE) : VARIANT_SHARE;
      errorOf = (replacement) => weight * swatch.probe.errorOf(image, replacement);
    }
    // It is stored now, since later the workspace may be in use.
    textures.mip(image, usage.kind, 1);
    const isBaked = !own.has(image);
    const isKept = isBaked && !!options.ao && slots.has('occlusionMap');
    const keepsSize = isBaked && !!options.size;
    sources.push({
      usage,
      textures,
      errorOf,
      isKept: isKept || (keepsSize && !hasBudget(options)),
      keepsSize,
    });
  }
  return sources;
}
