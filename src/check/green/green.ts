// Tells which way a map's green points, by a curl test. slope-fields.ts reads the map as slopes,
// curl.ts and scores.ts score its cells at several scales, classify.ts labels them, and
// convention.ts decides for the whole map. regions.ts outlines the flipped parts of a mixed one.
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { GreenConvention, MapFinding } from '../finding.js';
import type { SurfaceLookup } from '../map/surface-lookup.js';
import { classify, type Level, type Sign } from './classify.js';
import { conventionOf } from './convention.js';
import { curlScores } from './curl.js';
import { flippedFinding, mixedFinding, unknownFinding } from './findings.js';
import { totals } from './scores.js';
import { bakedSlopes, planarSlopes, type SlopeField } from './slope-fields.js';

/** A larger map is sampled, and tested in full only if the sample does not have the expected green. */
const MAX_TEXELS = 2 ** 22;
/** The sample on which the two slope fields are compared. */
const TRIAL_TEXELS = 2 ** 19;
/**
 * The smallest loop that is trusted on a lossy map. JPEG and WebP halve the resolution of colour,
 * which mixes red and green in finer relief, and can reverse the score of a weave.
 */
const MIN_LOSSY_LOOP = 4;

/** The slope field that leaves less curl, whichever way green points. */
function bestSlopes(map: Bitmap, lookup?: SurfaceLookup): SlopeField {
  const planar = planarSlopes(map, lookup);
  if (!lookup?.followsTangents) return planar;
  const fitOf = (field: SlopeField) => {
    const sums = curlScores(map, field, TRIAL_TEXELS).map((grid) => totals(grid));
    const total = (name: 'magnitude' | 'weight') => sums.reduce((sum, at) => sum + at[name], 0);
    return total('magnitude') / (total('weight') || 1);
  };
  const baked = bakedSlopes(map, lookup);
  return fitOf(baked) > fitOf(planar) ? baked : planar;
}

const levelsOf = (map: Bitmap, field: SlopeField, maxTexels?: number): Level[] =>
  curlScores(map, field, maxTexels)
    .filter(({ loopSize }) => !map.lossy || loopSize >= MIN_LOSSY_LOOP)
    .map(classify);

const signOf = (green: GreenConvention): Sign => (green === 'opengl' ? 1 : -1);

/** The green test alone, for a map that is known to hold well-encoded normals. */
export function hasFlippedGreen(map: Bitmap, expected: GreenConvention = 'opengl'): boolean {
  return conventionOf(levelsOf(map, planarSlopes(map), MAX_TEXELS)) === -signOf(expected);
}

/** Undefined if green points the expected way all over the map. */
export function findWrongGreen(
  map: Bitmap,
  expected: GreenConvention,
  lookup?: SurfaceLookup,
): MapFinding | undefined {
  const sign = signOf(expected);
  const field = bestSlopes(map, lookup);
  const isLarge = map.width * map.height > MAX_TEXELS;
  if (isLarge && conventionOf(levelsOf(map, field, MAX_TEXELS)) === sign) return undefined;
  const levels = levelsOf(map, field);
  const convention = conventionOf(levels);
  const flipped = sign > 0 ? -1 : 1;
  if (convention === 'mixed') return mixedFinding(map, levels, flipped, lookup);
  if (typeof convention === 'string') return unknownFinding(levels, convention, !!lookup);
  return convention === flipped ? flippedFinding(levels, flipped) : undefined;
}
