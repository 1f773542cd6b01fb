// Describes a map that holds both conventions: in different regions, as when details were stamped onto
// a bake, or at different scales, as when a texture was laid over it.
import { scattered } from '../../maps/texels.js';
import { percent } from '../../scene/format-number.js';
import type { MapFinding } from '../finding.js';
import { markTexels } from '../map/sample.js';
import { separateFlipped } from './repair/separate.js';
import type { Retest } from './repair/trial.js';
import type { Relief } from './slope-fields.js';
import { flippedShare, mostFlipped, type Verdicts } from './verdicts.js';
import { CELL } from './votes.js';

/** A loop size holds a convention if that has this much of its relief. */
const MIN_SHARE = 0.1;

/** A share of the relief below this is not worth a number. */
const MIN_TOLD = 0.01;

/** The centres of the flipped cells, at the loop size that has most of them, in scattered order. */
function flippedTexels({ map }: Relief, levels: Verdicts[]): number[] {
  const { signs, grid } = mostFlipped(levels);
  const centre = (at: number, side: number) =>
    Math.min(side - 1, (at + 0.5) * grid.loopSize * CELL);
  return [...scattered(signs.length)]
    .filter((cell) => signs[cell] < 0)
    .map(
      (cell) =>
        centre(Math.floor(cell / grid.columns), map.height) * map.width +
        centre(cell % grid.columns, map.width),
    );
}

/** Where the flipped part is: a region of the map, or a scale at which nothing is right. */
function describe(levels: Verdicts[], share: number): string {
  const [right, flipped] = (['right', 'flipped'] as const).map((side) =>
    levels
      .filter((at) => at[side].relief > MIN_SHARE * (at.right.relief + at.flipped.relief))
      .map(({ grid }) => grid.loopSize),
  );
  if (right.length > 0 && flipped.length > 0) {
    if (Math.max(...flipped) < Math.min(...right))
      return 'its fine detail is flipped, and its larger shapes are right';
    if (Math.max(...right) < Math.min(...flipped))
      return 'its larger shapes are flipped, and its fine detail is right';
  }
  // Seams, or a faint bias, say that something is one way and not how much.
  if (share < MIN_TOLD)
    return 'its details are right, and the surface under them or a small part is flipped';
  if (share > 1 - MIN_TOLD) return 'its details are flipped, and the surface under them is right';
  return `about ${percent(share)} of its relief is flipped, and the rest is right`;
}

export function mixedFinding(relief: Relief, levels: Verdicts[], retest: Retest): MapFinding {
  const share = flippedShare(levels);
  const { conversion, separable } = separateFlipped(relief, levels, retest);
  const atSource = 'Flip green in the layer or stamp that it came from, and export the map again.';
  return {
    code: 'green-mixed',
    severity: 'fault',
    message: `Green points both ways in this map: ${describe(levels, share)}.`,
    advice:
      'Do not flip the whole map. ' +
      (conversion
        ? `Flip only the regions that are wrong: ${percent(separable)} of them can be separated. ` +
          'Then look at the result, since flipped detail on strong relief can go unseen.'
        : `The flipped part cannot be separated from the rest. ${atSource}`),
    evidence: { share, separable },
    texels: markTexels(relief.map, flippedTexels(relief, levels)),
    fix: conversion && { action: 'convert-map', conversion },
  };
}
