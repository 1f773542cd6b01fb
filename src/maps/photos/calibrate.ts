// Fits what all the pixels share: the lamps' falloff and the sample's reflectance.
//
// A dome under distant lamps looks much like a plane under near ones. So `falloff: 'auto'` fits the
// photographs both ways, and warns when neither explains them clearly better.
import { vec3d } from 'wgpu-matrix';
import type { Vector3 } from '../../scene/scene.js';
import { positionOf, type SampleArea } from './area.js';
import {
  blocksOf,
  correctFalloff,
  fitFalloff,
  hasShadow,
  isLikeNearLamps,
  type Falloff,
  type LitPoint,
} from './falloff.js';
import { matteFitter, matteResidual } from './lights.js';
import type { FalloffMode } from './options.js';
import { fitReflectance, type ReflectanceFit } from './reflectance.js';
import type { TileSolver } from './solver.js';
import { foreground, mean } from './statistics.js';
import { BLOCKS, type PhotoSummary } from './summary.js';

export interface PhotoSet {
  area: SampleArea;
  summaries: PhotoSummary[];
  lights: Vector3[];
  /** Whether the lights came from the photographs' names or order. */
  areAssumed: boolean;
}

export interface Calibration extends ReflectanceFit {
  /** Undefined if no correction is applied. */
  falloff?: Falloff;
  warning?: string;
}

/** How many pixels the reflectance is fitted to. With many lights, fewer are needed. */
const probeCount = (lights: number) => (lights > 12 ? 256 : 512);

/** A correction that rotates the normals by less is skipped. */
const NEGLIGIBLE_DEGREES = 1;
/** On a subject that does not fill the frame, a greater rotation is its shape and not falloff. */
const OBJECT_DEGREES = 20;
/** A sample is rounded if more than this fraction of its thumbnail is in shadow. */
const ROUNDED = 0.05;
/** Below this loss, distant lamps explain the photographs to within rounding and noise. */
const EXACT_LOSS = 0.006;
/**
 * The loss below which a rounded object's lamps were distant. Lamps that bent a ball by 6° left at
 * least 0.09 with eight lights, and 0.008 with four. Three lights always fit.
 */
const distantLoss = (lights: number) => (lights >= 8 ? 0.03 : lights > 3 ? EXACT_LOSS : 0);

/** Measures on the thumbnails what the correction would do, and whether the sample looks flat. */
function falloffEvidence(blocks: LitPoint[], lights: Vector3[], falloff: Falloff) {
  const before = blocks.map(({ values }) => values);
  const after = blocks.map((block) => correctFalloff(block, falloff));
  // Gloss and fine shadows dim a whole thumbnail, so a gain alone is no evidence of falloff.
  const gained = blocks.map(({ values }) => correctFalloff({ position: [0, 0], values }, falloff));
  const [kept, gainOnly, evened] = [before, gained, after].map(
    (all) => matteResidual(all, lights) + 0.003,
  );
  const fit = matteFitter(lights);
  const turns = before.map((values, i) => vec3d.angle(fit(values), fit(after[i])) || 0);
  return {
    degrees: (mean(turns) * 180) / Math.PI,
    /** The Lambertian residual with the correction, over that without it. */
    residualRatio: evened / Math.min(kept, gainOnly),
    isRounded: mean(blocks.map((block) => Number(hasShadow(block, lights)))) > ROUNDED,
    fillsFrame: blocks.length > 0.9 * BLOCKS ** 2,
  };
}

function withAmbiguity(choice: Calibration, degrees: number): Calibration {
  const [taken, other] = choice.falloff
    ? ['a near lamp’s falloff and removed', 'If the sample is really curved, set falloff to keep']
    : ['the sample’s shape and kept', 'If the sample is flat, set falloff to even'];
  const slope = `An overall slope of about ${Math.round(degrees)}°`;
  return {
    ...choice,
    warning: `${slope} was taken to be ${taken}, but it could be either. ${other}.`,
  };
}

const flattenedWarning = (degrees: number) =>
  `The sample looks like a rounded object, and correcting the falloff bends its normals by about ` +
  `${Math.round(degrees)}°. Unless it is flat overall, set falloff to keep.`;

const UNCORRECTED =
  'The sample is a rounded object, so the lamps’ falloff cannot be corrected. Near lamps bend its ' +
  'normals, by 10° to 14° from three diameters away. If they were far away, set falloff to keep.';

export async function calibrate(
  solve: TileSolver,
  { area, summaries, lights, areAssumed }: PhotoSet,
  mode: FalloffMode,
): Promise<Calibration> {
  const probes = foreground(
    area.probes.map((pixel, i) => ({
      position: positionOf(pixel, area),
      values: summaries.map((summary) => summary.probes[i]),
    })),
  ).slice(0, probeCount(lights.length));
  const fitWith = async (falloff?: Falloff): Promise<Calibration> => {
    const pixels = probes.map((probe) => (falloff ? correctFalloff(probe, falloff) : probe.values));
    return { ...(await fitReflectance(solve, pixels, lights)), falloff };
  };

  if (probes.length === 0)
    return { ...(await fitWith()), warning: 'The photographs are black nearly everywhere.' };
  if (mode === 'keep') return fitWith();
  const blocks = blocksOf(summaries.map(({ thumbnail }) => thumbnail));
  const falloff = fitFalloff(blocks, lights);
  if (mode === 'even' && !falloff)
    return {
      ...(await fitWith()),
      warning: 'Too little of the sample shows to correct the lamps’ falloff.',
    };
  if (!falloff) return fitWith();

  const { degrees, residualRatio, isRounded, fillsFrame } = falloffEvidence(
    blocks,
    lights,
    falloff,
  );
  const isSteep = degrees > OBJECT_DEGREES;
  if (mode === 'even') {
    const isObject = !fillsFrame && (isRounded || isSteep);
    return {
      ...(await fitWith(falloff)),
      warning: isObject ? flattenedWarning(degrees) : undefined,
    };
  }
  if (degrees < NEGLIGIBLE_DEGREES) return fitWith();
  // The correction would flatten a rounded object, even where it lowers the residual by absorbing
  // errors in the lights.
  if (!fillsFrame && (isRounded || (isSteep && !areAssumed))) {
    const isSure = isRounded && (isSteep || residualRatio > 0.8);
    const kept = await fitWith();
    if (!isSure) return withAmbiguity(kept, degrees);
    const areDistant = kept.loss < distantLoss(lights.length);
    return areDistant ? kept : { ...kept, warning: UNCORRECTED };
  }
  // Any three photographs fit exactly, either way.
  if (lights.length === 3)
    return withAmbiguity(await fitWith(areAssumed ? falloff : undefined), degrees);

  const [kept, evened] = await Promise.all([fitWith(), fitWith(falloff)]);
  const pixelRatio = (evened.loss + 0.002) / (kept.loss + 0.002);
  if (pixelRatio > 2.5) return kept;
  const isExact = kept.loss < EXACT_LOSS;
  if (!isExact && (residualRatio < 0.5 || pixelRatio < 0.5)) return evened;
  // Measured lights are probably of equal strength too, so only inverse-square falloff is plausible.
  const isLikely = areAssumed
    ? residualRatio < 1.25
    : !isRounded && isLikeNearLamps(falloff, lights);
  return withAmbiguity(isLikely && !isExact ? evened : kept, degrees);
}
