// What `compare` says about its figures.
import type { Figures } from '../../../compare/measure.js';
import { percent } from '../../../scene/format-number.js';

/** The mean angle covers only what both models show, so a limit on it needs one on the overlap. */
export const DEFAULT_MIN_OVERLAP = 0.5;

/** Below these, the means leave out much of the models, or rest on too few pixels to trust. */
const DOUBTFUL_OVERLAP = 0.8;
const FEW_PIXELS = 500;

export interface Limits {
  maxAngle?: number;
  minOverlap?: number;
}

const degrees = (angle: number) => `${angle.toFixed(2)}°`;

export function describeFigures(figures: Figures): string[] {
  const ifMeasured = (text: string) => (figures.pixels > 0 ? text : 'nothing in common');
  return [
    `Mean normal angle       ${ifMeasured(degrees(figures.meanAngle))}`,
    `Base colour difference  ${ifMeasured(percent(figures.colorDifference, 2))}`,
    `Outline overlap         ${percent(figures.outlineOverlap, 2)}`,
  ];
}

export function warningsAbout({ outlineOverlap, pixels }: Figures): string[] {
  if (outlineOverlap < DOUBTFUL_OVERLAP)
    return [
      `the outlines overlap by only ${percent(outlineOverlap, 2)}, and angle and colour cover that part alone; check that the models have the same position, units and up axis`,
    ];
  return pixels < FEW_PIXELS
    ? [`the models cover only ${pixels} pixels; raise --size, or remove parts that lie far away`]
    : [];
}

/** A sentence for each limit that the figures break. */
export function brokenLimits(figures: Figures, { maxAngle, minOverlap }: Limits): string[] {
  const { meanAngle, outlineOverlap } = figures;
  const leastOverlap = minOverlap ?? (maxAngle === undefined ? 0 : DEFAULT_MIN_OVERLAP);
  const failures = [];
  if (outlineOverlap < leastOverlap)
    failures.push(
      `the outlines overlap by ${percent(outlineOverlap, 2)}, less than --min-overlap ${leastOverlap}`,
    );
  if (maxAngle !== undefined && figures.pixels > 0 && meanAngle > maxAngle)
    failures.push(`the mean angle is ${degrees(meanAngle)}, more than --max-angle ${maxAngle}`);
  return failures;
}
