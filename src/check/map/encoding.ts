// Tests for faults in how the vectors are encoded. Each fault shows in their lengths, which should
// all be 1.
import type { MapRepairs } from '../../maps/convert/conversion.js';
import { lengthOf } from '../../maps/texels.js';
import { percent } from '../../scene/format-number.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { imageContent, lacksZ } from '../../scene/images/normal-maps.js';
import type { MapFinding, Severity } from '../finding.js';
import { median, quantile, fractionOf } from '../numbers.js';
import { blueIsOtherData } from './packed-blue.js';
import { markTexels, sampleVectors, type TexelSample } from './sample.js';

const channel = (vectors: Float64Array[], axis: number) => vectors.map((vector) => vector[axis]);
const spread = (values: number[]) => quantile(values, 0.98) - quantile(values, 0.02);
const repairedBy = (conversion: MapRepairs) => ({ action: 'convert-map', conversion }) as const;

const lengthError = (vectors: Float64Array[]): number =>
  median(vectors.map((vector) => Math.abs(lengthOf(vector) - 1)));

/** The median x and y. Relief slopes up as much as down, so both should be near zero. */
const centreOf = (vectors: Float64Array[]) => [0, 1].map((axis) => median(channel(vectors, axis)));
const biasOf = (vectors: Float64Array[]) => Math.hypot(...centreOf(vectors));

export function findHeightMap(
  map: Bitmap,
  sample: TexelSample,
): Omit<MapFinding, 'fix'> | undefined {
  // A normal map with small islands on a grey background is mostly grey too, so test its islands as
  // well.
  if (imageContent(map) !== 'grey') return undefined;
  if (sample.texels.length > 0 && imageContent(sample.row) === 'normals') return undefined;
  return {
    code: 'height-map',
    severity: 'fault',
    message: 'The image is grey, so it holds heights, not normals.',
    advice: 'Make a normal map from it. Its depth is not stored, so set --depth by eye.',
    evidence: {},
  };
}

/** The decoded value of a zero component in a map that needs each repair: 188 and 55 out of 255. */
const CURVED_ZERO = { undo: 0.47, apply: -0.57 };

export function findSrgb(sample: TexelSample): MapFinding | undefined {
  const stored = sampleVectors(sample);
  const error = lengthError(stored);
  const centre = centreOf(stored);
  if (error < 0.05) return undefined;
  const srgb = (['undo', 'apply'] as const).find((srgb) => {
    const repaired = sampleVectors(sample, { srgb });
    const fitsBetter =
      lengthError(repaired) < 0.5 * error && biasOf(repaired) < 0.7 * biasOf(stored);
    const zeroMoved = centre.every((value) => Math.abs(value - CURVED_ZERO[srgb]) < 0.04);
    return fitsBetter || zeroMoved;
  });
  if (!srgb) return undefined;
  const [red, green] = centre.map((value) => Math.round(127.5 * (value + 1)));
  const cause = srgb === 'undo' ? 'saved through an sRGB curve' : 'decoded as if it were sRGB';
  return {
    code: 'srgb-encoded',
    severity: 'fault',
    message:
      `The map was ${cause}, which tilts every normal. Red and green centre on ${red} and ` +
      `${green} instead of 128, and lengths are off by ${percent(error)}.`,
    advice: 'Reverse the curve, or better, export the map again as non-colour data.',
    evidence: { red, green, lengthError: error },
    fix: repairedBy({ srgb }),
  };
}

function twoChannel(severity: Severity, message: string): MapFinding {
  return {
    code: 'two-channel',
    severity,
    message,
    advice: 'Rebuild Z, unless the shader that reads the map does.',
    evidence: {},
    fix: repairedBy({ rebuildZ: true }),
  };
}

/** Compression spills red and green into an empty blue, more than `lacksZ` allows. */
function blueIsNearlyEmpty(vectors: Float64Array[]): boolean {
  return biasOf(vectors) < 0.2 && quantile(channel(vectors, 2), 0.75) < -0.65;
}

export function findEmptyBlue(
  map: Bitmap,
  sample: TexelSample,
  repairs: MapRepairs = {},
): MapFinding | undefined {
  if (map.twoChannel && !map.emptyBlue) {
    return twoChannel('note', 'The file stores only X and Y, as its format means it to.');
  }
  if (!lacksZ(map) && !blueIsNearlyEmpty(sampleVectors(sample, repairs))) return undefined;
  return twoChannel('fault', 'Blue does not hold Z, so a shader that reads it gets wrong normals.');
}

/**
 * The first row that matches sets the severity: at least `fraction` of the lengths are off by over
 * `error`.
 */
const LENGTH_THRESHOLDS = [
  { severity: 'fault', error: 0.08, fraction: 0.25 },
  { severity: 'fault', error: 0.2, fraction: 0.03 },
  { severity: 'note', error: 0.03, fraction: 0.05 },
] as const;

/**
 * Each vector's length error, minus what filtering or compression can explain. That allowance grows
 * where the direction changes fast.
 */
