// What `tangentry simplify` does, once its flags are parsed.
import { outputPaths, type SimplifyJobOptions } from '../../../jobs/simplify-files.js';
import { withGpu, type GpuSession } from '../../browser/gpu-session.js';
import { readModel } from '../../io/input.js';
import { checkWritable, isSameFile, writeOutputs } from '../../io/output.js';
import { note, print, printJson, showProgress, warn } from '../../io/report.js';
import type simplifyInPage from './job.js';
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
  if (flags.quality !== undefined && flags.colorFormat === 'png')
    return '--quality needs --color-format jpeg or webp.';
  return undefined;
}

async function simplifyFile(gpu: GpuSession, path: string, options: SimplifyFlags) {
  gpu.warmUp();
  const model = await readModel(path, options);
  const result = await gpu.run<typeof simplifyInPage>('simplify', { model, options }, (done) =>
    showProgress('Simplifying', done),
  );
  return { ...result, loading: model.scene.warnings, adapter: (await gpu.start()).adapter };
}

export async function runSimplify(path: string, flags: SimplifyFlags): Promise<void> {
  outputPaths(flags).forEach(checkWritable);
  const { files, report, loading, adapter } = await withGpu((gpu) =>
    simplifyFile(gpu, path, flags),
  );
  writeOutputs(files);

  const { levels } = report;
  const before = { file: path, ...report.before };
  const warnings = [...loading, ...report.warnings];
  if (flags.json) printJson({ version: REPORT_VERSION, before, levels, adapter, warnings });
  else describeRun(before, levels).forEach((line) => print(line));
  new Set(levels.flatMap(({ notes }) => notes)).forEach((line) => note(line));
  new Set([report, ...levels].flatMap((each) => each.warnings)).forEach((line) => warn(line));
}
