// Where the lights were, when no file says: from the photographs' names, or else from their order.
import { mat3d, vec3d } from 'wgpu-matrix';
import { InputError } from '../../scene/input-error.js';
import type { Vector3 } from '../../scene/scene.js';
import { DEFAULT_ELEVATION } from './options.js';
import { dot, mean, quantile } from './statistics.js';

/** The words for each side, clockwise from the top. */
const SIDES = [
  ['above', 'top', 'up', 'upper', 'north', 'n'],
  ['right', 'east', 'e'],
  ['below', 'bottom', 'down', 'lower', 'south', 's'],
  ['left', 'west', 'w'],
];
const CORNER = new RegExp(
  `^(${[...SIDES[0], ...SIDES[2]].join('|')})(${[...SIDES[1], ...SIDES[3]].join('|')})$`,
);

export const baseName = (path: string): string => path.replace(/^.*[/\\]/, '');
export const stemOf = (path: string): string => baseName(path).replace(/\.[^.]*$/, '');

/** The sides that a file's name mentions, as in `leaf_top.jpg`, `TopLeft.png` or `coin-nw.tif`. */
function sidesIn(path: string): number[] {
  const words = stemOf(path).match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];
  return words
    .map((word) => word.toLowerCase())
    .flatMap((word) => CORNER.exec(word)?.slice(1) ?? word)
    .map((word) => SIDES.findIndex((side) => side.includes(word)))
    .filter((side) => side >= 0);
}

/** Each name's direction in degrees clockwise from the top, or undefined if it has none. */
function azimuthsByName(names: string[]): (number | undefined)[] {
  const counts = names
    .map(sidesIn)
    .map((sides) => SIDES.map((_, i) => sides.filter((side) => side === i).length));
  // A word that all the names have, as in left_shoe_top.jpg, is about the subject.
  const common = SIDES.map((_, side) => Math.min(...counts.map((each) => each[side])));
  return counts.map((each) => {
    const [up, right, down, left] = each.map((count, side) => Number(count > common[side]));
    if (up === down && left === right) return undefined;
    return ((Math.atan2(right - left, up - down) * 180) / Math.PI + 360) % 360;
  });
}

export interface AssumedLights {
  directions: Vector3[];
  /** False if they are evenly spaced in the order given. */
  byName: boolean;
}

/** @param elevation The lights' angle above the sample's plane, in degrees. */
export function assumeLights(names: string[], elevation = DEFAULT_ELEVATION): AssumedLights {
  if (!(elevation > 0 && elevation < 90))
    throw new RangeError(`elevation must be between 0 and 90, not ${elevation}`);
  const named = azimuthsByName(names);
  const byName = !named.includes(undefined);
  const radians = (degrees: number) => (degrees * Math.PI) / 180;
  const reach = Math.cos(radians(elevation));
  const rise = Math.sin(radians(elevation));
  const directions = names.map((_, i): Vector3 => {
    const azimuth = radians((byName ? named[i] : undefined) ?? (360 * i) / names.length);
    return [reach * Math.sin(azimuth), reach * Math.cos(azimuth), rise];
  });
  return { directions, byName };
}

/** What to tell someone whose photographs were paired with lights by their order. */
export function orderWarning(names: string[], areAssumed: boolean): string | undefined {
  const named = azimuthsByName(names);
  if (areAssumed && named.filter((azimuth) => azimuth !== undefined).length >= names.length / 2)
    return `${names[named.indexOf(undefined)]} names no side, so all the names were ignored`;
  const isSorted = (compare: (a: string, b: string) => number) =>
    names.every((name, i) => i === 0 || compare(names[i - 1], name) <= 0);
  const [plain, numeric] = [false, true].map((numeric) => new Intl.Collator('en', { numeric }));
  if (isSorted(plain.compare) && !isSorted(numeric.compare))
    return 'the photographs are in alphabetical order, with 10 before 2, and take their lights in that order';
  return undefined;
}

/** For a result whose green seems flipped. Mirrored lights fit the photographs, but give slopes with curl. */
export const MIRRORED_LIGHTS =
  'The lights seem mirrored: the slopes fit a real surface only with one axis flipped. They should go ' +
  'clockwise, or have x to the right and y up.';

/** The sum of the outer products of the directions. */
function lightMatrix(directions: Vector3[]): Float64Array {
  const entry = (i: number) =>
    directions.reduce((sum, light) => sum + light[i % 3] * light[Math.floor(i / 3)], 0);
  return mat3d.create(...Array.from({ length: 9 }, (_, i) => entry(i)));
}

/** Fits a normal times an albedo to a pixel's brightnesses, by plain least squares. */
export function matteFitter(lights: Vector3[]): (values: number[]) => Float64Array {
  const inverse = mat3d.inverse(lightMatrix(lights));
  const axes = [0, 1, 2].map((axis) => lights.map((light) => light[axis]));
  return (values) =>
    vec3d.transformMat3(
      axes.map((axis) => dot(values, axis)),
      inverse,
    );
}

/**
 * A quantile of the pixels' residuals under the best Lambertian fit,
 * relative to their brightness. With three lights it is always 0.
 */
export function matteResidual(pixels: number[][], lights: Vector3[], fraction = 0.5): number {
  const fit = matteFitter(lights);
  const errors = pixels.map((values) => {
    const g = fit(values);
    return mean(values.map((value, i) => Math.abs(value - vec3d.dot(g, lights[i])))) / mean(values);
  });
  return quantile(errors, fraction);
}

/** Lights that are all within about this many degrees of one plane leave a slope unknown. */
const MIN_SPREAD_DEGREES = 1.5;

/** The directions at length 1. Throws an `InputError` at `place` if they cannot give normals. */
export function usableLights(directions: readonly Vector3[], place: string): Vector3[] {
  const lights = directions.map((direction, i) => {
    const length = Math.hypot(...direction);
    if (!(length > 0 && length < Infinity))
      throw new InputError(place, `light ${i + 1} has no direction`);
    return direction.map((value) => value / length) as Vector3;
  });
  // The inverse's trace is within a factor of three of one over the least eigenvalue.
  const inverse = mat3d.inverse(lightMatrix(lights));
  const spread = 1 / Math.abs(inverse[0] + inverse[5] + inverse[10]) / lights.length;
  if (!(spread > Math.sin((MIN_SPREAD_DEGREES * Math.PI) / 180) ** 2)) {
    const problem = 'the lights lie in one plane, so slopes across it cannot be measured';
    throw new InputError(place, `${problem}. Light the sample from at least three sides`);
  }
  if (lights.reduce((sum, light) => sum + light[2], 0) <= 0)
    throw new InputError(place, 'the lights are behind the sample: z must point to the camera');
  return lights;
}
