// Which way a map's green points, from the votes of loops.ts.
import type { GreenConvention, MapFinding } from './finding.js';
import { isCompressedGrain } from './compression.js';
import { patchVotes, type PatchVote } from './loops.js';
import { percent } from './numbers.js';
import type { Sample } from './sample.js';
import { bakedSlopes, sheetSlopes, type Relief } from './slope-fields.js';

/** Small loops see fine grain. Large ones see gentle shapes, and through noise and JPEG blocks. */
const LOOP_SIZES = [1, 2, 4, 8, 16];

/**
 * In steps of an 8-bit channel, since what is fainter cannot be seen at any depth. The second is
 * tried if the first does not tell: it passes over grain and dither, to the few bold features.
 */
const NOISE_FLOORS = [1, 6].map((steps) => (2 * steps) / 255);

/**
 * A reading counts if it passes either bar. Votes of random sign reach a significance of 4 less
 * than once in 1,400 tries, and 6 once in 30 million (Hoeffding's inequality). The unanimity rules
 * out a slight bias, which enough patches would make significant.
 */
const BARS = [
  { significance: 4, unanimity: 0.3 },
  { significance: 6, unanimity: 0.15 },
];
/** Sheared UVs can make ribs lean the other way, so ribs alone must close their loops this well. */
const RIBS_AGREEMENT = 0.75;

/** The sum of one set of votes. */
interface Reading {
  /** From −1, if green down closes every loop, to 1, if green up does. */
  agreement: number;
  /** From 0 to 1: how far the loops that take a side take the same one. */
  unanimity: number;
  /** The sum, in standard deviations of a sum with random signs. */
  significance: number;
  patches: number;
  /** True if nearly all of the patches are streaked. */
  isRibbed: boolean;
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
    unanimity: Math.abs(total) / (sum(({ turnout }) => turnout) || 1),
    significance: Math.abs(total) / Math.sqrt(sum(({ vote }) => vote * vote) || 1),
    patches: votes.length,
    isRibbed: sum(({ streaked }) => Number(streaked)) > 0.85 * votes.length,
  };
}

function readingsAt(relief: Relief, noise: number): Reading[] {
  const { map, worn } = relief;
  const fields = [sheetSlopes(relief)];
  if (worn?.followsTangents) fields.push(bakedSlopes(relief, worn));
  return fields.flatMap((field) =>
    LOOP_SIZES.flatMap((loopSize) => {
      const votes = patchVotes(map, field, loopSize, noise);
      return [tally(votes), tally(votes.filter(({ streaked }) => !streaked))];
    }),
  );
}

const counts = ({ significance, unanimity, agreement, isRibbed }: Reading) =>
  BARS.some((bar) => significance >= bar.significance && unanimity >= bar.unanimity) &&
  (!isRibbed || Math.abs(agreement) >= RIBS_AGREEMENT);

/** True if `rival` is significant, says the opposite, and is not clearly the worse. */
function contests(rival: Reading, best: Reading): boolean {
  const lead = Math.abs(best.agreement);
  const against = -Math.sign(best.agreement) * rival.agreement;
  return rival.significance >= BARS[0].significance && against > Math.max(lead / 2, lead - 0.3);
}

/** Trusts the reading whose loops close best: it has the right model and the right scale. */
export function judgeGreen(relief: Relief, sample: Sample): GreenVerdict {
  if (isCompressedGrain(relief.map, sample)) return tally([]);
  const readings: Reading[] = [];
  for (const noise of NOISE_FLOORS) {
    readings.push(...readingsAt(relief, noise));
    const ranked = readings.toSorted((a, b) => Math.abs(b.agreement) - Math.abs(a.agreement));
    const best = ranked.find(counts);
    if (!best || readings.some((rival) => contests(rival, best))) continue;
    return { ...best, convention: best.agreement > 0 ? 'opengl' : 'directx' };
  }
  return readings.reduce((a, b) => (b.patches > a.patches ? b : a));
}

/** A score, not a probability: 0.5 for a split vote, 0.89 at the lower bar, and at most 0.99. */
const confidenceOf = (unanimity: number) => Math.min(0.99, 1 - 0.5 * Math.exp(-10 * unanimity));

const DESCRIPTIONS = { opengl: 'up (OpenGL)', directx: 'down (DirectX)' };
/** With fewer patches than this, even a unanimous vote is not significant. */
const FEW_PATCHES = BARS[0].significance ** 2;

export function greenFinding(
  { convention, agreement, unanimity, significance, patches, isRibbed }: GreenVerdict,
  expected: GreenConvention,
): MapFinding | undefined {
  if (convention === expected) return undefined;
  if (!convention) {
    const reason =
      patches < FEW_PATCHES || isRibbed
        ? 'The map is too flat or too small, or its relief runs one way only, as straight ribs do'
        : `Its ${patches} patches of relief do not agree, as happens with noise, or with a map ` +
          'pieced together from both conventions';
    return {
      code: 'green-unknown',
      severity: 'note',
      message: `Cannot tell which way green points. ${reason}.`,
      advice: 'Light it from above: bumps should be bright on top.',
      evidence: { agreement, significance, patches },
    };
  }
  const confidence = confidenceOf(unanimity);
  return {
    code: 'green-flipped',
    severity: 'fault',
    message:
      `Green points ${DESCRIPTIONS[convention]}, not ${DESCRIPTIONS[expected]}. In ` +
      `${patches} patches of relief, ${percent((1 + unanimity) / 2)} of the evidence ` +
      `says that the slopes fit a real surface only with green flipped (confidence ` +
      `${percent(confidence)}). A flipped red looks the same.`,
    advice: 'Flip green. If bumps then look like dents, it was red: flip that instead.',
    evidence: { confidence, agreement, significance, patches },
    fix: { action: 'convert-map', conversion: { flipGreen: true } },
  };
}
