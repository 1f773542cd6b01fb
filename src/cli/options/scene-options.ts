// What `view` and `screenshot` share: which scene, which maps, and every setting as a flag.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { BUILT_IN_SCENE_NAMES, type BuiltInSceneName } from '../../formats/scenes/names.js';
import type { Model } from '../../jobs/index.js';
import { MAP_SLOTS, type MapSlot } from '../../render/materials/with-map.js';
import { checkNames } from '../../render/settings/named-parts.js';
import {
  AUTOMATIC,
  formatSetting,
  type SettingDefinition,
} from '../../render/settings/setting-kinds.js';
import {
  parseSetting,
  SETTING_NAMES,
  settingFlag,
  settingOfFlag,
  SETTINGS,
  type SettingName,
  type Settings,
} from '../../render/settings/settings.js';
import type { DrawOptions } from '../../render/types.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { readImage, readModel, rootOption } from '../io/input.js';
import { warn } from '../io/report.js';
import { numberIn } from './arguments.js';

export interface SceneOptions extends Partial<Record<MapSlot, string>> {
  root?: string;
  panorama?: string;
  scene?: BuiltInSceneName;
  compare?: Partial<Settings>;
  split?: number;
}

function parseValue(name: SettingName, text: string): Settings[SettingName] {
  try {
    return parseSetting(name, text);
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message.replace(name, 'It')}.`);
  }
}

function placeholderOf(definition: Exclude<SettingDefinition, { kind: 'boolean' }>): string {
  if (definition.kind === 'number') return definition.placeholder;
  return { choice: 'name', color: 'rrggbb', name: 'name|index', vector: 'x,y,z' }[definition.kind];
}

function settingOptions(name: SettingName): Option[] {
  const definition: SettingDefinition = SETTINGS[name];
  const flag = settingFlag(name);
  if (definition.kind === 'boolean') {
    // Both forms work, and the help shows the one that changes something.
    return [
      new Option(`--${flag}`, definition.help).hideHelp(definition.default),
      new Option(`--no-${flag}`, `do not ${definition.help}`).hideHelp(!definition.default),
    ];
  }
  // Defaults go in the help text only, not to commander, so that unset flags stay undefined.
  const notes = [
    definition.kind === 'choice' && `one of ${definition.choices.join(', ')}`,
    definition.default !== undefined && `default: ${formatSetting(definition.default)}`,
  ].filter(Boolean);
  const help = notes.length > 0 ? `${definition.help} (${notes.join('; ')})` : definition.help;
  const option = new Option(`--${flag} <${placeholderOf(definition)}>`, help);
  // Commander would turn an undefined value into an empty string.
  option.argParser((text) => parseValue(name, text) ?? AUTOMATIC);
  return [name === 'fov' ? option.conflicts('ortho') : option];
}

function addComparison(text: string, others: Partial<Settings> = {}): Partial<Settings> {
  const [flag, ...value] = text.split('=');
  const name = settingOfFlag(flag);
  if (!name || value.length === 0)
    throw new InvalidArgumentError("It must be a setting's flag and a value, such as relief=none.");
  return { ...others, [name]: parseValue(name, value.join('=')) };
}

export function addSceneOptions(command: Command): Command {
  command
    .argument('[model]', 'a glTF, GLB, OBJ, FBX, PLY or STL file (default: a brick cylinder)')
    .optionsGroup('Scene:')
    .addOption(rootOption())
    .addOption(
      new Option('--scene <name>', 'a built-in scene, in place of a model').choices(
        BUILT_IN_SCENE_NAMES,
      ),
    );
  for (const slot of MAP_SLOTS)
    command.option(
      `--${slot} <file>`,
      `use this ${slot} map on every material; <UDIM> names tiles`,
    );
  command.option(
    '--panorama <file>',
    'light with this equirectangular HDR or EXR image, in place of the studio',
  );
  for (const name of SETTING_NAMES) {
    command.optionsGroup(`${SETTINGS[name].group}:`);
    for (const option of settingOptions(name)) command.addOption(option);
  }
  return command
    .optionsGroup('A/B split:')
    .option(
      '--compare <setting=value>',
      'split the image, and change a setting on the right; repeatable',
      addComparison,
    )
    .option(
      '--split <share>',
      "the divider's position, from 0 to 1 (default: 0.5)",
      numberIn({ min: 0, max: 1 }),
    )
    .optionsGroup('Options:')
    .hook('preAction', rejectContradictions);
}

function rejectContradictions(command: Command): void {
  const { scene, compare, split, camera, target } = command.opts<
    SceneOptions & Partial<Settings>
  >();
  if (scene && command.args.length > 0) command.error('error: give a model or --scene, not both');
  if (split !== undefined && !compare) command.error('error: --split needs --compare');
  if (Array.isArray(camera) && String(camera) === String(target))
    command.error('error: --camera and --target must be different points');
}

/** The draw options from a command's flags. `settings` holds only those that the user set. */
export function drawOptionsOf(command: Command): DrawOptions & { settings: Partial<Settings> } {
  const values = command.opts<SceneOptions & Record<SettingName, unknown>>();
  const given = SETTING_NAMES.filter(
    (name) => values[name] !== undefined && values[name] !== AUTOMATIC,
  );
  const settings = Object.fromEntries(given.map((name) => [name, values[name]]));
  return { settings, compare: values.compare, split: values.split };
}

/** The model or the built-in scene, with the maps that flags gave. */
export async function readModelOf(command: Command): Promise<Model> {
  const options = command.opts<SceneOptions>();
  const modelPath = command.args.at(0);
  const { readDefaultScene } = await import('../io/default-scene.js');
  const { withMapFile } = await import('../io/map-flags.js');
  const model: Model =
    modelPath === undefined
      ? { scene: await readDefaultScene(options.scene) }
      : await readModel(modelPath, options);
  let { scene } = model;
  for (const slot of MAP_SLOTS) {
    const path = options[slot];
    if (path !== undefined) scene = await withMapFile(scene, slot, path);
  }
  const { settings, compare } = drawOptionsOf(command);
  for (const side of [settings, compare]) checkNames(scene, side);
  return { ...model, scene };
}

export async function readPanoramaOf(command: Command): Promise<Bitmap | undefined> {
  const { panorama: path } = command.opts<SceneOptions>();
  if (path === undefined) return undefined;
  const { panoramaWarning } = await import('../../render/lighting/panorama.js');
  const image = await readImage(path);
  const warning = panoramaWarning(image);
  if (warning) warn(warning);
  return image;
}
