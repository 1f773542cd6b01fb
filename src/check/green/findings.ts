// Describes a map whose green is flipped, mixed or unknown.
import { scattered } from '../../maps/texels.js';
import { percent } from '../../scene/format-number.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { MapFinding } from '../finding.js';
import { markTexels } from '../map/sample.js';
import type { SurfaceLookup } from '../map/surface-lookup.js';
import { evidenceFor, type Level, type Sign } from './classify.js';
import type { Undecided } from './convention.js';
import { flippedRegions } from './regions.js';
import { MIN_WEIGHT, totals } from './scores.js';

function statistics({ grid }: Level) {
  const { score, magnitude, squares, weight } = totals(grid);
  return {
    unanimity: Math.abs(score) / (magnitude || 1),
    agreement: score / (weight || 1),
    significance: Math.abs(score) / Math.sqrt(squares || 1),
    patches: grid.weights.filter((each) => each > MIN_WEIGHT).length,
  };
}

/** The loop size with the most evidence for a convention. */
const clearestLevel = (levels: Level[], sign: Sign) =>
  levels.reduce((a, b) => (evidenceFor(sign, [b]).score > evidenceFor(sign, [a]).score ? b : a));

const REASONS: Record<Undecided, string> = {
  'no-evidence': 'The map is too flat, small or noisy, or has only straight ridges and gradients',
  contradicted: 'Most of its relief suggests one convention, but some suggests the other',
  'details-only':
    'Only its details can be tested, and the bevels or gradients under them may differ',
};

export function unknownFinding(levels: Level[], reason: Undecided, hasMesh: boolean): MapFinding {
  const { agreement, significance, patches } = statistics(levels[0]);
  return {
    code: 'green-unknown',
    severity: 'note',
    message: `Cannot tell which way green points. ${REASONS[reason]}.`,
    advice:
      'Light it from above: bumps should be bright on top.' +
      (hasMesh ? '' : ' If it is a bake, check it with its mesh.'),
    evidence: { agreement, significance, patches },
  };
}

export function flippedFinding(levels: Level[], flipped: Sign): MapFinding {
  const { unanimity, ...evidence } = statistics(clearestLevel(levels, flipped));
  // A score, not a probability.
  const confidence = Math.max(0.89, Math.min(0.99, 1 - 0.5 * Math.exp(-10 * unanimity)));
  const direction =
    flipped < 0 ? 'down (DirectX), not up (OpenGL)' : 'up (OpenGL), not down (DirectX)';
  return {
    code: 'green-flipped',
    severity: 'fault',
    message:
      `Green points ${direction}. In ${evidence.patches} patches of relief, ` +
      `${percent((1 + unanimity) / 2)} of the evidence says that the slopes fit a real surface ` +
      `only with green flipped (confidence ${percent(confidence)}). A flipped red looks the same.`,
    advice: 'Flip green. If bumps then look like dents, it was red: flip that instead.',
    evidence: { confidence, ...evidence },
    fix: { action: 'convert-map', conversion: { flipGreen: true } },
  };
}

export function mixedFinding(
  map: Bitmap,
  levels: Level[],
  flipped: Sign,
  lookup?: SurfaceLookup,
): MapFinding {
  const { relief } = evidenceFor(flipped, levels);
  const share = relief / (relief + evidenceFor(flipped > 0 ? -1 : 1, levels).relief);
  const { mask, separable } = flippedRegions(map, levels, flipped, lookup);
  const { grid, labels } = clearestLevel(levels, flipped);
  const cells = [...scattered(labels.length)].filter((cell) => labels[cell] === flipped);
  return {
    code: 'green-mixed',
    severity: 'fault',
    message: `Green points both ways in this map: about ${percent(share)} of its relief is flipped.`,
    advice:
      'Do not flip the whole map. ' +
      (mask
        ? `Flip only the regions that are wrong: ${percent(separable)} of them can be separated. ` +
          'Then look at the result, since flipped detail on strong relief can go unseen.'
        : 'The flipped part cannot be separated from the rest. Flip green in the layer or stamp ' +
          'that it came from, and export the map again.'),
    evidence: { share, separable },
    texels: markTexels(
      map,
      cells.map((cell) => grid.centreOf(cell, map)),
    ),
    fix: mask && { action: 'convert-map', conversion: { flipGreenMask: mask } },
  };
}
