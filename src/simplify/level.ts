// Makes one level of detail: chooses its file, and reports on it.
import { counted, formatBytes } from '../scene/format-number.js';
import { InputError } from '../scene/input-error.js';
import { triangleCount } from '../scene/scene.js';
import { searchBytes } from './choose/by-bytes.js';
import { chooseByLooks } from './choose/by-looks.js';
import { methodsToTry } from './choose/methods.js';
import type { Job } from './job.js';
import { hasBudget, type LevelPlan } from './options.js';
import { describe, describeMaps, sizeOf } from './report.js';
import type { Level, LevelReport } from './types.js';

/** The model's own file, which a result with no budget must not outgrow. */
export interface InputFile {
  bytes: number;
  /** Present if it is one GLB, which can then stand as the result. */
  glb?: Uint8Array;
}

/** To fit the input's size, the lit difference may grow by this many levels. Past that, a warning serves better. */
const MAX_SACRIFICE = 8;

/** Whether the input is itself all that was asked for. */
function isEnough({ heavy, options }: Job, { budget }: LevelPlan): boolean {
  const { ao, uvs, colorFormat, meshopt, creaseAngle, preset = 'web' } = options;
  const asksForChange =
    ao || uvs === 'atlas' || colorFormat || meshopt || creaseAngle || preset !== 'web';
  return !asksForChange && triangleCount(heavy.instances) <= budget;
}

async function chooseFile(job: Job, plan: LevelPlan, input?: InputFile) {
  const { options, heavy } = job;
  const methods = methodsToTry(job);
  const ceiling = Math.min(plan.budget, triangleCount(heavy.instances));
  const copy = input?.glb &&
    isEnough(job, plan) && { scene: heavy, glb: input.glb, bytes: input.bytes, isCopy: true };
  if (hasBudget(options)) {
    const { maxBytes, maxError } = options;
    const size = options.size && plan.size;
    const found = await searchBytes(job, { methods, ceiling, size, maxError, maxBytes });
    const result = found && copy && copy.bytes <= found.bytes ? { ...found, ...copy } : found;
    if (result && result.bytes > (maxBytes ?? Infinity))
      throw new InputError(
        heavy.name,
        `it does not fit in ${formatBytes(maxBytes ?? 0)}: the smallest file found has ${formatBytes(result.bytes)}`,
      );
    return result;
  }

  const plain = await chooseByLooks(job, methods, { ...plan, budget: ceiling });
  if (!plain || !input || plain.glb.length <= input.bytes) return plain;
  if (copy) return { ...plain, ...copy };
  const fitted = await searchBytes(job, {
    methods: [plain.candidate.method],
    ceiling,
    size: plan.size,
    maxBytes: input.bytes,
    startsAtCeiling: true,
  });
  if (!fitted || fitted.bytes > input.bytes) return plain;
  const sacrifice = Math.sqrt(fitted.error) - Math.sqrt(await job.errorOf(plain.scene));
  return sacrifice > MAX_SACRIFICE
    ? plain
    : { ...fitted, rejected: plain.rejected, isFitted: true };
}

export async function createLevel(job: Job, plan: LevelPlan, input?: InputFile): Promise<Level> {
  const { heavy, options } = job;
  const chosen = await chooseFile(job, plan, input);
  if (!chosen)
    throw new InputError(
      heavy.name,
      `nothing of it is left at ${counted(plan.budget, 'triangle')}; allow more`,
    );
  const { candidate, scene, glb } = chosen;
  const isMeasured = options.compare !== false || options.maxError !== undefined;
  const hadChoice = chosen.rejected.length > 0;
  const figures =
    isMeasured || hadChoice ? await job.figuresOf(scene, isMeasured ? 'full' : 'quick') : undefined;
  const rejected: LevelReport['rejected'] = [];
  for (const { method, scene: other } of chosen.rejected)
    rejected.push({ ...method, figures: await job.figuresOf(other, 'quick') });

  const { method, charts, size } = candidate;
  const report: LevelReport = {
    budget: plan.budget,
    ...sizeOf(scene),
    maps: describeMaps(scene),
    figures,
    rejected,
    uvs: 'keep',
    baked: false,
    remeshed: false,
    warnings: [],
    notes: [],
  };
  if ('isCopy' in chosen) {
    report.notes.push(
      `${heavy.name}: it is within the budget already, and smaller than any new file, so it was copied`,
    );
  } else {
    Object.assign(
      report,
      method,
      charts && { size, charts },
      describe(
        job,
        hasBudget(options) || 'isFitted' in chosen
          ? candidate
          : { ...candidate, budget: plan.budget },
        figures,
      ),
    );
    if ('isFitted' in chosen)
      report.notes.push(
        `${heavy.name}: its maps or its mesh were made smaller, so that the file is no larger than the input`,
      );
  }
  return { scene, glb, report };
}
