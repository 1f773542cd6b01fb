import { compare } from '../../../compare/compare.js';
import { VIEW_DIRECTIONS } from '../../../compare/views.js';
import type { Engine } from '../../../gpu/engine.js';
import { cpuAdapter } from '../../browser/engine.js';
import { readScene } from '../../io/input.js';
import { checkWritable, writeOutput } from '../../io/output.js';
import { encodePngInNode } from '../../io/png.js';
import { note, print, printJson, reportError, warn } from '../../io/report.js';
import { brokenLimits, describeFigures, warningsAbout, type Limits } from './report.js';

/** Users store the JSON: add to it, and never change a field. */
const REPORT_VERSION = 1;

export interface CompareFlags extends Limits {
  output?: string;
  size: number;
  lit: boolean;
  engine: Engine;
  json?: boolean;
  root?: string;
}

export async function runCompare(pathA: string, pathB: string, flags: CompareFlags): Promise<void> {
  const { output, size, root, lit } = flags;
  if (output) checkWritable(output);
  if (flags.engine === 'gpu') note('compare has one engine, so it runs on the CPU.');
  const a = await readScene(pathA, { root });
  const b = await readScene(pathB, { root });
  const { image, ...figures } = await compare(undefined, a, b, { size, lit, image: !!output });
  const adapter = cpuAdapter();
  if (output && image) writeOutput(output, await encodePngInNode(image));

  const warnings = warningsAbout(figures);
  const failures = brokenLimits(figures, flags);
  if (flags.json) {
    printJson({
      version: REPORT_VERSION,
      a: pathA,
      b: pathB,
      engine: 'cpu',
      adapter,
      views: VIEW_DIRECTIONS.length,
      size,
      ...figures,
      image: output,
      warnings: [...a.warnings, ...b.warnings, ...warnings],
      failures,
    });
  } else {
    describeFigures(figures).forEach((line) => print(line));
    print(`${VIEW_DIRECTIONS.length} views of ${size}×${size} pixels, on ${adapter.name}`);
    if (output) print(output);
  }
  warnings.forEach(warn);
  failures.forEach(reportError);
  if (failures.length > 0) process.exitCode = 1;
}
