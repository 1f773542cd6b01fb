// Describes a map whose green is flipped, or cannot be told.
import { percent } from '../../scene/format-number.js';
import type { GreenConvention, MapFinding } from '../finding.js';
import { mostFlipped, type Verdicts } from './verdicts.js';
import { tally, type Votes } from './votes.js';

/** With fewer patches than this, even a unanimous vote says little. */
const FEW_PATCHES = 16;

export function unknownFinding(levels: Verdicts[]): MapFinding {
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

export function flippedFinding(
  levels: Verdicts[],
  seams: Votes,
  expected: GreenConvention,
): MapFinding {
  const { votes, flipped } = mostFlipped(levels);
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
