// Fits the specular lobe and the ambient term that all pixels share, by a pattern search. Each
// candidate is scored by the loss that it leaves when a few hundred pixels are solved with it.
import type { Vector3 } from '../../scene/scene.js';
import { codeOf } from './brightness.js';
import { matteResidual } from './lights.js';
import {
  LOSS,
  RESULT_STRIDE,
  type PhotoTile,
  type Reflectance,
  type TileSolver,
} from './solver.js';
import { mean, quantile } from './statistics.js';

export interface ReflectanceFit {
  reflectance: Reflectance;
  /** The mean robust loss: 0 if every observation fits, and 1 if all are outliers. */
  loss: number;
}

/** Enough for a pixel with under three good observations to have a solution. */
const LEAST_WEIGHT = 1e-4;
const MATTE: Reflectance = {
  gloss: 0,
  roughness: 1,
  shortTail: false,
  ambient: 0,
  albedo: 1,
  minWeight: LEAST_WEIGHT,
};

const AMBIENTS = [0, 0.01, 0.02, 0.04, 0.07, 0.1, 0.14, 0.2];
const ROUGHNESSES = [0.06, 0.15, 0.3];
const MAX_ROUGHNESS = 0.6;
/** A highlight's peak times its roughness squared, over the brightness: plastic, and nearly metal. */
const ENERGIES = [0.04, 0.25];
/** The search's step, as a factor, in each round. */
const STEPS = [1.4, 1.4, 1.2, 1.1];

/** A model with more parameters is accepted only if it cuts the loss to under these fractions. */
const AMBIENT_EVIDENCE = 0.95;
/** Stricter with few lights, where gloss can also absorb errors in their directions. */
const glossEvidence = (lights: number) => Math.min(0.96, 1 - 1.6 / lights);
/** A loss that 8-bit rounding could explain. */
const NEGLIGIBLE = 0.001;

/** Pixels as a tile of their own. Each is its brightness under every light, negated if clipped. */
function tileOf(pixels: number[][], lights: Vector3[]): Omit<PhotoTile, 'reflectance'> {
  const planes = lights.map((_, i) => pixels.map((values) => values[i]));
  const scales = planes.map((plane) => Math.max(1e-30, ...plane.map(Math.abs)));
  return {
    imageWidth: 1,
    firstPixel: 0,
    pixelCount: pixels.length,
    bounds: [0, 0, 1, 1],
    lights: lights.map((direction, i) => ({ direction, scale: scales[i], falloff: [] })),
    codes: Uint16Array.from(
      planes.flatMap((plane, i) => plane.map((value) => codeOf(value / scales[i]))),
    ),
  };
}

function neighbours(from: Reflectance, step: number): Reflectance[] {
  const moves = [step, 1 / step].flatMap((factor) => [
    { gloss: from.gloss * factor },
    { roughness: from.roughness * factor, gloss: from.gloss / factor ** 2 },
    { ambient: (from.ambient || 0.01) * factor },
  ]);
  return moves
    .map((move) => ({ ...from, ...move }))
    .filter(({ roughness }) => roughness <= MAX_ROUGHNESS);
}

const least = (fits: ReflectanceFit[]) =>
  fits.reduce((best, fit) => (fit.loss < best.loss ? fit : best));

/** The Lambertian residual at which a small set is too inconsistent for outlier rejection. */
const ROUGH_RESIDUAL = 0.03;
/** From this many lights on, there are enough observations to identify an outlier. */
const MANY_LIGHTS = 6;

/**
 * The weight that a rejected observation keeps. With few photographs of a rough, shifted or unevenly lit
 * sample, every pixel has an outlier, and dropping it would only magnify the noise of the others.
 */
function rejectedWeight(pixels: number[][], lights: Vector3[]): number {
  if (lights.length >= MANY_LIGHTS) return LEAST_WEIGHT;
  const lit = pixels.filter((values) => Math.min(...values) > 0.1 * mean(values));
  const inconsistency = Math.min(1, matteResidual(lit, lights, 0.2) / ROUGH_RESIDUAL);
  return Math.max(LEAST_WEIGHT, inconsistency ** 4);
}

/** The candidate's loss, and the typical albedo that it leads to. */
function scored(candidate: Reflectance, solved: Float32Array): ReflectanceFit {
  const results = Array.from({ length: solved.length / RESULT_STRIDE }, (_, pixel) =>
    solved.subarray(pixel * RESULT_STRIDE),
  );
  const albedos = results.map(([x, y, z]) => Math.hypot(x, y, z));
  return {
    reflectance: { ...candidate, albedo: quantile(albedos, 0.5) },
    loss: mean(results.map((result) => result[LOSS])),
  };
}

const simplest = (simple: ReflectanceFit, rich: ReflectanceFit, evidence: number) =>
  rich.loss < evidence * simple.loss - NEGLIGIBLE ? rich : simple;

/** @param pixels Each one's brightness under every light, negated if clipped. */
export async function fitReflectance(
  solve: TileSolver,
  pixels: number[][],
  lights: Vector3[],
): Promise<ReflectanceFit> {
  // Any reflectance fits three lights exactly.
  if (pixels.length === 0 || lights.length === 3) return { reflectance: MATTE, loss: 0 };
  const tile = tileOf(pixels, lights);
  const score = async (candidates: Reflectance[]) => {
    const results = await solve(candidates.map((reflectance) => ({ ...tile, reflectance })));
    return results.map((solved, i) => scored(candidates[i], solved));
  };

  const [dark, ...filled] = await score(AMBIENTS.map((ambient) => ({ ...MATTE, ambient })));
  const matte = simplest(dark, least(filled), AMBIENT_EVIDENCE);
  if (matte.loss < 2 * NEGLIGIBLE) return matte;

  const levels = pixels.map((values) => mean(values.map(Math.abs)));
  const brightness = quantile(levels, 0.5);
  const search = async (shortTail: boolean) => {
    const starts = ROUGHNESSES.flatMap((roughness) =>
      ENERGIES.map((energy) => {
        const gloss = (brightness * energy) / roughness ** 2;
        return { ...matte.reflectance, roughness, shortTail, gloss };
      }),
    );
    let best = least(await score(starts));
    for (const step of STEPS)
      best = least([best, ...(await score(neighbours(best.reflectance, step)))]);
    return best;
  };
  const glossy = least(await Promise.all([false, true].map(search)));
  if (simplest(matte, glossy, glossEvidence(lights.length)) === glossy) return glossy;
  const minWeight = rejectedWeight(pixels, lights);
  return { ...matte, reflectance: { ...matte.reflectance, minWeight } };
}
