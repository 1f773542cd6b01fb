// Which methods are worth trying.
import { uvArea } from '../../scene/geometry.js';
import { slotsOf } from '../../scene/materials/material-slots.js';
import type { Primitive } from '../../scene/scene.js';
import { slotUvs } from '../../scene/uv-sets.js';
import type { Candidate, Workshop } from '../candidate.js';
import { reasonToKeep } from '../model/material-groups.js';
import type { Method } from '../types.js';

/** Remeshing is tried once pieces with this share of the visible area have been dropped. */
const MAX_PRUNED = 0.05;
/** UVs that cover more than this many images tile them. Mirroring alone covers at most two. */
const TILED_AREA = 2;

/** Whether a map repeats over the primitive. Up close it then holds more than an atlas can. */
function isTiled(primitive: Primitive): boolean {
  const { indices, material } = primitive;
  return slotsOf(material).some((slot) => {
    const uvs = slotUvs(primitive, slot);
    let area = 0;
    for (let at = 0; at < indices.length; at += 3)
      area += Math.abs(uvArea(uvs, indices[at], indices[at + 1], indices[at + 2]));
    return area > TILED_AREA;
  });
}

const imagesOf = (primitives: Primitive[]) =>
  new Set(primitives.flatMap(({ material }) => slotsOf(material).map(({ image }) => image)));

/** In order of preference. */
export function methodsToTry({
  surface,
  options: { uvs = 'auto', ao, preset },
}: Workshop): Method[] {
  const primitives = [...new Set(surface.parts.map(({ primitive }) => primitive))];
  const mergeable = primitives.filter((primitive) => !reasonToKeep(primitive));
  const method = (choice: Method['uvs'], baked: boolean) => ({
    uvs: choice,
    baked,
    remeshed: false,
  });
  const atlas = method('atlas', true);
  const own = ao && preset !== 'ar' ? [] : [method('keep', false)];
  // A rebaked normal map needs a second UV set, which AR viewers refuse.
  const kept = preset === 'ar' ? own : [...own, method('keep', true)];

  if (uvs === 'keep' || mergeable.length === 0) return kept;
  if (uvs === 'atlas' || (ao && preset === 'ar')) return [atlas];
  const images = imagesOf(mergeable);
  if (images.size === 0) return [atlas, ...own];
  // An atlas only adds bytes if kept materials need the old images anyway.
  const keptImages = imagesOf(primitives.filter(reasonToKeep));
  const prefersOwn = mergeable.some(isTiled) || [...images].every((image) => keptImages.has(image));
  return prefersOwn ? [...kept, atlas] : [atlas, ...kept];
}

export const needsRemeshing = ({ method, stalled, pruned }: Candidate): boolean =>
  method.uvs === 'atlas' && !method.remeshed && (stalled || pruned > MAX_PRUNED);

/** Whether it keeps the model's textures, but for a normal map on a second UV set. */
export const isRebake = ({ uvs, baked }: Method): boolean => baked && uvs === 'keep';
