import { checkMap } from '../../../check/index.js';
import { fileName } from '../../../formats/files/paths.js';
import { addModelTangents, openModel } from '../../../formats/gltf/write/edit.js';
import { replaceNormalImage } from '../../../formats/gltf/write/replace-image.js';
import { encodePng } from '../../../formats/images/png/png-encode.js';
import { fromHeightOnCpu } from '../../../maps/heights/from-height-cpu.js';
import {
  convertMap,
  toHeight,
  type FromHeightOptions,
  type MapConversion,
  type MapRepairs,
  type MapSpace,
} from '../../../maps/index.js';
import { primitivesByNormalMap } from '../../../maps/scene-maps.js';
import { hasMapUvs } from '../../../maps/uv/map-surface.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { InputError } from '../../../scene/input-error.js';
import { scenePrimitives, type Primitive } from '../../../scene/scene.js';
import { createCpuTangentGenerator } from '../../../tangents/cpu/generator.js';
import { diskFiles, portablePath } from '../../io/disk-files.js';
import { readImage, readScene } from '../../io/input.js';
import { isImage, readMapMesh, type MeshFlags } from '../../io/map-input.js';
import { print, warn } from '../../io/report.js';
import { MAP_EXTENSIONS, mapFormat, preferredBits, writeMap } from '../../io/write-map.js';
import { writeModel } from '../../io/write-model.js';
import { adviseOnHeights, describeDepth } from '../from-height/advice.js';

const HEIGHT_FLAGS = ['depth', 'fit', 'channel'] as const;
type HeightFlag = (typeof HEIGHT_FLAGS)[number];

export interface ConvertFlags
  extends MeshFlags, Omit<MapRepairs, 'srgb'>, Pick<FromHeightOptions, HeightFlag> {
  output: string;
  image?: string;
  undoSrgb?: boolean;
  applySrgb?: boolean;
  pad?: boolean;
  wrap?: boolean;
  measured?: boolean;
  bits?: 8 | 16;
  from?: MapSpace | 'file' | 'height';
  to?: MapSpace | 'file' | 'height';
  axes?: string;
}

/** A map, and the primitives that use it, if they are known. */
type Target = [map: Bitmap, primitives?: Primitive[]];

const CHANGES = [
  'undoSrgb',
  'applySrgb',
  'rebuildZ',
  'flipGreen',
  'flipRed',
  'normalize',
  'pad',
  'bits',
  'from',
  'to',
] as const;

const writesModel = ({ output }: ConvertFlags) => /\.(glb|gltf)$/i.test(output);

function conversionOf(flags: ConvertFlags): MapConversion {
  const { from = flags.to === 'tangent' ? 'object' : 'tangent', to = 'tangent' } = flags;
  return {
    ...flags,
    srgb: flags.undoSrgb ? 'undo' : flags.applySrgb ? 'apply' : undefined,
    from: from === 'file' || from === 'height' ? 'tangent' : from,
    to: to === 'file' || to === 'height' ? 'tangent' : to,
  };
}

function usageProblem(flags: ConvertFlags, isModel: boolean): string | undefined {
  const { from, to } = conversionOf(flags);
  const writesMap = mapFormat(flags.output) !== undefined;
  const usesHeights = flags.from === 'height' || flags.to === 'height';
  const namesSpace = (flags.from ?? flags.to) !== undefined && !usesHeights;
  const heightFlag = HEIGHT_FLAGS.find((name) => flags[name] !== undefined);
  const problems: [applies: unknown, problem: string][] = [
    [!CHANGES.some((name) => flags[name]), 'say what to change, such as --flip-green'],
    [!writesMap && !isModel, `-o must end in ${MAP_EXTENSIONS}`],
    [!writesMap && !writesModel(flags), `-o must end in ${MAP_EXTENSIONS}, or .glb or .gltf`],
    [namesSpace && from === to, `the map would stay in ${to} space; set --from or --to`],
    [from !== to && !isModel && !flags.mesh, 'a change of space needs the model: add --mesh'],
    [flags.mesh && isModel, '--mesh is for a bare map, and this is a model'],
    [flags.material !== undefined && !flags.mesh, '--material needs --mesh'],
    [flags.image !== undefined && !isModel, '--image is for a model, and this is a bare map'],
    [flags.axes && from !== 'object' && to !== 'object', '--axes is for object space'],
    [heightFlag && flags.from !== 'height', `--${heightFlag} is for --from height`],
    [flags.from === 'height' && flags.to === 'height', 'the map would stay a height map'],
    [flags.wrap && !usesHeights, '--wrap is for --from height and --to height'],
    [flags.measured && flags.to !== 'height', '--measured is for --to height'],
    [writesModel(flags) && flags.to === 'height', 'glTF has no height maps: write a .png'],
    [writesModel(flags) && to === 'object', 'glTF has no object-space maps: write a .png'],
    [
      writesModel(flags) && to !== 'tangent' && flags.image !== undefined,
      'new tangents affect all of the maps, so leave out --image',
    ],
  ];
  return problems.find(([applies]) => applies)?.[1];
}

