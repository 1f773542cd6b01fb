import { Option, type Command } from 'commander';
import { GRADIENTS, HEIGHT_DEFAULTS, MAX_BLUR } from '../../../maps/heights/height-options.js';
import { engineOption } from '../../browser/engine.js';
import { MAP_EXTENSIONS } from '../../io/write-map.js';
import { numberIn } from '../../options/arguments.js';
import {
  bitsOption,
  channelOption,
  depthOption,
  fitOption,
  greenOption,
  mapPath,
} from '../../options/map-options.js';
import type { FromHeightFlags } from './run.js';

const EXAMPLES = `
Examples:
  tangentry from-height height.png -o normal.png
  tangentry from-height bricks.jpg -o normal.png --depth 0.01 --blur 1.5 --wrap
  tangentry from-height terrain.tif -o normal.exr --fit --depth 0.1`;

export function register(program: Command): void {
  const { depth, gradient, blur } = HEIGHT_DEFAULTS;
  program
    .command('from-height')
    .description("make a normal map from an image's grey levels")
    .argument('<image>', 'white is high; colours count by their brightness')
    .requiredOption('-o, --output <png>', `the normal map: ${MAP_EXTENSIONS}`, mapPath)
    .addOption(depthOption().default(depth))
    .addOption(fitOption())
    .addOption(channelOption())
    .option('--wrap', 'join opposite edges, for an image that tiles')
    .option('--invert', 'make black high')
    .option(
      '--blur <texels>',
      "a Gaussian's standard deviation",
      numberIn({ min: 0, max: MAX_BLUR }),
      blur,
    )
    .addOption(
      new Option('--gradient <name>', 'the gradient filter').choices(GRADIENTS).default(gradient),
    )
    .addOption(greenOption('green up (opengl) or down (directx)'))
    .addOption(bitsOption())
    .addOption(engineOption())
    .addHelpText('after', EXAMPLES)
    .action(async (path: string, flags: FromHeightFlags) => {
      const { runFromHeight } = await import('./run.js');
      await runFromHeight(path, flags);
    });
}
