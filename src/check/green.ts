// Which way a map's green points, from the votes of loops.ts.
import type { Bitmap } from '../formats/bitmap.js';
import type { GreenConvention, MapFinding } from './finding.js';
import { patchVotes, type PatchVote } from './loops.js';
import { counted, percent, shareOf } from './numbers.js';
import { bakedSlopes, sheetSlopes } from './slope-fields.js';
import type { WornMap } from './worn-map.js';

/** Small loops see fine grain. Large ones see gentle shapes, and through noise and JPEG blocks. */
const LOOP_SIZES = [1, 2, 4, 8, 16];

/** Votes of random sign reach this less than once in 3,000 tries (Hoeffding's inequality). */
const MIN_SIGNIFICANCE = 4;
const MIN_AGREEMENT = 0.3;
const MIN_MAJORITY = 0.8;
/** How much better than any reading to the contrary the best one must close its loops. */
const MIN_LEAD = 0.25;

/** The sum of one set of votes. */
interface Reading {
  /** From −1, if green down closes every loop, to 1, if green up does. */
  agreement: number;
  /** The share of the patches that vote with the sum. */
  majority: number;
  /** The sum, in standard deviations of a sum with random signs. */
  significance: number;
  patches: number;
}

export interface GreenVerdict extends Reading {
  /** Absent when the map does not tell. */
  convention?: GreenConvention;
}

function tally(votes: PatchVote[]): Reading {
  const sum = (term: (patch: PatchVote) => number) => votes.reduce((to, at) => to + term(at), 0);
  const total = sum(({ vote }) => vote);
  return {
    agreement: total / (sum(({ weight }) => weight) || 1),
    majority: shareOf(votes, ({ vote }) => vote * total > 0),
    significance: Math.abs(total) / Math.sqrt(sum(({ vote }) => vote * vote) || 1),
    patches: votes.length,
  };
}

export function greenReadings(map: Bitmap, worn?: WornMap): Reading[] {
  const fields = [sheetSlopes(map, worn)];
  if (worn?.followsTangents) fields.push(bakedSlopes(map, worn));
  return fields.flatMap((field) =>
    LOOP_SIZES.flatMap((loopSize) => {
      const votes = patchVotes(map, field, loopSize);
      return [tally(votes), tally(votes.filter(({ streaked }) => !streaked))];
    }),
  );
}

/** Trusts the reading whose loops close best: it has the right model and the right scale. */
export function judgeGreen(map: Bitmap, worn?: WornMap): GreenVerdict {
  const readings = greenReadings(map, worn);
  const ranked = readings
    .filter(({ significance }) => significance >= MIN_SIGNIFICANCE)
    .sort((a, b) => Math.abs(b.agreement) - Math.abs(a.agreement));
  const best = ranked.at(0);
  if (!best) return readings.reduce((a, b) => (b.patches > a.patches ? b : a));
  const rival = ranked.find(({ agreement }) => agreement * best.agreement < 0);
  const needed = Math.max(MIN_AGREEMENT, rival ? Math.abs(rival.agreement) + MIN_LEAD : 0);
  if (Math.abs(best.agreement) < needed || best.majority < MIN_MAJORITY) return best;
  return { ...best, convention: best.agreement > 0 ? 'opengl' : 'directx' };
}

const DESCRIPTIONS = { opengl: 'up (OpenGL)', directx: 'down (DirectX)' };
/** With fewer patches than this, even a unanimous vote is not significant. */
const FEW_PATCHES = MIN_SIGNIFICANCE ** 2;

export function greenFinding(
  { convention, agreement, majority, patches }: GreenVerdict,
  expected: GreenConvention,
): MapFinding | undefined {
  if (convention === expected) return undefined;
  if (!convention) {
    const reason =
      patches < FEW_PATCHES
        ? 'The map is too flat or too small, or its relief runs along one axis, as straight ribs do'
        : `Its ${patches} patches of relief do not agree, as happens with noise, or with a map ` +
          'pieced together from both conventions';
    return {
      code: 'green-unknown',
      severity: 'note',
      message: `Cannot tell which way green points. ${reason}.`,
      advice: 'Light it from above: bumps should be bright on top.',
      evidence: { agreement, patches },
    };
  }
  // Laplace's rule of succession, so that a few unanimous patches do not make a certainty.
  const confidence = (majority * patches + 1) / (patches + 2);
  return {
    code: 'green-flipped',
    severity: 'fault',
    message:
      `Green points ${DESCRIPTIONS[convention]}, not ${DESCRIPTIONS[expected]}. In ` +
      `${percent(majority)} of ${counted(patches, 'sample')} of relief, the slopes fit a real surface ` +
      `better with green flipped (confidence ${percent(confidence)}). A flipped red looks the same.`,
    advice: 'Flip green. If bumps then look like dents, it was red: flip that instead.',
    evidence: { confidence, agreement, patches },
    fix: { action: 'convert-map', conversion: { flipGreen: true } },
  };
}
