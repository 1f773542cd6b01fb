// Searches for the file that best meets a budget of bytes or of error.
import { clamp } from '../../scene/clamp.js';
import { triangleCount } from '../../scene/scene.js';
import type { Job } from '../job.js';
import { defaultBudget } from '../options.js';
import type { Method, SimplifyOptions } from '../types.js';
import { Contender, type Contest, type Result } from './contender.js';
import { costFor, MISSED } from './goal.js';
import { isRebake, needsRemeshing } from './methods.js';

export interface Search extends Pick<SimplifyOptions, 'maxBytes' | 'maxError'> {
  methods: Method[];
  /** The most triangles, and the side of baked maps if that is settled. */
  ceiling: number;
  size?: number;
  /** Whether to start at the ceiling, where meshes have been made already. */
  startsAtCeiling?: boolean;
}

type Plan = Awaited<ReturnType<Contender['plan']>>;

interface Entry {
  contender: Contender;
  plan: Plan;
}

/** Typical bytes a triangle, to guess the first mesh from. */
const TRIANGLE_BYTES = { meshopt: 7, plain: 28 };
/** The share of a file that its mesh typically takes. */
const MESH_SHARE = { own: 0.55, baked: 0.35 };
/** A mesh is made again if the plan is for more or fewer triangles by this factor. */
const REBUILD_FACTOR = 1.3;
/** A method is dropped once its predicted cost is this many times the best. */
const HOPELESS = 1.1;
/**
 * A compressed triangle holds detail more cheaply than a normal map. On the corpus, a bake never won
 * where the best file without one kept more than this share of the triangles.
 */
const MAX_BAKED_SHARE = 0.08;
/** A second normal map on the model's own textures is tried only if the mesh causes this share of the error. */
const MIN_MESH_ERROR = 0.5;
/** With many materials, JSON can take more than this share of a file. An atlas merges them. */
const MAX_OVERHEAD = 0.25;
/** The most meshes of a method, once it has a file that meets the budget. A bake takes far longer. */
const MAX_TRIES = { own: 5, baked: 3 };
/** A plan that costs this share of the best file is always worth another mesh. */
const OVERSHOT = 0.7;
const MAX_FILES = 8;

const kindOf = ({ baked }: Method) => (baked ? 'baked' : 'own');
const isFar = (a: number, b: number, factor: number) => Math.max(a / b, b / a) > factor;

/** Larger than a file of this size can hold at full quality, so that the search can choose. */
const bakeSize = (bytes: number) =>
  bytes > 1.5e6 ? 2048 : clamp(2 ** Math.round(Math.log2(5 * bytes) / 2), 256, 1024);

function isWorthBaking(method: Method, { contender, plan }: Entry, whole: number): boolean {
  if (contender.method.baked) return !isRebake(method);
  const isPoor =
    plan.cost >= MISSED ||
    contender.candidate.stalled ||
    contender.overhead > MAX_OVERHEAD * plan.bytes;
  if (isRebake(method) && plan.geometryError < MIN_MESH_ERROR * plan.error) return false;
  return isPoor || plan.triangles < MAX_BAKED_SHARE * whole;
}

/** Makes files until no better one is predicted, and returns the best. */
async function polish(contender: Contender, { cost }: Contest): Promise<Result> {
  let best = await contender.finish();
  for (let files = 1, built = contender.candidate.budget; files < MAX_FILES; files++) {
    const plan = await contender.plan(0);
    const isMet = cost(best) < MISSED;
    if (plan.cost > 0.985 * cost(best) && (isMet || files > 2)) break;
    const isOvershot = plan.cost < OVERSHOT * cost(best);
    const mayRebuild =
      !isMet || isOvershot || contender.tries < MAX_TRIES[kindOf(contender.method)];
    // A plan that just meets a limit would miss it half the time.
    const margin = isMet ? 1 : 1 + 0.02 * files * Math.sign(plan.triangles - built);
    const threshold = contender.method.baked && (isMet || files === 1) ? REBUILD_FACTOR : 1.01;
    if (
      mayRebuild &&
      isFar(plan.triangles, built, threshold) &&
      (await contender.build(plan.triangles * margin))
    )
      built = contender.candidate.budget;
    const result = await contender.finish();
    if (result.bytes === best.bytes && isMet) break;
    if (cost(result) < cost(best)) best = result;
  }
  return best;
}

/** The best file, unless nothing is left of the model, and the last mesh of each method that lost. */
export async function searchBytes(job: Job, search: Search) {
  const { ceiling, maxBytes, startsAtCeiling } = search;
  const contest: Contest = { job, cost: costFor(search), ceiling, rounding: {} };
  const whole = triangleCount(job.heavy.instances);
  // The method with no bake is quick, and shows how large the file will be.
  const methods = search.methods.toSorted(
    (a, b) =>
      Number(a.baked) - Number(b.baked) || Number(a.uvs === 'keep') - Number(b.uvs === 'keep'),
  );
  const entries: Entry[] = [];
  const leader = () => entries.toSorted((a, b) => a.plan.cost - b.plan.cost).at(0);

  for (const method of methods) {
    const lead = leader();
    if (method.baked && lead && !isWorthBaking(method, lead, whole)) continue;
    const bytes = Math.min(lead?.plan.bytes ?? Infinity, maxBytes ?? Infinity);
    const affordable =
      (bytes * MESH_SHARE[kindOf(method)]) /
      TRIANGLE_BYTES[job.encoding.meshopt ? 'meshopt' : 'plain'];
    // The whole mesh has no error, which would say nothing of how that grows.
    const guess = Math.min(whole / 2, bytes < Infinity ? affordable : 2 * defaultBudget(whole));
    const contender = new Contender(
      contest,
      method,
      search.size ?? bakeSize(Math.min(bytes, maxBytes ?? 1e6)),
    );
    if (
      !(await contender.build(startsAtCeiling ? ceiling : guess)) &&
      !(await contender.build(ceiling))
    )
      continue;
    if (needsRemeshing(contender.candidate)) methods.push({ ...method, remeshed: true });

    let plan = await contender.plan();
    while (
      contender.tries < MAX_TRIES[kindOf(method)] - 1 &&
      isFar(plan.triangles, contender.candidate.budget, REBUILD_FACTOR) &&
      plan.cost < HOPELESS * (lead?.plan.cost ?? Infinity) &&
      (await contender.build(plan.triangles))
    )
      plan = await contender.plan();
    entries.push({ contender, plan });
  }

  let best: Result | undefined;
  for (const { contender, plan } of entries.sort((a, b) => a.plan.cost - b.plan.cost)) {
    // A close second is finished too, since predictions are a few percent off.
    if (best && plan.cost > 1.03 * entries[0].plan.cost && contest.cost(best) < MISSED) break;
    const result = await polish(contender, contest);
    if (!best || contest.cost(result) < contest.cost(best)) best = result;
  }
  const losers = entries.filter(({ contender }) => contender.method !== best?.candidate.method);
  return best && { ...best, rejected: losers.map(({ contender }) => contender.candidate) };
}
