import { runBake } from '../bake/bake.js';
import { smoothFacets } from '../bake/mesh/smooth-facets.js';
import { Reference } from '../compare/reference.js';
import type { EncodeGlbOptions } from '../formats/gltf/write/write-glb.js';
import { deviceFor } from '../gpu/engine.js';
import { withResources } from '../gpu/resources.js';
import { InputError } from '../scene/input-error.js';
import type { Scene } from '../scene/scene.js';
import { encodingFor } from './encode/encoding.js';
import { createJob } from './job.js';
import { createLevel, type InputFile } from './level.js';
import { findBodies } from './model/bodies.js';
import { createSurface } from './model/surface.js';
import { checkOptions, defaultBudget, planLevels } from './options.js';
import { Progress } from './progress.js';
import { sizeOf } from './report.js';
import { Stages } from './stages.js';
import type { Baker } from './transfer/bake-atlas.js';
import type { Level, SimplifyOptions, SimplifyResult } from './types.js';

/** The share of the progress that welding takes. */
const WELD_SHARE = 0.05;

/** What a caller that has the model's file knows beyond its scene. */
export interface FileContext extends Pick<EncodeGlbOptions, 'copyright' | 'onWarning'> {
  input?: InputFile;
  /** The extensions that the file requires. */
  required?: string[];
  /** Bakes on a GPU that is in another process. */
  bake?: Baker;
}

/**
 * Makes a light model that looks like a heavy one: it reduces the mesh, unwraps it, and bakes normals
 * and materials. Skins, morph targets and clips are kept. The input is not changed.
 *
 * It holds its thread for seconds at a time on a large model, so a page should call it in a worker.
 *
 * @example
 * const { levels } = await simplify(undefined, heavy, { preset: 'web', maxBytes: 500_000 });
 * await writeFile('light.glb', levels[0].glb);
 */
export function simplify(
  device: GPUDevice | undefined,
  scene: Scene,
  options: SimplifyOptions = {},
): Promise<SimplifyResult> {
  return simplifyFile(device, scene, options, {});
}

export async function simplifyFile(
  device: GPUDevice | undefined,
  scene: Scene,
  options: SimplifyOptions,
  { input, required, bake: bakeElsewhere, ...glb }: FileContext,
): Promise<Required<SimplifyResult>> {
  checkOptions(options);
  const engine = bakeElsewhere || deviceFor(options.engine, device) ? 'gpu' : 'cpu';
  const progress = new Progress(options);
  await progress.reach(0);
  const stages = new Stages();
  const before = sizeOf(scene);
  const plans = planLevels(options, before.triangles);
  const heavy = options.creaseAngle ? smoothFacets(scene, options.creaseAngle).scene : scene;
  const isSearched = options.triangles === undefined && options.ratio === undefined;
  const least = isSearched ? defaultBudget(before.triangles) : plans[plans.length - 1].budget;
  const surface = await stages.time('weld', () =>
    createSurface(findBodies(heavy, Math.min(1, least / before.triangles), options.keepParts)),
  );
  if (surface.indices.length === 0)
    throw new InputError(scene.name, 'has no triangles with any area');

  const levels: Level[] = [];
  await withResources(async (resources) => {
    const reference = resources.add(new Reference(heavy));
    const bakeHere: Baker = async (low, high, settings) => {
      // A bake then finds the heavy model's images in the reference's workspace.
      if (engine === 'cpu') await reference.prepare();
      return runBake(device, low, high, { ...settings, engine }, reference);
    };
    const encoding = encodingFor(options, required);
    const shared = {
      heavy,
      surface,
      options,
      reference,
      encoding,
      stages,
      glb,
      workMeshes: new Map(),
    };
    const share = (1 - WELD_SHARE) / plans.length;
    for (const [i, plan] of plans.entries()) {
      const span = progress.span(WELD_SHARE + share * i, WELD_SHARE + share * (i + 1));
      const job = createJob({ ...shared, bake: bakeElsewhere ?? bakeHere }, span);
      levels.push(await createLevel(job, plan, input));
    }
  });
  progress.onProgress(1);
  return { before, levels, engine, stages: stages.seconds };
}
