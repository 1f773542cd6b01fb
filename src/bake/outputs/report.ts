import { percent } from '../../scene/format-number.js';
import { isSpecularGlossiness } from '../../scene/materials/material-extensions.js';
import { listNames } from '../cage/pairing.js';
import type { BakePlan } from '../cage/plan.js';
import type { BakeSettings } from '../options.js';
import type { BakeTarget } from '../trace/targets.js';
import { wrappedTiles } from '../trace/udim.js';
import type { BakeReport } from '../types.js';
import type { RayCounts } from './map-builder.js';

/** Overlap below this fraction comes from rounding where islands touch, and gets no warning. */
const OVERLAP_WARNING_FRACTION = 1e-4;

function suggestExtrusion({ extrusion, fit, isLocal }: BakePlan, missed: number) {
  if (!fit || isLocal) return undefined;
  if (extrusion === undefined) return missed > 0 ? fit.extrusion : undefined;
  const helps = extrusion < (missed > 0 ? fit.extrusion : fit.maxHeight);
  return helps ? fit.extrusion : undefined;
}

function otherCauses({ maxDistance, backFaces }: BakeSettings): string {
  const causes = ['the high mesh has holes or ends short of the low mesh'];
  if (backFaces === 'ignore') causes.push('its faces point inwards');
  if (maxDistance !== undefined) causes.push(`a ray length of ${maxDistance} is too short`);
  return `Perhaps ${causes.join(', or ')}.`;
}

const listTiles = (tiles: number[]) => `UV tile${tiles.length > 1 ? 's' : ''} ${tiles.join(', ')}`;

/** Says why UVs overlap, as far as their tiles tell. */
function explainOverlap(targets: BakeTarget[]): { text: string; leftOutTiles?: number[] } {
  const wrapped = targets.flatMap(({ uvs, tile }) => (tile ? [] : wrappedTiles(uvs)));
  const [distinct, mirrored] = (['distinct', 'mirrored'] as const).map((kind) =>
    [...new Set(wrapped.flatMap((tiles) => tiles[kind]))].sort(),
  );
  if (distinct.length > 0) {
    const text = `They wrap, so the islands of ${listTiles(distinct)} are left out there. Unless those are copies, bake UDIM tiles.`;
    return { text, leftOutTiles: distinct };
  }
  if (mirrored.length > 0)
    return {
      text: `The islands of ${listTiles(mirrored)} are mirrored copies, and share their originals' texels.`,
    };
  return { text: 'Each is baked for its first triangle, and islands inside 0..1 come first.' };
}

/** The material maps are metallic-roughness, and have no place for a specular colour. */
function specularGlossinessWarnings({ high }: BakePlan, { maps }: BakeSettings): string[] {
  const parts = high.instances.filter(({ primitive }) => isSpecularGlossiness(primitive.material));
  if (parts.length === 0 || !(maps.includes('baseColor') || maps.includes('orm'))) return [];
  return [
    `${high.name}: specular-glossiness materials bake as non-metals of their diffuse colour, with one roughness each: ${listNames(parts)}. Convert them to metallic-roughness first.`,
  ];
}

export function createReport(
  plan: BakePlan,
  settings: BakeSettings,
  targets: BakeTarget[],
  counts: RayCounts,
): BakeReport {
  const { rays } = counts;
  const missed = rays > 0 ? counts.misses / rays : 0;
  const overlapping = rays > 0 ? counts.overlapping / rays : 0;
  const suggestedExtrusion = suggestExtrusion(plan, missed);
  const suggestion = suggestedExtrusion && `Try an extrusion of ${suggestedExtrusion}.`;

  const warnings = [...plan.warnings, ...specularGlossinessWarnings(plan, settings)];
  const overlap = overlapping > OVERLAP_WARNING_FRACTION ? explainOverlap(targets) : undefined;
  if (overlap) {
    warnings.push(
      `${plan.low.name}: UVs overlap on ${percent(overlapping, 2)} of the used texels. ${overlap.text}`,
    );
  }
  if (missed > 0) {
    const fallback = plan.isLocal ? ', and took its nearest point' : '';
    const advice = suggestion ?? otherCauses(settings);
    warnings.push(`${percent(missed, 2)} of the rays missed the high mesh${fallback}. ${advice}`);
  } else if (suggestion) {
    warnings.push(
      `parts of the high mesh may stand out of the cage, where no ray finds them. ${suggestion}`,
    );
  }
  const { extrusion, notes } = plan;
  return {
    rays,
    missed,
    overlapping,
    extrusion,
    suggestedExtrusion,
    leftOutTiles: overlap?.leftOutTiles,
    warnings,
    notes,
  };
}