async function bareTarget(path: string, flags: ConvertFlags): Promise<Target> {
  const map = await readImage(path);
  if (flags.mesh === undefined) return [map];
  return [map, scenePrimitives(await readMapMesh(path, flags.mesh, flags))];
}

async function modelTargets(path: string, flags: ConvertFlags): Promise<Target[]> {
  const all = [...primitivesByNormalMap(await readScene(path, { root: flags.root }))];
  if (all.length === 0) throw new InputError(path, 'it has no normal map');
  const names = all.map(([{ name }]) => `"${name}"`).join(', ');
  const exact = all.filter(([{ name }]) => flags.image === undefined || name === flags.image);
  const chosen =
    exact.length > 0 ? exact : all.filter(([{ name }]) => fileName(name) === flags.image);
  if (chosen.length === 0) {
    throw new InputError(path, `it has no normal map "${flags.image}", only ${names}`);
  }
  if (chosen.length > 1 && (!writesModel(flags) || flags.image !== undefined)) {
    throw new InputError(path, `choose one of its normal maps with --image: ${names}`);
  }
  return chosen;
}

async function convertTarget([image, primitives]: Target, flags: ConvertFlags) {
  const { depth, fit, channel, wrap, bits } = flags;
  const options = { depth, fit, channel, wrap, bits };
  if (flags.from === 'height') adviseOnHeights(image, options);
  const map = flags.from === 'height' ? fromHeightOnCpu(image, options) : image;
  const generator = await createCpuTangentGenerator();
  return convertMap(
    map,
    conversionOf(flags),
    primitives && { primitives, generator, onWarning: warn },
  );
}

async function writeHeights(target: Target, flags: ConvertFlags, bits?: 8 | 16) {
  const map = await convertTarget(target, { ...flags, bits: undefined });
  // A shader would normalise, and padding adds no slope. Any other fault bends the heights.
  for (const { code, severity, message } of checkMap(map)) {
    if (severity === 'fault' && code !== 'missing-padding' && code !== 'not-normalized')
      warn(`${map.name}: ${message} The heights will be wrong: see tangentry check.`);
  }
  const { image, depth } = toHeight(map, { wrap: flags.wrap, measured: flags.measured, bits });
  await writeMap(flags.output, image);
  print(describeDepth(depth));
}

async function convertModel(path: string, flags: ConvertFlags): Promise<void> {
  const { from, to } = conversionOf(flags);
  const model = await openModel(portablePath(path), diskFiles(path, flags.root));
  for (const target of await modelTargets(path, flags)) {
    const [{ name }, primitives] = target;
    if (from !== to && !primitives?.some(hasMapUvs))
      warn(`${name}: left as it is: its mesh has no UVs`);
    else replaceNormalImage(model, name, encodePng(await convertTarget(target, flags)));
  }
  if (to !== 'tangent' && to !== 'object') {
    await addModelTangents(model, await createCpuTangentGenerator(), {
      method: to,
      overwrite: true,
    });
  }
  await writeModel(model, flags.output);
}

/** @param refuse Ends the command for wrong usage. */
export async function runConvert(
  path: string,
  flags: ConvertFlags,
  refuse: (problem: string) => never,
): Promise<void> {
  const isModel = !(await isImage(path));
  const problem = usageProblem(flags, isModel);
  if (problem) refuse(problem);
  if (writesModel(flags)) await convertModel(path, flags);
  else {
    const [target] = isModel ? await modelTargets(path, flags) : [await bareTarget(path, flags)];
    const bits = flags.bits ?? preferredBits(flags.output);
    if (flags.to === 'height') await writeHeights(target, flags, bits);
    else await writeMap(flags.output, await convertTarget(target, { ...flags, bits }));
  }
  print(`Wrote ${flags.output}`);
}
