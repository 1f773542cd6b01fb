// What `compare` says about its figures.
import type { Figures, Region } from '../../../compare/figures.js';
import { percent } from '../../../scene/format-number.js';

/** The mean angle covers only what both models show, so a limit on it needs one on the overlap. */
export const DEFAULT_MIN_OVERLAP = 0.5;

/** Below these, the means leave out much of the models, or rest on too few pixels to trust. */
const DOUBTFUL_OVERLAP = 0.8;
const FEW_PIXELS = 500;

export interface Limits {
  maxError?: number;
  maxAngle?: number;
  minOverlap?: number;
}

const degrees = (angle: number) => `${angle.toFixed(2)}°`;

/** The flags of `screenshot` that show a region. */
function flagsOf({ camera, target, ortho, animation, time = 0 }: Region): string {
  // Enough digits to aim within a hundredth of the view, however far it is from the origin.
  const digits = Math.max(0, 2 - Math.floor(Math.log10(ortho)));
  const short = (value: number) => Number(value.toFixed(digits));
  const pose = animation === undefined ? '' : ` --animation ${animation} --time ${time.toFixed(2)}`;
  return `--camera=${camera.map(short).join()} --target=${target.map(short).join()} --ortho ${short(ortho)}${pose}`;
}

function describeLit({ litDifference, worstRegion }: Figures): string[] {
  if (litDifference === undefined || !worstRegion) return [];
  const where = worstRegion.difference > 0 ? `, at ${flagsOf(worstRegion)}` : '';
  return [
    `Lit difference          ${litDifference.toFixed(2)} of 255 levels`,
    `Worst region            ${worstRegion.difference.toFixed(1)}${where}`,
  ];
}

export function describeFigures(figures: Figures): string[] {
  const ifMeasured = (text: string) => (figures.pixels > 0 ? text : 'nothing in common');
  return [
    ...describeLit(figures),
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
export function brokenLimits(
  figures: Figures,
  { maxError = Infinity, maxAngle, minOverlap }: Limits,
): string[] {
  const { litDifference = 0, meanAngle, outlineOverlap } = figures;
  const leastOverlap = minOverlap ?? (maxAngle === undefined ? 0 : DEFAULT_MIN_OVERLAP);
  const failures = [];
  if (litDifference > maxError)
    failures.push(
      `the lit difference is ${litDifference.toFixed(2)}, more than --max-error ${maxError}`,
    );
  if (outlineOverlap < leastOverlap)
    failures.push(
      `the outlines overlap by ${percent(outlineOverlap, 2)}, less than --min-overlap ${leastOverlap}`,
    );
  if (maxAngle !== undefined && figures.pixels > 0 && meanAngle > maxAngle)
    failures.push(`the mean angle is ${degrees(meanAngle)}, more than --max-angle ${maxAngle}`);
  return failures;
}
