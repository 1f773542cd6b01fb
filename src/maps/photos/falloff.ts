// Flat-field correction of the lamps. A near lamp is brighter on its own side of the sample, which looks like a dome,
// and a hand-held one differs in strength between shots, which looks like a tilt. So a cubic is fitted
// to the log of each photograph's share of the light, on the assumption that the sample is flat overall.
import type { Vector3 } from '../../scene/scene.js';
import { dot, foreground, mean, quantile } from './statistics.js';
import { BLOCKS } from './summary.js';

const TERM_COUNT = 10;

/** For each photograph, the coefficients of the log of its light's strength. */
export type Falloff = number[][];

/** A pixel or a block: its position from −1 to 1, and its brightness in each photograph. */
export interface LitPoint {
  position: number[];
  values: number[];
}

const cubicTerms = ([x, y]: number[]) => [
  1,
  x,
  y,
  x * x,
  x * y,
  y * y,
  x ** 3,
  x * x * y,
  x * y * y,
  y ** 3,
];

/** The blocks of the thumbnails that show the sample. */
export function blocksOf(thumbnails: Float64Array[]): LitPoint[] {
  const blocks = Array.from({ length: BLOCKS ** 2 }, (_, block) => ({
    position: [block % BLOCKS, Math.floor(block / BLOCKS)].map((at) => (2 * at + 1) / BLOCKS - 1),
    values: thumbnails.map((thumbnail) => thumbnail[block]),
  }));
  return foreground(blocks);
}

/** A point's brightnesses as they would be under uniform lights. */
export function correctFalloff({ position, values }: LitPoint, falloff: Falloff): number[] {
  const terms = cubicTerms(position);
  return values.map((value, i) => value * Math.exp(-dot(terms, falloff[i])));
}

/** A point's brightness under each light, relative to that of a flat point. Albedo cancels. */
function relativeBrightness({ values }: LitPoint, lights: Vector3[]): number[] {
  const albedos = values.map((value, i) => value / Math.max(0.05, lights[i][2]));
  const typical = mean(albedos);
  return albedos.map((albedo) => albedo / typical);
}

/** Whether a light gives a point under a tenth of what it would give a flat one. */
export const hasShadow = (point: LitPoint, lights: Vector3[]): boolean =>
  Math.min(...relativeBrightness(point, lights)) < 0.1;

/** Weighted least squares, by Gauss-Jordan elimination. Ridge regularisation handles a narrow mask. */
function leastSquares(terms: number[][], values: number[], weights: number[]): number[] {
  const rows = Array.from({ length: TERM_COUNT }, () => Array<number>(TERM_COUNT + 1).fill(0));
  terms.forEach((term, at) => {
    rows.forEach((row, i) => {
      for (let j = 0; j < TERM_COUNT; j++) row[j] += weights[at] * term[i] * term[j];
      row[TERM_COUNT] += weights[at] * term[i] * values[at];
    });
  });
  for (let i = 1; i < TERM_COUNT; i++) rows[i][i] += 1e-5 * rows[0][0];
  rows.forEach((pivot, i) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let j = i; j <= TERM_COUNT; j++) row[j] -= factor * pivot[j];
    }
  });
  return rows.map((row, i) => row[TERM_COUNT] / row[i]);
}

/** The fraction of the blocks that must show the sample's plane for a fit to find it. */
const INLIERS = 0.35;

/**
 * Cauchy weights keep bumps and their shadows from pulling the fit. It starts once from least squares
 * and once from a constant, which suits flat ground around a tall object, and keeps the better fit.
 */
function robustFit(terms: number[][], values: number[]): number[] {
  const errorsOf = (fit: number[]) =>
    values.map((value, i) => Math.abs(value - dot(terms[i], fit)));
  const refine = (fit: number[]) => {
    for (let iteration = 0; iteration < 6; iteration++) {
      const errors = errorsOf(fit);
      const scale = 3 * quantile(errors, INLIERS) + 1e-4;
      fit = leastSquares(
        terms,
        values,
        errors.map((error) => 1 / (1 + (error / scale) ** 2)),
      );
    }
    return { fit, error: quantile(errorsOf(fit), INLIERS) };
  };
  const [free, level] = [
    leastSquares(terms, values, Array<number>(values.length).fill(1)),
    terms[0].map((_, i) => (i === 0 ? quantile(values, 0.5) : 0)),
  ].map(refine);
  return level.error < 0.7 * free.error ? level.fit : free.fit;
}

/** Whether each photograph is brighter on its own lamp's side, and all by about as much. */
export function isLikeNearLamps(falloff: Falloff, lights: Vector3[]): boolean {
  // A falloff's rows run downwards, and it is relative to the mean of the photographs.
  const gradients = falloff.flatMap(([, across, down]) => [across, -down]);
  const middle = [0, 1].map((axis) => mean(lights.map((light) => light[axis])));
  const sides = lights.flatMap(([x, y]) => [x - middle[0], y - middle[1]]);
  return dot(gradients, sides) > 0.9 * Math.sqrt(dot(gradients, gradients) * dot(sides, sides));
}

/** Undefined if too little of the sample shows. */
export function fitFalloff(all: LitPoint[], lights: Vector3[]): Falloff | undefined {
  const lit = all.filter((block) => !hasShadow(block, lights));
  const blocks = lit.length > all.length / 4 ? lit : all;
  if (blocks.length < 3 * TERM_COUNT) return undefined;
  const terms = blocks.map(({ position }) => cubicTerms(position));
  const logs = blocks.map((block) =>
    relativeBrightness(block, lights).map((share) => Math.log(Math.max(share, 0.01))),
  );
  const centres = logs.map(mean);
  return lights.map((_, i) =>
    robustFit(
      terms,
      logs.map((each, at) => each[i] - centres[at]),
    ),
  );
}
