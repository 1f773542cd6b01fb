// What `tangentry simplify` does, once its flags are parsed.
import type { SimplifyOptions } from '../../../simplify/types.js';
import { detachImages } from '../../browser/detach-images.js';
import { withGpu, type GpuSession } from '../../browser/gpu-session.js';
import { checkWritable, isSameFile, writeOutputs } from '../../io/output.js';
import { note, print, printJson, showProgress, warn } from '../../io/report.js';
import type simplifyJob from './job.js';
import { describeRun, formatBytes } from './report.js';

/** Users store the JSON: add to it, and never change a field. */
const REPORT_VERSION = 1;

export interface SimplifyFlags extends SimplifyOptions {
  output: string;
  root?: string;
  json?: boolean;
  triangles?: number[];
  ratio?: number[];
  colorFormat: 'png' | 'jpeg' | 'webp';
  quality?: number;
  meshopt?: boolean;
}

function outputPaths({ output, triangles, ratio }: SimplifyFlags): string[] {
  const budgets = triangles ?? ratio ?? [];
  return budgets.length > 1
    ? budgets.map((_, i) => output.replace(/\.glb$/i, `_lod${i}$&`))
    : [output];
}

export function usageProblem(model: string, flags: SimplifyFlags): string | undefined {
  if (outputPaths(flags).some((path) => isSameFile(path, model)))
    return `the output would replace ${model}, which is the input. Give it another name.`;
  if (flags.quality !== undefined && flags.colorFormat === 'png')
    return '--quality needs --color-format jpeg or webp.';
  return undefined;
}

function largerWarning(
  file: string,
  bytes: number,
  before: number,
  { colorFormat, meshopt, uvs }: SimplifyFlags,
): string[] {
  if (bytes <= before) return [];
  const remedies = [
    'a smaller --size',
    uvs !== 'atlas' && '--uvs atlas',
    colorFormat === 'png' && '--color-format webp',
    !meshopt && '--meshopt',
  ];
  return [
    `${file} is larger than the input: ${formatBytes(bytes)} against ${formatBytes(before)}. These may help: ${remedies.filter(Boolean).join(', ')}.`,
  ];
}

async function simplifyFile(gpu: GpuSession, model: string, flags: SimplifyFlags) {
  gpu.warmUp();
  const { readHeavyModel } = await import('./input.js');
  const input = await readHeavyModel(model, flags.root);
  const { scene, restore } = detachImages(input.scene, () => true);
  const result = await gpu.run<typeof simplifyJob>('simplify', { scene, options: flags }, (done) =>
    showProgress('Simplifying', done),
  );
  for (const level of result.levels) level.scene = restore(level.scene);
  return { ...result, input, adapter: (await gpu.start()).adapter };
}

export async function runSimplify(model: string, flags: SimplifyFlags): Promise<void> {
  const paths = outputPaths(flags);
  paths.forEach(checkWritable);
  const { input, adapter, ...result } = await withGpu((gpu) => simplifyFile(gpu, model, flags));

  const { encodeGlb } = await import('../../../formats/gltf/write/write-glb.js');
  const { colorFormat, quality, meshopt } = flags;
  const options = {
    hierarchy: true,
    copyright: input.copyright,
    colorFormat: colorFormat === 'png' ? undefined : colorFormat,
    quality,
    meshopt,
  };
  const files = await Promise.all(result.levels.map(({ scene }) => encodeGlb(scene, options)));
  writeOutputs(files.map((bytes, i) => [paths[i], bytes]));

  const before = { file: model, ...result.before, bytes: input.bytes };
  const levels = result.levels.map(({ report }, i) => {
    const file = paths[i];
    const bytes = files[i].length;
    const warnings = [...report.warnings, ...largerWarning(file, bytes, before.bytes, flags)];
    return { file, bytes, ...report, warnings };
  });
  if (flags.json)
    printJson({ version: REPORT_VERSION, before, levels, adapter, warnings: input.warnings });
  else describeRun(before, levels).forEach((line) => print(line));
  new Set(levels.flatMap(({ notes }) => notes)).forEach((line) => note(line));
  new Set(levels.flatMap(({ warnings }) => warnings)).forEach((line) => warn(line));
}
