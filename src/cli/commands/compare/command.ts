import { Option, type Command } from 'commander';
import { DEFAULT_VIEW_SIZE, MAX_VIEW_SIZE } from '../../../compare/view-size.js';
import { engineOption } from '../../browser/engine.js';
import { rootOption } from '../../io/input.js';
import { numberIn, parsePngPath } from '../../options/arguments.js';
import { DEFAULT_MIN_OVERLAP } from './report.js';
import type { CompareFlags } from './run.js';

const HELP = `
Exits with 1 if a limit is broken. The models are compared where they stand, in world space.

Examples:
  tangentry compare heavy.glb light.glb -o difference.png
  tangentry compare heavy.glb light.glb --max-error 5 --json`;

export function register(program: Command): void {
  program
    .command('compare')
    .description('measure how alike two models look: lit, and by normals, base colour and outline')
    .argument('<a>', 'the reference model')
    .argument('<b>', 'the model to compare with it')
    .option('-o, --output <file>', 'write a PNG of where they differ', parsePngPath)
    .addOption(
      new Option('--max-error <levels>', 'fail if the lit difference is larger')
        .argParser(numberIn({ min: 0, max: 255 }))
        .conflicts('lit'),
    )
    .option(
      '--max-angle <degrees>',
      'fail if the mean angle between normals is larger',
      numberIn({ min: 0, max: 180 }),
    )
    .option(
      '--min-overlap <share>',
      `fail if the outlines overlap less, from 0 to 1 (default with --max-angle: ${DEFAULT_MIN_OVERLAP})`,
      numberIn({ above: 0, max: 1 }),
    )
    .option(
      '--size <pixels>',
      `the width of each view of normals, colour and outline, up to ${MAX_VIEW_SIZE}`,
      numberIn({ min: 16, max: MAX_VIEW_SIZE, integer: true }),
      DEFAULT_VIEW_SIZE,
    )
    .option('--no-lit', 'leave out the lit difference, which is quicker')
    .addOption(engineOption().hideHelp())
    .option('--json', 'print JSON')
    .addOption(rootOption())
    .addHelpText('after', HELP)
    .action(async (a: string, b: string, flags: CompareFlags) => {
      const { runCompare } = await import('./run.js');
      await runCompare(a, b, flags);
    });
}
