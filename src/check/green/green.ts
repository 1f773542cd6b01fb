// Decides which way a map's green points. The curl test (curl.ts) gives votes (votes.ts) for every
// place and scale, and those give verdicts (verdicts.ts). With the votes of the mesh's seams (seams.ts),
// they make a map right, flipped, mixed or unknown (outcome.ts).
import type { GreenConvention, MapFinding } from '../finding.js';
import type { TexelSample } from '../map/sample.js';
import { isCompressedGrain } from './compression.js';
import { curlVotes, curlVotesInBands } from './curl.js';
import { flippedFinding, unknownFinding } from './findings.js';
import { mixedFinding } from './mixed.js';
import { outcomeOf } from './outcome.js';
import { seamVotes } from './seams.js';
import { bakedSlopes, planarSlopes, type Relief, type SlopeField } from './slope-fields.js';
import { verdictsOf } from './verdicts.js';
import { modelFit, noVotes, withExactVotes, type VoteGrid } from './votes.js';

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
      // Ribs need not be doubted to locate the parts, since each repair is tested.
      return mixedFinding(
        relief,
        levels.map(({ grid, votes }) => verdictsOf(grid, votes, sign, 0)),
        {
          green: sign,
          votesOf: (repaired) => curlVotes(map, model({ ...relief, map: repaired })),
        },
      );
  }
}
