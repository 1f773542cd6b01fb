import { awaitLater } from '../gpu/errors.js';
import { withResources } from '../gpu/resources.js';
import { createMapUploader } from '../gpu/textures/textures.js';
import type { Scene } from '../scene/scene.js';
import { createTangentGenerator } from '../tangents/generator.js';
import { planBake, type BakePlan } from './cage/plan.js';
import { nowhereNear } from './cage/preflight.js';
import { uploadHighMesh } from './gpu/high-mesh.js';
import { withUnpackedUvs } from './mesh/packed-uvs.js';
import { withNormalMapTangents, withUsableTangents } from './mesh/usable-tangents.js';
import { bakeSettings, type BakeSettings } from './options.js';
import { withBakedMaps } from './outputs/baked-scene.js';
import { heightScale } from './outputs/height-scale.js';
import { MapBuilder, type RayCounts } from './outputs/map-builder.js';
import { mapRanges, type MapRanges } from './outputs/map-ranges.js';
import { createReport } from './outputs/report.js';
import { BakeGpu } from './gpu/bake-gpu.js';
import { castTiles } from './trace/cast-tiles.js';
import { featuresOf, type Features } from './trace/features.js';
import { createBakeKernels, type BakeKernels } from './gpu/kernels.js';
import { lowMesh } from './trace/low-mesh.js';
import { defaultSamples } from './trace/sample-count.js';
import { settingsUniform } from './trace/settings-uniform.js';
import { findTargets, type BakeTarget } from './trace/targets.js';
import { Tracer } from './gpu/tracer.js';
import type { BakeOptions, BakeResult } from './types.js';

/** The progress reported once the BVH is built, and once the last ray has been read back. */
const PROGRESS_BVH_BUILT = 0.15;
const PROGRESS_RAYS_CAST = 0.95;

/**
 * Bakes the normals of `high` into maps for `low`, one for each of its materials, along with any
 * other `maps`. With no `high`, the model is baked from itself, as for its AO.
 *
 * It rejects with an `InputError` if the low mesh has no UVs, or the meshes are far apart. The
 * set-up of a large bake blocks its thread, so a page should call it in a worker.
 *
 * @example
 * const { maps, report } = await bake(device, low, high, { size: 2048, maps: ['ao'] });
 * for (const warning of report.warnings) console.warn(warning);
 * const png = encodePng(maps[0].normal);
 */
export async function bake(
  device: GPUDevice,
  low: Scene,
  high: Scene | undefined,
  options: BakeOptions = {},
): Promise<BakeResult> {
  const settings = bakeSettings(options);
  checkpoint(settings, 0);
  // Pipelines compile while the CPU plans the bake. Waiting on the queue flushes the browser's
  // command buffer, so that compilation starts now.
  const features = featuresOf(high ?? low, settings);
  const compiling = awaitLater(
    Promise.all([createTangentGenerator(device), createBakeKernels(device, features, settings)]),
  );
  await device.queue.onSubmittedWorkDone();
  const plan = planBake(withUnpackedUvs(low), high, settings);
  const [generator, kernels] = await compiling;
  const meshes = {
    low: await withUsableTangents(generator, plan.low, settings.overwriteTangents, plan.warnings),
    high: features.normalMaps ? await withNormalMapTangents(generator, plan.high) : plan.high,
  };
  const targets = findTargets(meshes.low.instances, plan, settings);
  settings.samples = options.samples ?? defaultSamples(plan, settings, targets.length);

  const ranges = mapRanges(plan, settings);
  const job = { ...meshes, plan, settings, features, kernels, targets, ranges };
  const { builders, counts } = await withResources((resources) =>
    castRays(new BakeGpu(device, resources), job),
  );
  if (counts.hits === 0 && !plan.fit) throw nowhereNear(plan.low, plan.high);
  checkpoint(settings, PROGRESS_RAYS_CAST);

  const heights = settings.maps.includes('height')
    ? heightScale(targets, builders, plan.space, settings)
    : undefined;
  const maps = builders.map((builder, i) => builder.result(heights?.ranges[i], plan.space));
  const scene = withBakedMaps(meshes.low, targets, maps, job);
  const report = {
    ...createReport(plan, settings, targets, counts),
    ...ranges,
    depth: heights?.depth,
  };
  settings.onProgress?.(1);
  return { maps, scene, report };
}

/** Reports progress, and throws if the bake has been aborted. */
function checkpoint({ signal, onProgress }: BakeSettings, fraction: number): void {
  onProgress?.(fraction);
  signal?.throwIfAborted();
}

interface BakeJob {
  /** The plan's meshes, with tangents. */
  low: Scene;
  high: Scene;
  plan: BakePlan;
  settings: BakeSettings;
  features: Features;
  kernels: BakeKernels;
  targets: BakeTarget[];
  ranges: MapRanges;
}

async function castRays(gpu: BakeGpu, job: BakeJob) {
  const { plan, settings, features, kernels, targets, ranges } = job;
  const high = await uploadHighMesh(gpu, {
    plan,
    instances: job.high.instances,
    features,
    emissiveStrength: ranges.emissiveStrength ?? 1,
    checkpoint: (done) => checkpoint(settings, PROGRESS_BVH_BUILT * done),
  });
  const low = lowMesh(plan, job.low.instances, features.isLocal || !!kernels.skew);
  const skewMask =
    settings.skewMask &&
    (await createMapUploader(gpu.device)(settings.skewMask, 'data', gpu.resources));
  const uniform = settingsUniform(settings, plan, ranges);
  const tracer = await gpu.checked(
    () => new Tracer(gpu, { kernels, settings, uniform, low, high, skewMask }),
  );

  const counts: RayCounts = { rays: 0, misses: 0, overlapping: 0, hits: 0 };
  const builders: MapBuilder[] = [];
  const share = (PROGRESS_RAYS_CAST - PROGRESS_BVH_BUILT) / targets.length;
  for (const [i, target] of targets.entries()) {
    const onStep = (done: number) => checkpoint(settings, PROGRESS_BVH_BUILT + share * (i + done));
    builders.push(new MapBuilder(target, settings, counts));
    await castTiles({ tracer, settings, counts, checkpoint: onStep }, target, builders[i]);
  }
  return { builders, counts };
}
