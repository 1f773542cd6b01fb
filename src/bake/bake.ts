import { deviceFor } from '../gpu/engine.js';
import { withResources } from '../gpu/resources.js';
import { hasWebAssembly } from '../mesh/tracer/module.js';
import { triangleCount, type Scene } from '../scene/scene.js';
import { withNormalMapTangents } from '../trace/tangents.js';
import { MAX_TRACED_TRIANGLES } from '../trace/traced-scene.js';
import { planBake } from './cage/plan.js';
import { nowhereNear } from './cage/preflight.js';
import { createCpuEngine, type SharedWorkspace } from './cpu/engine.js';
import { withUnpackedUvs } from './mesh/packed-uvs.js';
import { withUsableTangents } from './mesh/usable-tangents.js';
import { bakeSettings, straightensRays, type BakeSettings } from './options.js';
import { withBakedMaps } from './outputs/baked-scene.js';
import { heightScale } from './outputs/height-scale.js';
import { MapBuilder, type RayCounts } from './outputs/map-builder.js';
import { mapRanges } from './outputs/map-ranges.js';
import { createReport } from './outputs/report.js';
import { castTiles } from './trace/cast-tiles.js';
import type { Tracer } from './trace/engine.js';
import { featuresOf } from './trace/features.js';
import { lowMesh } from './trace/low-mesh.js';
import { defaultSamples } from './trace/sample-count.js';
import { settingsUniform } from './trace/settings-uniform.js';
import { findTargets, type BakeTarget } from './trace/targets.js';
import type { BakeOptions, BakeResult } from './types.js';

/** The progress reported once the BVH is built, and once the last ray has been read back. */
const PROGRESS_BVH_BUILT = 0.15;
const PROGRESS_RAYS_CAST = 0.95;

/**
 * Bakes the normals of `high` into maps for `low`, one for each of its materials, along with any
 * other `maps`. With no `high`, the model is baked from itself, as for its AO.
 *
 * It needs no device: see `engine`. It rejects with an `InputError` if the low mesh has no UVs, or the
 * meshes are far apart. A large bake keeps its thread busy, so a page should call it in a worker.
 *
 * @example
 * const { maps, report } = await bake(device, low, high, { size: 2048, maps: ['ao'] });
 * for (const warning of report.warnings) console.warn(warning);
 * const png = encodePng(maps[0].normal);
 */
export function bake(
  device: GPUDevice | undefined,
  low: Scene,
  high: Scene | undefined,
  options: BakeOptions = {},
): Promise<BakeResult> {
  return runBake(device, low, high, options);
}

/** `bake`, with what only `simplify` asks of it. */
export async function runBake(
  device: GPUDevice | undefined,
  low: Scene,
  high: Scene | undefined,
  options: BakeOptions & { spread?: boolean },
  shared?: SharedWorkspace,
): Promise<BakeResult> {
  const settings = bakeSettings(options);
  checkpoint(settings, 0);
  const features = featuresOf(high ?? low, settings);
  const cpuCanDoIt =
    hasWebAssembly() && triangleCount((high ?? low).instances) <= MAX_TRACED_TRIANGLES;
  const gpu = deviceFor(settings.engine, device, cpuCanDoIt);
  const engine = gpu
    ? await (await import('./gpu/engine.js')).createGpuEngine(gpu, features, settings)
    : createCpuEngine(shared);
  const plan = planBake(withUnpackedUvs(low), high, settings);
  const generator = await engine.tangents;
  const meshes = {
    low: await withUsableTangents(generator, plan.low, settings.overwriteTangents, plan.warnings),
    high: features.normalMaps ? await withNormalMapTangents(generator, plan.high) : plan.high,
  };
  const targets = findTargets(meshes.low.instances, plan, settings);
  settings.samples = options.samples ?? defaultSamples(plan, settings, targets.length);

  const ranges = mapRanges(plan, settings);
  const job = { ...meshes, plan, settings, features, targets, ranges };
  const { builders, counts } = await withResources(async (resources) => {
    const tracer = await engine.createTracer({
      plan,
      settings,
      features,
      uniform: settingsUniform(settings, plan, ranges),
      low: lowMesh(plan, meshes.low.instances, features.isLocal || straightensRays(settings)),
      instances: meshes.high.instances,
      emissiveStrength: ranges.emissiveStrength ?? 1,
      resources,
      checkpoint: (done) => checkpoint(settings, PROGRESS_BVH_BUILT * done),
    });
    return castRays(tracer, targets, settings);
  });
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
    engine: gpu ? ('gpu' as const) : ('cpu' as const),
  };
  settings.onProgress?.(1);
  return { maps, scene, report };
}

/** Reports progress, and throws if the bake has been aborted. */
function checkpoint({ signal, onProgress }: BakeSettings, fraction: number): void {
  onProgress?.(fraction);
  signal?.throwIfAborted();
}

async function castRays(tracer: Tracer, targets: BakeTarget[], settings: BakeSettings) {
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