function excessErrors(sample: TexelSample, vectors: Float64Array[], lossiness: number): number[] {
  return vectors.map((vector, i) => {
    const error = lengthOf(vector) - 1;
    const variation = sample.variation[i];
    // An average of unit vectors is short, never long.
    const filtering = error < 0 ? Math.min(0.15, 0.25 * variation) : 0;
    const compression = lossiness * Math.min(0.3, 0.02 + 0.4 * variation);
    return Math.abs(error) - Math.max(filtering, compression);
  });
}

/** Each vector's excess error, and the first of `LENGTH_THRESHOLDS` that they reach. */
function gradeLengths(
  map: Bitmap,
  sample: TexelSample,
  vectors: Float64Array[],
  repairs: MapRepairs,
) {
  // Reversing a curve magnifies what compression did to the bright channels.
  const lossiness = map.lossy ? (repairs.srgb ? 2 : 1) : 0;
  const errors = excessErrors(sample, vectors, lossiness);
  const fractionOver = (limit: number) => fractionOf(errors, (error) => error > limit);
  const threshold = LENGTH_THRESHOLDS.find(
    ({ error, fraction }) => fractionOver(error) >= fraction,
  );
  return { errors, fractionOver, threshold };
}

/**
 * True if lengths vary between nearby texels, as in a PNG that was once a JPEG. Rounding to 8 bits
 * moves them by about 0.005.
 */
export function hasNoisyLengths(sample: TexelSample, repairs: MapRepairs): boolean {
  const nearby = sampleVectors({ ...sample, row: sample.beside }, repairs);
  const steps = sampleVectors(sample, repairs).map((vector, i) =>
    Math.abs(lengthOf(vector) - lengthOf(nearby[i])),
  );
  return quantile(steps, 0.75) > 0.03;
}

/** True if blue is zero, or is constant although x and y imply that z varies. */
function blueIsConstant(vectors: Float64Array[], rebuilt: Float64Array[]): boolean {
  const stored = channel(vectors, 2);
  const wanted = channel(rebuilt, 2);
  const isZero = Math.abs(median(stored)) < 0.05 && spread(stored) < 0.1;
  return isZero || spread(wanted) > 0.03 + 10 * spread(stored);
}

/** Some tools store Z from 0 to 1, since it is never negative. */
function blueIsUnsigned(vectors: Float64Array[]): boolean {
  return lengthError(vectors.map(([x, y, z]) => Float64Array.of(x, y, (z + 1) / 2))) < 0.01;
}

/** @param repairs The fixes of earlier findings, which are applied first. */
export function findPackedBlue(
  map: Bitmap,
  sample: TexelSample,
  repairs: MapRepairs,
): MapFinding | undefined {
  const vectors = sampleVectors(sample, repairs);
  const { threshold } = gradeLengths(map, sample, vectors, repairs);
  if (!threshold || blueIsUnsigned(vectors) || !blueIsOtherData(sample, repairs)) return undefined;
  const message = 'Blue does not follow the slopes: it holds other data, or compression ruined it.';
  const finding = twoChannel(threshold.severity, message);
  return { ...finding, advice: `${finding.advice} Keep the original if you need its blue.` };
}

export const NOT_NORMALS: MapFinding = {
  code: 'not-normalized',
  severity: 'fault',
  message:
    'This does not look like a normal map: its colours are not unit vectors in any encoding.',
  advice: 'Check that it is the right image.',
  evidence: {},
};

/** @param repairs The fixes of earlier findings, which are applied first. */
export function findWrongLengths(
  map: Bitmap,
  sample: TexelSample,
  repairs: MapRepairs,
): MapFinding | undefined {
  const vectors = sampleVectors(sample, repairs);
  const { errors, fractionOver, threshold } = gradeLengths(map, sample, vectors, repairs);
  if (!threshold) return undefined;
  if (biasOf(vectors) > 0.15 && imageContent(sample.row) === 'color') return NOT_NORMALS;
  const { severity } = threshold;
  if (blueIsConstant(vectors, sampleVectors(sample, { ...repairs, rebuildZ: true }))) {
    return twoChannel(severity, 'Blue is the same all over, however steep the slope: it is not Z.');
  }
  const isOff = (_: unknown, i: number) => errors[i] > threshold.error;
  const off = vectors.filter(isOff);
  const lengths = off.map(lengthOf);
  const shortest = quantile(lengths, 0.05);
  const longest = quantile(lengths, 0.95);
  const fraction = fractionOver(threshold.error);
  const unsigned = blueIsUnsigned(off);
  return {
    code: 'not-normalized',
    severity,
    message:
      `${percent(fraction)} of the normals are not of length 1, but about ${shortest.toFixed(2)} to ` +
      `${longest.toFixed(2)}${unsigned ? ', because blue holds Z from 0 to 1' : ''}.`,
    advice: unsigned
      ? 'Rebuild Z.'
      : 'Normalise them. Most shaders do, but filtering, blending and compression come first.',
    evidence: { share: fraction, shortest, longest },
    texels: fraction < 0.5 ? markTexels(map, sample.texels.filter(isOff)) : undefined,
    fix: repairedBy(unsigned ? { rebuildZ: true } : { normalize: true }),
  };
}
