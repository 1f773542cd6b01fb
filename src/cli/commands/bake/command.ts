import { Option, type Command } from 'commander';
import { CHOICES, DEFAULTS, MAX_AO_SAMPLES, MAX_SAMPLES, MAX_SIZE } from '../../../bake/options.js';
import { MAP_NAMES } from '../../../bake/outputs/map-table.js';
import { engineOption } from '../../browser/engine.js';
import { rootOption } from '../../io/input.js';
import { numberIn, sizeUpTo } from '../../options/arguments.js';
import type { BakeFlags } from './flags.js';
import { mapOption } from './map-flags.js';

const EXAMPLES = `
Distances are in the model's own units. With several materials, each gets its own maps:
normal.png becomes normal_Body.png, normal_Wheel.png and so on. Maps may be .png, .exr, .tif or .tga.

Examples:
  tangentry bake --low low.glb --high high.glb -o normal.png
  tangentry bake --low low.obj --high sculpt.obj -o normal.png --size 4096 --samples 4 --glb ready.glb
  tangentry bake --low low.glb --high scan.glb -o normal.png --base-color color.png --orm orm.png --ao ao.png
  tangentry bake --low low.obj --high sculpt.obj -o 'normal.<UDIM>.png'
  tangentry bake --low model.glb --ao ao.png`;

function choice(flags: string, help: string, name: keyof typeof CHOICES): Option {
  return new Option(flags, help)
    .choices(CHOICES[name].map(String))
    .default(String(DEFAULTS[name]), String(DEFAULTS[name]));
}

export function register(program: Command): void {
  const command = program
    .command('bake')
    .description(
      "bake a detailed mesh's normals, occlusion and materials into maps for a simple one",
    )
    .requiredOption('--low <model>', 'the mesh with UVs that the map is for')
    .option('--high <model>', 'the detailed mesh (default: the low mesh itself)')
    .addOption(rootOption())
    .addOption(engineOption())

    .optionsGroup('Output:')
    .option('-o, --output <png>', 'the normal map');
  for (const name of MAP_NAMES) command.option(...mapOption(name));

  command
    .option('--glb <file>', 'the low model, with its tangents and the maps')
    .option('--json', 'print the report as JSON')

    .optionsGroup('Map:')
    .option(
      '--size <texels>',
      `N or WxH, up to ${MAX_SIZE} (default: ${DEFAULTS.size})`,
      sizeUpTo(MAX_SIZE),
    )
    .option(
      '--samples <count>',
      'rays per texel; unless given, more for fine vertex colours',
      numberIn({ min: 1, max: MAX_SAMPLES, integer: true }),
      DEFAULTS.samples,
    )
    .addOption(choice('--space <space>', 'what the normals are relative to', 'space'))
    .addOption(choice('--green <convention>', 'green up (opengl) or down (directx)', 'green'))
    .addOption(choice('--bits <count>', 'bits per channel', 'bits'))
    .option(
      '--padding <texels>',
      'how far UV islands are dilated (default: over the whole map)',
      numberIn({ min: 0, integer: true }),
    )
    .addOption(
      new Option('--unwrap', 'give the low mesh new UVs, which --glb writes').conflicts([
        'udim',
        'skewMask',
      ]),
    )
    .option('--single-map', 'bake all materials into one map')
    .option('--udim', 'write a map for each UDIM tile, as <UDIM> in a name also does')
    .option('--overwrite-tangents', "bake against MikkTSpace, not the low mesh's own tangents")

    .optionsGroup('Rays:')
    .option(
      '--extrusion <distance>',
      "the cage's offset from the low mesh (default: fitted from place to place)",
      numberIn({ min: 0 }),
    )
    .addOption(
      new Option('--cage <model>', 'an inflated copy of the low mesh, where rays start').conflicts([
        'extrusion',
        'rays',
      ]),
    )
    .addOption(
      choice(
        '--rays <normals>',
        'averaged leaves no gaps at hard edges; own, no skew; blended, neither',
        'rays',
      ),
    )
    .option(
      '--skew-mask <image>',
      'in place of --rays: averaged where black, and straight where white',
    )
    .option(
      '--max-distance <distance>',
      "a ray's length from the cage (default: to suit the high mesh)",
      numberIn({ above: 0 }),
    )
    .addOption(choice('--back-faces <mode>', 'what rays do at the back of a face', 'backFaces'))
    .option(
      '--no-match-names',
      'trace every part against all others, whatever their _low and _high names',
    )

    .optionsGroup('High mesh:')
    .option('--no-high-normal-map', "leave out the high mesh's own normal maps")
    .option(
      '--crease-angle <degrees>',
      'if it has no normals, smooth the edges that bend less than this',
      numberIn({ min: 0, max: 180 }),
      DEFAULTS.creaseAngle,
    )

    .optionsGroup('Other maps:')
    .option(
      '--ao-distance <distance>',
      'how far away a surface still occludes, and the thickness that is white (default: no limit)',
      numberIn({ above: 0 }),
    )
    .option(
      '--ao-samples <count>',
      'rays per texel for --ao, --bent-normal and --thickness',
      numberIn({ min: 1, max: MAX_AO_SAMPLES, integer: true }),
      DEFAULTS.aoSamples,
    )
    .option(
      '--curvature-radius <distance>',
      "the radius of the sphere that is white in --curvature (default: 1/50 of the model's size)",
      numberIn({ above: 0 }),
    )
    .addOption(choice('--id-by <source>', 'what the colours of --id tell apart', 'idBy'))

    .addHelpText('after', EXAMPLES)
    .action(async (flags: BakeFlags) => {
      // Unless they are given, these depend on the meshes and on the maps' formats.
      for (const name of ['samples', 'bits'] as const)
        if (command.getOptionValueSource(name) === 'default') delete flags[name];
      const [{ usageProblem }, { runBake }] = await Promise.all([
        import('./flags.js'),
        import('./run.js'),
      ]);
      const problem = usageProblem(flags);
      if (problem) command.error(`error: ${problem}`);
      await runBake(flags);
    });
}
