// Which methods are worth trying, and which result is best.
import type { Figures } from '../compare/figures.js';
import { uvArea } from '../scene/geometry.js';
import { slotsOf } from '../scene/materials/material-slots.js';
import { triangleCount, type Primitive } from '../scene/scene.js';
import { slotUvs } from '../scene/uv-sets.js';
import type { Candidate, Job } from './candidate.js';
import { reasonToKeep } from './model/material-groups.js';
import type { Method } from './types.js';

/** Remeshing is tried once pieces with this share of the visible area have been dropped. */
const MAX_PRUNED = 0.05;
/** UVs that cover more than this many images tile them. Mirroring alone covers at most two. */
const TILED_AREA = 2;
/** A later method must be this much closer, since the earlier are better in ways that are not measured. */
const REQUIRED_GAIN = { factor: 0.9, degrees: 0.1 };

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
  heavy,
  surface,
  budget,
  options: { uvs = 'auto', ao },
}: Job): Method[] {
  const primitives = [...new Set(surface.parts.map(({ primitive }) => primitive))];
  const mergeable = primitives.filter((primitive) => !reasonToKeep(primitive));
  const method = (choice: Method['uvs'], baked: boolean) => ({
    uvs: choice,
    baked,
    remeshed: false,
  });
  const atlas = method('atlas', true);
  const rebaked = method('keep', true);
  // With nothing baked, a model within its budget stays exact, and a tiling normal map stays sharp.
  const mayNeedNoBake =
    triangleCount(heavy.instances) <= budget ||
    primitives.some(({ material }) => material.normalMap);
  const own = mayNeedNoBake && !ao ? [method('keep', false)] : [];

  if (uvs === 'keep' || mergeable.length === 0) return [rebaked, ...own];
  if (uvs === 'atlas') return [atlas];
  const images = imagesOf(mergeable);
  if (images.size === 0) return [atlas, ...own];
  // An atlas only adds bytes if kept materials need the old images anyway.
  const keptImages = imagesOf(primitives.filter(reasonToKeep));
  const prefersOwn = mergeable.some(isTiled) || [...images].every((image) => keptImages.has(image));
  return prefersOwn ? [rebaked, ...own, atlas] : [atlas, rebaked, ...own];
}

export const needsRemeshing = ({ method, stalled, pruned }: Candidate): boolean =>
  method.uvs === 'atlas' && !method.remeshed && (stalled || pruned > MAX_PRUNED);

/** One degree counts as much as 0.5% of colour, or 2% of the outline. */
const errorOf = ({ meanAngle, colorDifference, outlineOverlap }: Figures) =>
  meanAngle + 200 * colorDifference + 50 * (1 - outlineOverlap);

export const isBetter = (later: Figures, earlier: Figures): boolean =>
  errorOf(later) < REQUIRED_GAIN.factor * errorOf(earlier) - REQUIRED_GAIN.degrees;
