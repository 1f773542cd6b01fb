import type { Command } from 'commander';
import { writeOutput } from '../../io/output.js';
import { print, warn } from '../../io/report.js';
import { parsePngPath, sizeUpTo } from '../../options/arguments.js';
import {
  addSceneOptions,
  drawOptionsOf,
  readModelOf,
  readPanoramaOf,
} from '../../options/scene-options.js';
import type screenshot from './job.js';

const DEFAULT_SIZE = [1024, 768];
/** WebGPU's default `maxTextureDimension2D`, which every device supports. */
const MAX_SIDE = 8192;

const EXAMPLES = `
Examples:
  tangentry screenshot model.glb -o model.png
  tangentry screenshot model.glb -o normals.png --view normal --camera 0,0,5 --ortho 2
  tangentry screenshot fox.glb -o run.png --animation Run --time 0.4
  tangentry screenshot vase.glb -o vase.png --panorama street.hdr --skybox --light-power 0
  tangentry screenshot wall.obj --normal wall-n.png --compare green=directx -o which-green.png`;

async function run(command: Command): Promise<void> {
  const { output, size = DEFAULT_SIZE } = command.opts<{ output: string; size?: number[] }>();
  const [width, height] = size;
  const { withGpu } = await import('../../browser/gpu-session.js');
  await withGpu(async (gpu) => {
    gpu.warmUp();
    const { encodePngInNode } = await import('../../io/png.js');
    const { idleSettings } = await import('../../../render/settings/idle-settings.js');
    const { scene } = await readModelOf(command);
    const options = { ...drawOptionsOf(command), panorama: await readPanoramaOf(command) };
    for (const warning of idleSettings(scene, options)) warn(warning);
    const image = await gpu.run<typeof screenshot>('screenshot', {
      scene,
      size: { width, height },
      options,
    });
    writeOutput(output, await encodePngInNode(image));
  });
  print(output);
}

export function register(program: Command): void {
  const command = program
    .command('screenshot')
    .description('draw a model, or any debug view of it, into a PNG')
    .requiredOption('-o, --output <file>', 'the PNG to write', parsePngPath)
    .option(
      '--size <WxH>',
      `N or WxH in pixels, up to ${MAX_SIDE} (default: ${DEFAULT_SIZE.join('x')})`,
      sizeUpTo(MAX_SIDE),
    );
  addSceneOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(() => run(command));
}
