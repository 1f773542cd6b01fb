// Fits what all the pixels share: the lamps' falloff and the sample's reflectance.
//
// A dome under distant lamps looks much like a plane under near ones. So `falloff: 'auto'` fits the
// photographs both ways, and warns when neither explains them clearly better.
import { vec3d } from 'wgpu-matrix';
import type { Vector3 } from '../../scene/scene.js';
import { positionOf, type SampleArea } from './area.js';
import {
  blocksOf,
  evenOut,
  fitFalloff,
  hasShadow,
  isLikeNearLamps,
  type Falloff,
  type Spot,
} from './falloff.js';
import { matteFitter, matteMisfit } from './lights.js';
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
  /** Undefined if the lamps are left as they are. */
  falloff?: Falloff;
  warning?: string;
}

/** The pixels that the reflectance is fitted to. With many lights, each says more. */
const probeCount = (lights: number) => (lights > 12 ? 256 : 512);

/** Evening that turns the normals by fewer degrees is not worth a risk. */
const NEGLIGIBLE_TURN = 1;
/** Over part of the frame, a greater turn is the shape of an object and no lamp's doing. */
const OBJECT_TURN = 20;
/** A sample with shadows across more of its blocks than this is not flat. */
const ROUNDED = 0.05;
/** A misfit that leaves no falloff to explain. */
const EXACT_MISFIT = 0.006;

/** What the thumbnails say for and against a falloff. */
function weighBlocks(blocks: Spot[], lights: Vector3[], falloff: Falloff) {
  const before = blocks.map(({ values }) => values);
  const after = blocks.map((block) => evenOut(block, falloff));
  // Gloss and fine shadows dim a whole thumbnail, so a gain alone is no evidence of falloff.
  const gained = blocks.map(({ values }) => evenOut({ position: [0, 0], values }, falloff));
  const [kept, gainOnly, evened] = [before, gained, after].map(
    (all) => matteMisfit(all, lights) + 0.003,
  );
  const fit = matteFitter(lights);
  const turns = before.map((values, i) => vec3d.angle(fit(values), fit(after[i])) || 0);
  return {
    degrees: (mean(turns) * 180) / Math.PI,
    /** The matte model's misfit after evening over that before, beyond what rounding explains. */
    misfitRatio: evened / Math.min(kept, gainOnly),
    isRounded: mean(blocks.map((block) => Number(hasShadow(block, lights)))) > ROUNDED,
    fillsFrame: blocks.length > 0.9 * BLOCKS ** 2,
  };
}

function withDoubt(choice: Calibration, degrees: number): Calibration {
  const [taken, other] = choice.falloff
    ? ['a near lamp’s falloff and removed', 'If the sample is really curved, set falloff to keep']
    : ['the sample’s shape and kept', 'If the sample is flat, set falloff to even'];
  const slope = `A broad slope of about ${Math.round(degrees)}°`;
  return {
    ...choice,
    warning: `${slope} was taken to be ${taken}, but it could be either. ${other}.`,
  };
}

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
    const pixels = probes.map((probe) => (falloff ? evenOut(probe, falloff) : probe.values));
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
      warning: 'Too little of the sample shows to even out the lamps.',
    };
  if (mode === 'even' || !falloff) return fitWith(falloff);

  const { degrees, misfitRatio, isRounded, fillsFrame } = weighBlocks(blocks, lights, falloff);
  if (degrees < NEGLIGIBLE_TURN) return fitWith();
  // Evening would ruin an object, and can fit one better by absorbing errors in its lights.
  const isSteep = degrees > OBJECT_TURN;
  if (!fillsFrame && (isRounded || (isSteep && !areAssumed))) {
    const isSure = isRounded && (isSteep || misfitRatio > 0.8);
    return isSure ? fitWith() : withDoubt(await fitWith(), degrees);
  }
  // Any three photographs fit exactly, either way.
  if (lights.length === 3)
    return withDoubt(await fitWith(areAssumed ? falloff : undefined), degrees);

  const [kept, evened] = await Promise.all([fitWith(), fitWith(falloff)]);
  const pixelRatio = (evened.misfit + 0.002) / (kept.misfit + 0.002);
  if (pixelRatio > 2.5) return kept;
  const isExact = kept.misfit < EXACT_MISFIT;
  if (!isExact && (misfitRatio < 0.5 || pixelRatio < 0.5)) return evened;
  // Lights that were measured were probably aimed well too, so only their nearness can explain a slope.
  const isLikely = areAssumed ? misfitRatio < 1.25 : !isRounded && isLikeNearLamps(falloff, lights);
  return withDoubt(isLikely && !isExact ? evened : kept, degrees);
}
