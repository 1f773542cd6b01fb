import type { Command } from 'commander';
import { MAP_SLOTS } from '../../../render/materials/with-map.js';
import type { Served } from '../../../viewer/served.js';
import { DEFAULT_VIEW } from '../../../viewer/view.js';
import { note, print } from '../../io/report.js';
import { numberIn } from '../../options/arguments.js';
import {
  addSceneOptions,
  drawOptionsOf,
  readModelOf,
  readPanoramaOf,
  type SceneOptions,
} from '../../options/scene-options.js';

interface ViewOptions extends SceneOptions {
  port?: number;
  open: boolean;
}

const EXAMPLES = `
Examples:
  tangentry view
  tangentry view helmet.glb --view normal --frames
  tangentry view wall.obj --normal wall-normal.png --compare green=directx`;

async function sceneToServe(command: Command): Promise<Served> {
  const options = command.opts<ViewOptions>();
  const { settings = {}, compare, split = DEFAULT_VIEW.split } = drawOptionsOf(command);
  // The page builds the built-in scenes itself, so that links to them work without this server.
  const builtIn = command.args.length === 0 && MAP_SLOTS.every((slot) => !options[slot]);
  const model = builtIn ? (options.scene ?? 'cylinder') : await readModelOf(command);
  return { model, view: { settings, compare, split }, panorama: await readPanoramaOf(command) };
}

function untilInterrupted(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
}

async function view(command: Command): Promise<void> {
  const { port, open } = command.opts<ViewOptions>();
  const { serve } = await import('../../browser/server.js');
  const { viewerRoutes } = await import('./routes.js');
  const { openWindow } = await import('./open-window.js');

  const server = await serve(viewerRoutes(await sceneToServe(command)), port);
  const interrupted = untilInterrupted();
  const url = `${server.origin}/`;
  print(url);
  note('Serving the viewer. Press Ctrl-C to stop.');

  const closing = new AbortController();
  const browser = open ? openWindow(url, closing.signal) : undefined;
  await interrupted;
  closing.abort();
  await browser;
  server.close();
}

export function register(program: Command): void {
  const command = program
    .command('view')
    .description('open a model in the viewer')
    .option(
      '--port <number>',
      'the port to serve on (default: any free one)',
      numberIn({ min: 0, max: 65535, integer: true }),
    )
    .option('--no-open', 'print the address without opening a browser');
  addSceneOptions(command);
  command.addHelpText('after', EXAMPLES).action(() => view(command));
}
