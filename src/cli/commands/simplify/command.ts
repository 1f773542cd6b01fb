import { InvalidArgumentError, Option, type Command } from 'commander';
import { MAX_SIZE } from '../../../bake/options.js';
import {
  COLOR_FORMATS,
  DEFAULT_UNWRAP_SECONDS,
  MIN_SIZE,
  MIN_TRIANGLES,
  PRESETS,
  UV_CHOICES,
} from '../../../simplify/options.js';
import { engineOption } from '../../browser/engine.js';
import { rootOption } from '../../io/input.js';
import { numberIn } from '../../options/arguments.js';
import type { SimplifyFlags } from './run.js';

const EXAMPLES = `
Several budgets give a chain of LODs: light.glb becomes light_lod0.glb, light_lod1.glb and so on.

Examples:
  tangentry simplify scan.glb -o light.glb --preset web
  tangentry simplify car.glb -o light.glb --preset web --max-bytes 500k
  tangentry simplify scan.ply -o light.glb --triangles 5000
  tangentry simplify statue.obj -o statue.glb --triangles 20k,5k,1k --ao`;

/** Parses a list with commas. A number may end in `suffix`, which multiplies it by `factor`. */
function listOf(
  parse: (text: string) => number,
  suffix: string,
  factor: (value: number) => number,
) {
  const parseOne = (text: string) =>
    parse(
      text.length > 1 && text.toLowerCase().endsWith(suffix)
        ? String(factor(Number(text.slice(0, -1))))
        : text,
    );
  return (text: string) => text.split(',').map((item) => parseOne(item.trim()));
}

function parseBudgets(text: string): number[] {
  if (/^\d{1,3}(,\d{3})+$/.test(text) && (/,0/.test(text) || /^\d{1,2},/.test(text)))
    throw new InvalidArgumentError(
      `Commas separate the budgets of LODs. For one budget, write ${text.replaceAll(',', '')}.`,
    );
  return listOf(numberIn({ min: MIN_TRIANGLES, integer: true }), 'k', (value) =>
    Math.round(value * 1000),
  )(text);
}

/** Decimal units, as the reports have, unless they are spelt as KiB or MiB. */
function parseBytes(text: string): number {
  const [, number, prefix, binary] = /^([\d.]+) ?(?:([kmg])(i?))?b?$/i.exec(text.trim()) ?? [];
  if (!number) throw new InvalidArgumentError('It must be a size, such as 500k or 2.5M.');
  const unit = (binary ? 1024 : 1000) ** (prefix ? 'kmg'.indexOf(prefix.toLowerCase()) + 1 : 0);
  return Math.floor(numberIn({ min: 1 })(String(Number(number) * unit)));
}

function parseGlbPath(path: string): string {
  if (!/\.glb$/i.test(path))
    throw new InvalidArgumentError('The output is a GLB, so name it .glb.');
  return path;
}

export function register(program: Command): void {
  program
    .command('simplify')
    .description('make a light model that looks like a heavy one, by reducing and baking it')
    .argument('<model>', 'the heavy model')
    .requiredOption('-o, --output <glb>', 'the light model', parseGlbPath)
    .option('--json', 'print the report as JSON')
    .option('--no-compare', 'do not measure the result, unless a choice needs it')
    .addOption(rootOption())
    .addOption(engineOption())

    .optionsGroup('Budget:')
    .addOption(
      new Option(
        '--preset <use>',
        'web allows WebP and meshopt; ar is core glTF with one UV set; game has KTX2',
      ).choices(PRESETS),
    )
    .option('--max-bytes <size>', 'find the best-looking file that fits: 500k, 2M', parseBytes)
    .option(
      '--max-error <levels>',
      'find the smallest file within this lit difference',
      numberIn({ min: 0, max: 255 }),
    )

    .optionsGroup('Mesh:')
    .option(
      '--triangles <counts>',
      'the most triangles in the whole model (default with no other budget: a tenth, from 2k to 50k)',
      parseBudgets,
    )
    .addOption(
      new Option('--ratio <shares>', "the same, as a share of the model's: 0.1 or 10%")
        .argParser(listOf(numberIn({ above: 0, max: 1 }), '%', (value) => value / 100))
        .conflicts('triangles'),
    )
    .option('--keep-hidden', 'keep what cannot be seen from outside')
    .option('--keep-parts', 'keep each mesh in its own node, instead of merging them')

    .optionsGroup('Maps:')
    .option(
      '--size <texels>',
      'the side of the maps (default: 1024, or 2048 above 20k triangles)',
      numberIn({ min: MIN_SIZE, max: MAX_SIZE, integer: true }),
    )
    .addOption(
      new Option(
        '--uvs <choice>',
        "bake one new atlas, or keep the model's UVs and textures; auto measures both",
      )
        .choices(UV_CHOICES)
        .default('auto', 'auto'),
    )
    .option('--ao', 'bake ambient occlusion too')
    .option(
      '--crease-angle <degrees>',
      'if the model has no normals, smooth the edges that bend less than this',
      numberIn({ min: 0, max: 180 }),
    )
    .addOption(
      new Option('--unwrap-time-limit <seconds>', 'has no effect')
        .argParser(numberIn({ min: 0 }))
        .default(DEFAULT_UNWRAP_SECONDS)
        .hideHelp(),
    )

    .optionsGroup('Bytes:')
    .addOption(
      new Option('--color-format <format>', 'how colour maps are stored')
        .choices(COLOR_FORMATS)
        .default('png', 'png, or what suits the budget'),
    )
    .option(
      '--quality <percent>',
      'of JPEG and WebP (default: 90, or what suits the budget)',
      numberIn({ min: 1, max: 100, integer: true }),
    )
    .option('--meshopt', 'compress the geometry with EXT_meshopt_compression')

    .addHelpText('after', EXAMPLES)
    .action(async (model: string, flags: SimplifyFlags, command: Command) => {
      if (command.getOptionValueSource('colorFormat') === 'default') delete flags.colorFormat;
      const { runSimplify, usageProblem } = await import('./run.js');
      const problem = usageProblem(model, flags);
      if (problem) command.error(`error: ${problem}`);
      await runSimplify(model, flags);
    });
}
