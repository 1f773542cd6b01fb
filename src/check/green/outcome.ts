// Weighs the verdicts of a whole map, and the votes of its seams.
import { totalSupport, type Side, type Verdicts } from './verdicts.js';
import { tally, type Votes } from './votes.js';

export type Outcome = Side | 'mixed' | 'unknown';

/** A convention is present with this many votes and this share of the relief that has a verdict. */
const QUORUMS = [
  { votes: 10, share: 0.02 },
  { votes: 4, share: 0.1 },
];
/** It is also present with this many sure votes, and share of all those. */
const SURE_QUORUM = { votes: 12, share: 0.03 };
/** A flipped part with less of the relief does not show. A sound one of any size is worth keeping. */
const MIN_FLIPPED = 0.003;

/** A verdict of fewer votes must be borne out by the whole map's votes, plain and partial. */
const FEW_VOTES = 100;
/** The least for a verdict that nothing contests, with sure votes counted twice. */
const MIN_VOTES = 10;
const SIGNIFICANT = 3;

/** A map is not flipped whole if all the votes of some loop size lean right by this much. */
const LEANS_RIGHT = { net: 10, agreement: 0.02, significance: 4 };

/** What the seams must reach. It takes less to withhold a flip than to advise one. */
const SEAMS = {
  right: { agreement: 0.3, significance: 3 },
  flipped: { agreement: 0.45, significance: 5 },
};

const OTHER = { right: 'flipped', flipped: 'right' } as const;

function isPresent(levels: Verdicts[], side: Side): boolean {
  const own = totalSupport(levels, side);
  const other = totalSupport(levels, OTHER[side]);
  if (side === 'flipped' && own.relief < MIN_FLIPPED * other.relief) return false;
  return (
    QUORUMS.some(
      ({ votes, share }) => own.votes >= votes && own.relief >= share * (own.relief + other.relief),
    ) || own.sure >= Math.max(SURE_QUORUM.votes, SURE_QUORUM.share * (own.sure + other.sure))
  );
}

function leansRight({ votes }: Verdicts, expected: number): boolean {
  const { net, agreement, significance } = tally(votes);
  return (
    expected * net >= LEANS_RIGHT.net &&
    expected * agreement >= LEANS_RIGHT.agreement &&
    significance >= LEANS_RIGHT.significance
  );
}

/** @param sign That of the side's votes. */
function isBorneOut(levels: Verdicts[], side: Side, sign: number): boolean {
  const { votes, sure } = totalSupport(levels, side);
  if (votes >= FEW_VOTES) return true;
  if (votes + sure < MIN_VOTES) return false;
  if (sign * tally(levels[0].grid.plain).agreement < 0) return false;
  const leads = levels
    .map((level) => tally(level.votes))
    .map(({ net, significance }) => sign * Math.sign(net) * significance);
  return (
    Math.min(...leads) > -SIGNIFICANT &&
    (Math.max(...leads) >= SIGNIFICANT || sure >= SURE_QUORUM.votes)
  );
}

/** @param expected 1 for green up, or −1. */
export function outcomeOf(levels: Verdicts[], seams: Votes, expected: number): Outcome {
  const { agreement, significance } = tally(seams);
  const [isRight, isFlipped] = (['right', 'flipped'] as const).map((side) => {
    const sign = side === 'right' ? expected : -expected;
    if (sign * agreement >= SEAMS[side].agreement && significance >= SEAMS[side].significance)
      return true;
    const isContested = isPresent(levels, OTHER[side]);
    return isPresent(levels, side) && (isContested || isBorneOut(levels, side, sign));
  });
  if (!isFlipped) return isRight ? 'right' : 'unknown';
  return isRight || levels.some((level) => leansRight(level, expected)) ? 'mixed' : 'flipped';
}
