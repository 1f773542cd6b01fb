// What `tangentry simplify` does, once its flags are parsed.
import { outputPaths, type SimplifyJobOptions } from '../../../jobs/simplify-files.js';
import { simplifyJob } from '../../../jobs/simplify.js';
import { cpuAdapter, withEngine } from '../../browser/engine.js';
import { hasBudget, presetConflict } from '../../../simplify/options.js';
import type { Baker } from '../../../simplify/transfer/bake-atlas.js';
import { bakeInBrowser } from '../bake/in-browser.js';
import { readModel } from '../../io/input.js';
import { checkWritable, isSameFile, writeOutputs } from '../../io/output.js';
import { note, print, printJson, showProgress, warn } from '../../io/report.js';
import { describeRun } from './report.js';

/** Users store the JSON: add to it, and never change a field. */
const REPORT_VERSION = 1;

export interface SimplifyFlags extends SimplifyJobOptions {
  root?: string;
  json?: boolean;
}

export function usageProblem(model: string, flags: SimplifyFlags): string | undefined {
  if (outputPaths(flags).some((path) => isSameFile(path, model)))
    return `the output would replace ${model}, which is the input. Give it another name.`;
  if (
    flags.quality !== undefined &&
    (flags.colorFormat ?? (hasBudget(flags) ? 'lossy' : 'png')) === 'png'
  )
    return '--quality needs --color-format jpeg or webp.';
  return presetConflict(flags)?.concat('.');
}

/** How many texels of the largest map one core bakes in a second, over all the candidates. */
const TEXELS_PER_SECOND = { plain: 0.5e6, withAo: 0.04e6 };

async function simplifyFile(path: string, options: SimplifyFlags) {
  const input = { model: await readModel(path, options), options };
  const host = { onProgress: (done: number) => showProgress('Simplifying', done) };
  const estimate = () =>
    (options.size ?? 1024) ** 2 / TEXELS_PER_SECOND[options.ao ? 'withAo' : 'plain'];
  return withEngine(options.engine, estimate, async (gpu) => {
    // Only the bakes go to the browser.
    const bake: Baker | undefined =
      gpu &&
      ((low, high, settings) =>
        bakeInBrowser(gpu, { low, high, options: { ...settings, engine: 'gpu' } }));
    const result = await simplifyJob(input, host, bake);
    const adapter = gpu ? (await gpu.start()).adapter : cpuAdapter();
    return { ...result, loading: input.model.scene.warnings, adapter };
  });
}

export async function runSimplify(path: string, flags: SimplifyFlags): Promise<void> {
  outputPaths(flags).forEach(checkWritable);
  const { files, report, loading, adapter } = await simplifyFile(path, flags);
  writeOutputs(files);

  const { levels, engine, stages } = report;
  const before = { file: path, ...report.before };
  const warnings = [...loading, ...report.warnings];
  if (flags.json)
    printJson({ version: REPORT_VERSION, before, levels, engine, adapter, stages, warnings });
  else describeRun(before, levels).forEach((line) => print(line));
  new Set(levels.flatMap(({ notes }) => notes)).forEach((line) => note(line));
  new Set([report, ...levels].flatMap((each) => each.warnings)).forEach((line) => warn(line));
  if (levels.some(({ figures }) => (figures?.litDifference ?? 0) > (flags.maxError ?? Infinity)))
    process.exitCode = 1;
}
