// What `tangentry simplify` does, once its flags are parsed.
import { outputPaths, type SimplifyJobOptions } from '../../../jobs/simplify-files.js';
import { simplifyJob } from '../../../jobs/simplify.js';
import { cpuAdapter } from '../../browser/engine.js';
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
  if (flags.quality !== undefined && flags.colorFormat === 'png')
    return '--quality needs --color-format jpeg or webp.';
  return undefined;
}

async function simplifyFile(path: string, options: SimplifyFlags) {
  const input = { model: await readModel(path, options), options };
  const onProgress = (done: number) => showProgress('Simplifying', done);
  const result = await simplifyJob(input, { onProgress });
  return { ...result, loading: input.model.scene.warnings, adapter: cpuAdapter() };
}

export async function runSimplify(path: string, flags: SimplifyFlags): Promise<void> {
  outputPaths(flags).forEach(checkWritable);
  const { files, report, loading, adapter } = await simplifyFile(path, flags);
  writeOutputs(files);

  const { levels } = report;
  const before = { file: path, ...report.before };
  const warnings = [...loading, ...report.warnings];
  if (flags.json) printJson({ version: REPORT_VERSION, before, levels, adapter, warnings });
  else describeRun(before, levels).forEach((line) => print(line));
  new Set(levels.flatMap(({ notes }) => notes)).forEach((line) => note(line));
  new Set([report, ...levels].flatMap((each) => each.warnings)).forEach((line) => warn(line));
}
