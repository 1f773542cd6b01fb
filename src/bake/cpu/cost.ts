import { triangleCount, type Scene } from '../../scene/scene.js';
import { MAX_TRACED_TRIANGLES } from '../../trace/traced-scene.js';
import { bakeSettings } from '../options.js';
import { needsOf } from '../outputs/map-table.js';
import type { BakeOptions } from '../types.js';

/** Of one core, roughly. docs/figures/baking.md has the measured rates. */
const RAYS_PER_SECOND = 5e6;

/** About how long a bake's rays would take on one core. Infinity if the CPU engine cannot hold the mesh. */
export function coreSeconds(low: Scene, high: Scene | undefined, options: BakeOptions): number {
  if (triangleCount((high ?? low).instances) > MAX_TRACED_TRIANGLES) return Infinity;
  const { width, height, samples, aoSamples, maps, singleMap } = bakeSettings(options);
  const needs = needsOf(maps);
  const hemispheres = Number(needs.has('occlusion')) + Number(needs.has('thickness'));
  const materials = new Set(low.instances.map(({ primitive }) => primitive.material));
  const texels = width * height * (singleMap ? 1 : materials.size);
  return (texels * (samples + hemispheres * aoSamples)) / RAYS_PER_SECOND;
}
