// Decides which way a map's green points. The curl test (curl.ts) gives votes (votes.ts) for every
// place and scale, and those give verdicts (verdicts.ts). A map is right, flipped, or both (mixed.ts).
import { percent } from '../../scene/format-number.js';
import type { GreenConvention, MapFinding } from '../finding.js';
import type { TexelSample } from '../map/sample.js';
import { isCompressedGrain } from './compression.js';
import { curlVotes, curlVotesInBands } from './curl.js';
import { mixedFinding } from './mixed.js';
import { outcomeOf } from './outcome.js';
import { seamVotes } from './seams.js';
import { bakedSlopes, planarSlopes, type Relief, type SlopeField } from './slope-fields.js';
import { verdictsOf, type Verdicts } from './verdicts.js';
import { modelFit, noVotes, tally, withExactVotes, type VoteGrid, type Votes } from './votes.js';

/** A larger map is tested in bands first, and in full unless those are right. */
const MAX_TEXELS = 2 ** 22;
/** How many texels the slope models are compared on. */
const TRIAL_TEXELS = 2 ** 19;

/** The fit from which exact plain votes count. Without a mesh, padding casts such votes too. */
const MIN_FIT = { onMesh: 0.6, bare: 0.85 };

/** Smaller loops get no vote on a compressed grain. */
const GRAIN_SIZE = 4;

type SlopeModel = (relief: Relief) => SlopeField;

function bestSlopeModel(relief: Relief): SlopeModel {
  const { map, lookup } = relief;
  if (!lookup?.followsTangents) return planarSlopes;
  const baked: SlopeModel = (tested) => bakedSlopes(tested, lookup);
  const fitOf = (model: SlopeModel) => modelFit(curlVotesInBands(map, model(relief), TRIAL_TEXELS));
  return fitOf(baked) > fitOf(planarSlopes) ? baked : planarSlopes;
}

/** With fewer patches than this, even a unanimous vote says little. */
const FEW_PATCHES = 16;

function unknownFinding(levels: Verdicts[]): MapFinding {
  const { agreement, significance, patches } = tally(levels[0].votes);
  const reason =
    patches < FEW_PATCHES
      ? 'The map is too flat or too small, or its relief runs one way only, as straight ribs do'
      : `Its ${patches} patches of relief do not agree, as happens with noise`;
  return {
    code: 'green-unknown',
    severity: 'note',
    message: `Cannot tell which way green points. ${reason}.`,
    advice: 'Light it from above: bumps should be bright on top.',
    evidence: { agreement, significance, patches },
  };
}

const DIRECTIONS = {
  opengl: 'down (DirectX), not up (OpenGL)',
  directx: 'up (OpenGL), not down (DirectX)',
};

function flippedFinding(levels: Verdicts[], seams: Votes, expected: GreenConvention): MapFinding {
  const { votes, flipped } = levels.reduce((a, b) => (b.flipped.votes > a.flipped.votes ? b : a));
  const inSeams = tally(seams);
  const isFromSeams = flipped.votes < Math.abs(inSeams.agreement) * inSeams.patches;
  const { agreement, unanimity, significance, patches } = isFromSeams ? inSeams : tally(votes);
  const places = isFromSeams ? `Across ${patches} seams` : `In ${patches} patches of relief`;
  // A score, not a probability.
  const confidence = Math.max(0.89, Math.min(0.99, 1 - 0.5 * Math.exp(-10 * unanimity)));
  return {
    code: 'green-flipped',
    severity: 'fault',
    message:
      `Green points ${DIRECTIONS[expected]}. ${places}, ` +
      `${percent((1 + unanimity) / 2)} of the evidence says that the slopes fit a real surface ` +
      `only with green flipped (confidence ${percent(confidence)}). A flipped red looks the same.`,
    advice: 'Flip green. If bumps then look like dents, it was red: flip that instead.',
    evidence: { confidence, agreement, significance, patches },
    fix: { action: 'convert-map', conversion: { flipGreen: true } },
  };
}

/** Undefined if green points the expected way all over the map. */
export function findWrongGreen(
  relief: Relief,
  sample: TexelSample,
  expected: GreenConvention,
): MapFinding | undefined {
  const { map, lookup } = relief;
  const sign = expected === 'opengl' ? 1 : -1;
  const model = bestSlopeModel(relief);
  const field = model(relief);
  const isGrain = isCompressedGrain(map, sample);
  const votesOf = (grid: VoteGrid) => {
    if (isGrain) return grid.loopSize < GRAIN_SIZE ? noVotes(grid.amplitudes.length) : grid.partial;
    const fits = modelFit([grid]) >= MIN_FIT[lookup ? 'onMesh' : 'bare'];
    return fits ? withExactVotes(grid) : grid.partial;
  };
  const judge = (grids: VoteGrid[]) => grids.map((grid) => verdictsOf(grid, votesOf(grid), sign));
  const seams = seamVotes(relief);
  if (map.width * map.height > MAX_TEXELS) {
    const bands = judge(curlVotesInBands(map, field, MAX_TEXELS));
    if (outcomeOf(bands, seams, sign) === 'right') return undefined;
  }
  const levels = judge(curlVotes(map, field));
  switch (outcomeOf(levels, seams, sign)) {
    case 'right':
      return undefined;
    case 'unknown':
      return unknownFinding(levels);
    case 'flipped':
      return flippedFinding(levels, seams, expected);
    case 'mixed':
      return mixedFinding(relief, levels, {
        green: sign,
        votesOf: (repaired) => curlVotes(map, model({ ...relief, map: repaired })),
      });
  }
}
