import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import {
  DEFAULT_ELEVATION,
  FALLOFF_MODES,
  MAX_PHOTOS,
  MIN_PHOTOS,
} from '../../../maps/photos/options.js';
import { MAP_EXTENSIONS } from '../../io/write-map.js';
import { numberIn } from '../../options/arguments.js';
import { bitsOption, greenOption, mapPath } from '../../options/map-options.js';
import type { FromPhotosFlags } from './run.js';

const HELP = `
Without --lights, the directions come from names with above, right, below and left in them, or else
are evenly spaced clockwise from the top, in the order given.

Examples:
  tangentry from-photos above.jpg right.jpg below.jpg left.jpg -o normal.png --height height.png
  tangentry from-photos coin/*.jpg --lights coin/coin.lp -o normal.png --albedo albedo.png
  tangentry from-photos 0*.png --lights l.txt --intensities i.txt --mask mask.png --linear -o n.png`;

function usageProblem(paths: string[], flags: FromPhotosFlags): string | undefined {
  if (paths.length < MIN_PHOTOS || paths.length > MAX_PHOTOS)
    return `it takes ${MIN_PHOTOS} to ${MAX_PHOTOS} photographs, not ${paths.length}`;
  const { mask, ambient, output, albedo, height } = flags;
  const files = [...paths, mask, ambient, output, albedo, height].filter(
    (path) => path !== undefined,
  );
  const repeated = files.find(
    (path, i) => files.findIndex((other) => resolve(other) === resolve(path)) < i,
  );
  return repeated && `${repeated} is named twice among the photographs, mask and outputs`;
}

export function register(program: Command): void {
  program
    .command('from-photos')
    .description('make a normal map from photographs of one sample under different lights')
    .argument('<photo...>', 'three or more, from a camera that did not move')
    .requiredOption('-o, --output <file>', `the normal map: ${MAP_EXTENSIONS}`, mapPath)
    .option('--albedo <file>', 'also write the colour without shading', mapPath)
    .option('--height <file>', 'also write heights, integrated from the normals', mapPath)
    .option('--lights <file>', 'an "x y z" line for each photograph, or an RTI .lp file')
    .addOption(
      new Option(
        '--elevation <degrees>',
        `the lights' angle above the sample (default: ${DEFAULT_ELEVATION})`,
      )
        .argParser(numberIn({ min: 2, max: 85 }))
        .conflicts('lights'),
    )
    .option('--intensities <file>', 'an "r g b" line for each photograph, to divide it by')
    .option('--mask <image>', 'white where the sample is')
    .option('--ambient <photo>', 'one more with the lamp off, to subtract the room light')
    .option('--linear', 'the pixels have no sRGB curve')
    .addOption(
      new Option(
        '--falloff <mode>',
        "correct a near lamp's falloff (even), or keep a rounded shape",
      )
        .choices(FALLOFF_MODES)
        .default('auto'),
    )
    .addOption(greenOption('green up (opengl) or down (directx)'))
    .addOption(bitsOption())
    .addHelpText('after', HELP)
    .action(async (paths: string[], flags: FromPhotosFlags, command: Command) => {
      const problem = usageProblem(paths, flags);
      if (problem) command.error(`error: ${problem}`);
      const { runFromPhotos } = await import('./run.js');
      await runFromPhotos(paths, flags);
    });
}
