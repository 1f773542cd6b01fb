// Distinguishes two causes of wrong lengths: blue packed with other data, such as roughness, and
// vectors that were scaled. Normalising fixes the second, and ruins the first. Both tests regress
// the differences between nearby texels.
import type { MapRepairs } from '../../maps/convert/conversion.js';
import { lengthOf } from '../../maps/texels.js';
import { fractionOf, median, quantile } from '../numbers.js';
import { sampleVectors, type TexelSample } from './sample.js';

type Pair = [Float64Array, Float64Array];

const tiltSquared = (vector: Float64Array) => vector[0] ** 2 + vector[1] ** 2;
const isOff = (vector: Float64Array) => Math.abs(lengthOf(vector) - 1) > 0.05;

/** Fits a line through the origin. `least` and `most` bound its slope, at three standard errors. */
function regression(points: [x: number, y: number][]) {
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (const [x, y] of points) {
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  const slope = xy / (xx || 1);
  const margin =
    xx > 0 ? 3 * Math.sqrt(Math.max(0, yy - slope * xy) / points.length / xx) : Infinity;
  return {
    least: slope - margin,
    most: slope + margin,
    correlation: xy / (Math.sqrt(xx * yy) || 1),
  };
}

/** The fall in z² against the rise in x² + y². It is 1 if blue is Z and lengths vary slowly, else 0. */
const responseToTilt = (pairs: Pair[]) =>
  regression(pairs.map(([a, b]) => [tiltSquared(b) - tiltSquared(a), a[2] ** 2 - b[2] ** 2]));

/** The change in x and y against that in length. It is 1 if whole vectors were scaled, else 0. */
const responseToScale = (pairs: Pair[]) =>
  regression(
    pairs.flatMap(([a, b]) =>
      [0, 1].map((axis): [number, number] => [
        ((a[axis] + b[axis]) * (lengthOf(b) - lengthOf(a))) / (lengthOf(a) + lengthOf(b) || 1),
        b[axis] - a[axis],
      ]),
    ),
  );

/** @param repairs The fixes of earlier findings, which are applied first. */
export function blueIsOtherData(sample: TexelSample, repairs: MapRepairs): boolean {
  const vectors = sampleVectors(sample, repairs);
  const isCentred = [0, 1].every((axis) => Math.abs(median(vectors.map((v) => v[axis]))) < 0.15);
  const inDisc = fractionOf(vectors, (vector) => tiltSquared(vector) < 1.08) > 0.98;
  if (!isCentred || !inDisc || fractionOf(vectors, isOff) < 0.1) return false;

  const nearby = sampleVectors({ ...sample, row: sample.beside }, repairs);
  const pairs = vectors.map((vector, i): Pair => [vector, nearby[i]]);
  const tilt = responseToTilt(pairs);
  // A change of strength scales x and y alone. Blue still follows them, and is 1 where they are 0.
  const flattest = vectors
    .toSorted((a, b) => tiltSquared(a) - tiltSquared(b))
    .slice(0, pairs.length >> 2);
  if (tilt.correlation > (fractionOf(flattest, isOff) < 0.05 ? 0.3 : 0.8)) return false;
  // Compression blurs blue, and so weakens its response.
  const weakest = sample.row.lossy ? 0.1 : 0.35;
  const strongest = 2.5;
  if (tilt.least > weakest && tilt.least < strongest) return false;
  if (fractionOf(vectors, (vector) => vector[2] < 0.1) > 0.1) return true;
  // On gentle relief, Z's own variation is lost to rounding, and sooner to compression.
  const isGentle = quantile(vectors.map(tiltSquared), 0.9) < (sample.row.lossy ? 0.1 : 0.02);
  const blues = vectors.map((vector) => vector[2]);
  const isEven = quantile(blues, 0.95) - quantile(blues, 0.05) < 0.05;
  if (isGentle && (isEven || sample.row.lossy)) return false;
  const scale = responseToScale(pairs);
  if (scale.least > 0 && scale.least < 1.1 && scale.most > 0.9) return false;
  // Without evidence, normalising is the safer advice, since it changes no direction.
  const isUnrelated = tilt.least > -weakest && tilt.most < weakest;
  return isUnrelated || tilt.least > strongest || scale.most < 0.5;
}
