// Makes maps from the files dropped on the photographs' slot. Their names say which is which.
import { hasFlippedGreen } from '../../check/green/green.js';
import { decodeText } from '../../formats/files/text.js';
import { decodePhoto } from '../../formats/images/photo.js';
import { fromPhotos, type FromPhotosOptions } from '../../maps/index.js';
import { readIntensities, readLights } from '../../maps/photos/light-files.js';
import { assumeLights, MIRRORED_LIGHTS, orderWarning } from '../../maps/photos/lights.js';
import { openScratch } from './scratch.js';

export interface PhotoFiles {
  photos: File[];
  lights?: File;
  intensities?: File;
  mask?: File;
}

const bytesOf = async (file: File) => new Uint8Array(await file.arrayBuffer());
const textOf = async (file: File) => decodeText(await bytesOf(file));
const imageOf = async (file: File) => decodePhoto(await bytesOf(file), file.name);

export async function mapsFromFiles(
  device: GPUDevice,
  files: PhotoFiles,
  options: FromPhotosOptions,
) {
  const { photos, lights, intensities, mask } = files;
  const names = photos.map(({ name }) => name);
  const given = lights && readLights(await textOf(lights), lights.name, names);
  const sources = photos.map((file) => ({ name: file.name, load: () => imageOf(file) }));
  const maps = await fromPhotos(device, sources, {
    ...options,
    lights: given?.directions,
    intensities:
      intensities && readIntensities(await textOf(intensities), intensities.name, names.length),
    mask: mask && (await imageOf(mask)),
    openScratch,
  });
  const { byName } = given ?? assumeLights(names);
  const warnings = [
    !byName && orderWarning(names, !given),
    ...(maps.warnings ?? []),
    hasFlippedGreen(maps.normal, options.green) && MIRRORED_LIGHTS,
  ];
  return { ...maps, warnings: warnings.filter((warning) => typeof warning === 'string') };
}
