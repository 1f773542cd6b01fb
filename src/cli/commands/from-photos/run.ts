import { statSync } from 'node:fs';
import { hasFlippedGreen } from '../../../check/green/green.js';
import { decodeText } from '../../../formats/files/text.js';
import { decodePhoto } from '../../../formats/images/photo.js';
import type { FromPhotosOptions, Photo, PhotoMaps } from '../../../maps/index.js';
import { solvePhotos } from '../../../maps/photos/from-photos.js';
import { readIntensities, readLights } from '../../../maps/photos/light-files.js';
import { assumeLights, MIRRORED_LIGHTS, orderWarning } from '../../../maps/photos/lights.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { withGpu } from '../../browser/gpu-session.js';
import { readInput } from '../../io/input.js';
import { checkWritable, writeOutputs } from '../../io/output.js';
import { note, print, showProgress, warn } from '../../io/report.js';
import { encodeMap, mapFormat, preferredBits } from '../../io/write-map.js';
import { describeDepth } from '../from-height/advice.js';
import type fromPhotosJob from './job.js';
import { scratchBeside } from './scratch.js';

export interface FromPhotosFlags extends Pick<
  FromPhotosOptions,
  'elevation' | 'linear' | 'falloff' | 'green' | 'bits'
> {
  output: string;
  albedo?: string;
  height?: string;
  lights?: string;
  intensities?: string;
  mask?: string;
  ambient?: string;
}

const readPhoto = async (path: string) => decodePhoto(await readInput(path), path);
const readText = async (path: string) => decodeText(await readInput(path));

/** Files of this size take longer to decode than a thread takes to start. */
const LARGE_FILE_BYTES = 2 ** 21;

async function photosOf(paths: string[]): Promise<Photo[]> {
  // A missing file is reported now, and not after the others have been decoded.
  for (const path of paths) await readInput(path, 1);
  if (statSync(paths[0]).size < LARGE_FILE_BYTES)
    return paths.map((name) => ({ name, load: () => readPhoto(name) }));
  return (await import('./decode-thread.js')).prefetchedPhotos(paths);
}

/** The directions that `--lights` gives, if any. It says how they are paired with the photographs. */
async function lightsOf(paths: string[], { lights }: FromPhotosFlags) {
  const given =
    lights === undefined ? undefined : readLights(await readText(lights), lights, paths);
  if (!(given ?? assumeLights(paths)).byName) {
    if (!given) note('The lights are taken to be evenly spaced, clockwise from the top.');
    const warning = orderWarning(paths, !given);
    if (warning) warn(warning);
  }
  return given?.directions;
}

async function optionsOf(paths: string[], flags: FromPhotosFlags): Promise<FromPhotosOptions> {
  const { intensities, mask, ambient, albedo, linear } = flags;
  return {
    ...flags,
    lights: await lightsOf(paths, flags),
    intensities: intensities
      ? readIntensities(await readText(intensities), intensities, paths.length)
      : undefined,
    mask: mask ? await readPhoto(mask) : undefined,
    ambient: ambient ? await readPhoto(ambient) : undefined,
    albedo: albedo ? (linear || mapFormat(albedo) === 'exr' ? 'linear' : 'srgb') : undefined,
    height: flags.height !== undefined,
    bits: flags.bits ?? preferredBits(flags.output),
    openScratch: (bytes) => scratchBeside(flags.output, bytes),
    onProgress: (fraction) => showProgress('Making normals', fraction),
  };
}

async function write(maps: PhotoMaps, flags: FromPhotosFlags): Promise<void> {
  const wanted: [string | undefined, Bitmap | undefined][] = [
    [flags.output, maps.normal],
    [flags.albedo, maps.albedo],
    [flags.height, maps.height?.image],
  ];
  const files = new Map<string, Uint8Array>();
  for (const [path, map] of wanted) if (path && map) files.set(path, await encodeMap(path, map));
  writeOutputs(files);
  for (const path of files.keys()) print(`Wrote ${path}`);
  if (maps.height) print(describeDepth(maps.height.depth));
}

export async function runFromPhotos(paths: string[], flags: FromPhotosFlags): Promise<void> {
  for (const path of [flags.output, flags.albedo, flags.height]) if (path) checkWritable(path);
  const photos = await photosOf(paths);
  const options = await optionsOf(paths, flags);
  const maps = await withGpu((gpu) => {
    gpu.warmUp();
    return solvePhotos(
      (tiles) => gpu.run<typeof fromPhotosJob>('from-photos', tiles),
      photos,
      options,
    );
  });
  const { warnings = [] } = maps;
  if (hasFlippedGreen(maps.normal, flags.green)) warnings.push(MIRRORED_LIGHTS);
  if (maps.evened && flags.falloff === 'auto')
    note(
      "The lamps' falloff was corrected. If the sample is not flat overall, add --falloff keep.",
    );
  warnings.forEach(warn);
  await write(maps, flags);
}
