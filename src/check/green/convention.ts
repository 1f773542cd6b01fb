// Decides a map's green convention from its labelled cells. A wrong flip ruins a map and no advice
// costs little, so evidence that is thin or contradicted gives no answer.
import { evidenceFor, type Level, type Sign } from './classify.js';
import { totals } from './scores.js';

/** Why there is no answer. */
export type Undecided = 'no-evidence' | 'contradicted' | 'details-only';

export type Convention = Sign | 'mixed' | Undecided;

/** The least summed score that shows a convention: about one small bump's. */
const MIN_SCORE = 6;
/** A map is mixed if each convention has this share of the relief. Correct maps had under 0.01. */
const MIXED_SHARE = 0.03;
/** A tenth of that is enough to withhold an answer, as a stamp can hide most of what is under it. */
const CONTRARY_SHARE = MIXED_SHARE / 10;
/** So is one loop size that favours the other convention by this many standard deviations. */
const CONTRARY_SIGMAS = 1.5;

/** The ratio of `axial` to `weight` on relief with no preferred direction. */
const ISOTROPIC = 3;

const reliefTotals = ({ grid }: Level) => totals(grid, (cell) => grid.reliefAt(cell));

/**
 * True if the map's largest shapes are straight bevels or smooth gradients that do not confirm
 * `sign`. They may be a correct bake under flipped details, which a flip of the whole map would ruin.
 *
 * @param relief That of all the evidence for `sign`.
 */
function hasUntestedShapes(coarsest: Level, sign: Sign, relief: number): boolean {
  const { score, weight, axial } = reliefTotals(coarsest);
  // Real bricks and tiles agree by over 0.6 at their corners, however long their edges are.
  if (sign * score > 0.6 * weight) return false;
  // At 0.04, flipped details on hard-surface bakes did a quarter as much harm, and no Khronos
  // map's answer was lost. The details count a little, so that negligible shapes cannot block an answer.
  const untested = axial - ISOTROPIC * weight;
  return untested > 0 && sign * score + 0.01 * relief < 0.04 * untested;
}

/** @param levels Finest first. */
export function conventionOf(levels: Level[]): Convention {
  const up = evidenceFor(1, levels);
  const down = evidenceFor(-1, levels);
  const sign = up.relief > down.relief ? 1 : -1;
  const major = sign > 0 ? up : down;
  const minor = sign > 0 ? down : up;
  if (major.score < MIN_SCORE) return minor.score < MIN_SCORE ? 'no-evidence' : 'contradicted';
  const share = minor.relief / (minor.relief + major.relief);
  if (minor.score >= MIN_SCORE && share >= MIXED_SHARE) return 'mixed';
  const isContrary = levels
    .map(reliefTotals)
    .some(({ score, squares }) => -sign * score > CONTRARY_SIGMAS * Math.sqrt(squares));
  if (isContrary || share >= CONTRARY_SHARE) return 'contradicted';
  return hasUntestedShapes(levels[levels.length - 1], sign, major.relief) ? 'details-only' : sign;
}
