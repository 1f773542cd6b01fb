import { smoothFacets } from '../bake/mesh/smooth-facets.js';
import { Reference } from '../compare/reference.js';
import { withResources } from '../gpu/resources.js';
import type { Figures } from '../compare/figures.js';
import { counted } from '../scene/format-number.js';
import { InputError } from '../scene/input-error.js';
import type { Scene } from '../scene/scene.js';
import { createCandidate, type Candidate, type Job } from './candidate.js';
import { isBetter, methodsToTry, needsRemeshing } from './choose.js';
import { findBodies } from './model/bodies.js';
import { createSurface } from './model/surface.js';
import { checkOptions, planLevels } from './options.js';
import { Progress } from './progress.js';
import { describe, sizeOf } from './report.js';
import type { Level, SimplifyOptions, SimplifyResult } from './types.js';

/** The shares of the progress that welding takes, and that measuring takes of each candidate's. */
const SHARES = { surface: 0.05, compare: 0.2 };

async function createLevel(job: Job, reference: Reference, progress: Progress): Promise<Level> {
  const methods = methodsToTry(job);
  const measured: { candidate: Candidate; figures?: Figures }[] = [];
  let start = 0;
  for (const [i, method] of methods.entries()) {
    const end = start + (1 - start) / (methods.length - i);
    const own = progress.span(start, end);
    start = end;
    const candidate = await createCandidate(job, method, own.span(0, 1 - SHARES.compare));
    if (needsRemeshing(candidate)) methods.push({ ...method, remeshed: true });
    if (candidate.pieces.length === 0) continue;
    const measures = methods.length > 1 || job.options.compare !== false;
    measured.push({
      candidate,
      figures: measures
        ? await reference.measure(candidate.scene, {
            size: job.options.compareSize ?? 256,
            lit: 'full',
          })
        : undefined,
    });
    await own.reach(1);
  }
  if (measured.length === 0)
    throw new InputError(
      job.heavy.name,
      `nothing of it is left at ${counted(job.budget, 'triangle')}; allow more`,
    );

  const best = measured.reduce((a, b) =>
    a.figures && b.figures && isBetter(b.figures, a.figures) ? b : a,
  );
  const { scene, method, charts } = best.candidate;
  const rejected = measured.flatMap(({ candidate, figures }) =>
    figures && candidate !== best.candidate ? { ...candidate.method, figures } : [],
  );
  const report = {
    budget: job.budget,
    ...sizeOf(scene),
    ...method,
    ...(charts && { size: job.size, charts }),
    figures: best.figures,
    rejected,
    ...describe(job, best.candidate, best.figures),
  };
  return { scene, report };
}

/**
 * Makes a light model that looks like a heavy one: it reduces the mesh, unwraps it, and bakes normals
 * and materials. Skins, morph targets and clips are kept. The input is not changed.
 *
 * It holds its thread for seconds at a time on a large model, so a page should call it in a worker.
 *
 * @example
 * const { levels } = await simplify(device, heavy, { triangles: 5000 });
 * const glb = await encodeGlb(levels[0].scene, { hierarchy: true });
 */
export async function simplify(
  device: GPUDevice | undefined,
  scene: Scene,
  options: SimplifyOptions = {},
): Promise<SimplifyResult> {
  checkOptions(options);
  const progress = new Progress(options);
  await progress.reach(0);
  const before = sizeOf(scene);
  const plans = planLevels(options, before.triangles);
  const heavy = options.creaseAngle ? smoothFacets(scene, options.creaseAngle).scene : scene;
  const ratio = Math.min(...plans.map(({ budget }) => budget)) / before.triangles;
  const surface = createSurface(findBodies(heavy, Math.min(1, ratio), options.keepParts));
  if (surface.indices.length === 0)
    throw new InputError(scene.name, 'has no triangles with any area');

  const levels: Level[] = [];
  await withResources(async (resources) => {
    const reference = resources.add(new Reference(heavy));
    const share = (1 - SHARES.surface) / plans.length;
    for (const [i, plan] of plans.entries()) {
      const span = progress.span(SHARES.surface + share * i, SHARES.surface + share * (i + 1));
      levels.push(await createLevel({ ...plan, device, heavy, surface, options }, reference, span));
    }
  });
  progress.onProgress(1);
  return { before, levels };
}
