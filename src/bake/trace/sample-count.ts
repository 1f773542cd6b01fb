import { triangleCount } from '../../scene/scene.js';
import type { BakePlan } from '../cage/plan.js';
import type { BakeSettings } from '../options.js';
import { needsOf } from '../outputs/map-table.js';

const MAX_SIDE = 4;
/** About this share of a map lies in its UV islands. */
const USED_SHARE = 0.5;

/**
 * The default number of rays per texel. Textures are filtered by their mipmaps, but vertex colours
 * and the borders between materials have none, so where those are finer than the map it takes about
 * one ray for each vertex of the high mesh.
 */
export function defaultSamples(
  { high }: BakePlan,
  settings: BakeSettings,
  mapCount: number,
): number {
  if (!needsOf(settings.maps).has('materials')) return 1;
  const primitives = high.instances.map(({ primitive }) => primitive);
  const materials = new Set(primitives.map(({ material }) => material));
  if (materials.size === 1 && !primitives.some(({ colors }) => colors)) return 1;
  const texels = USED_SHARE * settings.width * settings.height * mapCount;
  const verticesPerTexel = triangleCount(high.instances) / 2 / texels;
  return Math.min(MAX_SIDE, Math.ceil(Math.sqrt(verticesPerTexel))) ** 2;
}
