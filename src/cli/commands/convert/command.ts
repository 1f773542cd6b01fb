import { InvalidArgumentError, Option, type Command } from 'commander';
import { MODEL_AXES, parseAxes } from '../../../maps/convert/axes.js';
import { SPACES } from '../../../maps/convert/conversion.js';
import { rootOption } from '../../io/input.js';
import { MAP_EXTENSIONS } from '../../io/write-map.js';
import {
  bitsOption,
  channelOption,
  depthOption,
  fitOption,
  materialOption,
  meshOption,
} from '../../options/map-options.js';
import type { ConvertFlags } from './run.js';

const CHOICES = [...SPACES, 'file', 'height'];

const HELP = `
"tangent" and "file" both mean the mesh's own tangents, or MikkTSpace where it has none.
Given a model, it converts the normal maps in it, and writes an image, or a .glb or .gltf with the
new maps in place. A model written with --to mikktspace gets those tangents too.

Examples:
  tangentry convert directx.png -o opengl.png --flip-green
  tangentry convert object.png -o tangent.png --mesh low.glb --from object
  tangentry convert bricks.png -o height.png --to height --wrap
  tangentry convert legacy.png -o standard.png --mesh low.obj --from summed --to mikktspace
  tangentry convert legacy.glb -o standard.glb --to mikktspace`;

function axesText(text: string): string {
  try {
    parseAxes(text);
    return text;
  } catch {
    throw new InvalidArgumentError('It must name each of x, y and z once, as in x,-z,y.');
  }
}

export function register(program: Command): void {
  program
    .command('convert')
    .description('fix a normal map, or change the space that it is in')
    .argument('<map>', 'an image, or a model with normal maps')
    .requiredOption('-o, --output <file>', `${MAP_EXTENSIONS}; for a model also .glb or .gltf`)
    .option('--image <name>', "only this one of a model's normal maps")
    .addOption(bitsOption())
    .addOption(rootOption())

    .optionsGroup('Repairs:')
    .option('--undo-srgb', 'remove an sRGB curve')
    .addOption(
      new Option('--apply-srgb', 'fix a map that was decoded from sRGB').conflicts('undoSrgb'),
    )
    .option('--rebuild-z', 'compute blue from red and green')
    .option('--flip-green', 'turn DirectX into OpenGL, or back')
    .option('--flip-red', 'invert red')
    .option('--normalize', 'make every normal unit length')
    .option('--pad', 'fill the space between UV islands from their edges')

    .optionsGroup('Spaces:')
    .addOption(meshOption())
    .addOption(materialOption())
    .addOption(
      new Option('--from <space>', 'default: tangent, or object with --to tangent').choices(
        CHOICES,
      ),
    )
    .addOption(new Option('--to <space>', 'default: tangent').choices(CHOICES))
    .option(
      '--axes <r,g,b>',
      `an object-space map's axes; Blender's are x,-z,y (default: ${MODEL_AXES}, or those that fit)`,
      axesText,
    )
    .option('--wrap', 'to or from height: join opposite edges, for a map that tiles')
    .option('--measured', 'to height: the normals were baked or measured, not made from heights')
    .addOption(depthOption())
    .addOption(fitOption())
    .addOption(channelOption())

    .addHelpText('after', HELP)
    .action(async (path: string, flags: ConvertFlags, command: Command) => {
      const { runConvert } = await import('./run.js');
      await runConvert(path, flags, (problem) => command.error(`error: ${problem}`));
    });
}
