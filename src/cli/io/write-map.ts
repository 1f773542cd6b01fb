// Writes a map in the format that its path's extension names.
import { encodeMapFile } from '../../jobs/map-file.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { writeOutput } from './output.js';
import { warn } from './report.js';

export { MAP_EXTENSIONS, mapFormat, preferredBits } from '../../jobs/map-file.js';

/** The bytes for `path`, to pass to `writeOutputs`. Warns if the format loses precision. */
export async function encodeMap(path: string, map: Bitmap): Promise<Uint8Array> {
  const { deflate } = await import('./png.js');
  const { bytes, warnings } = await encodeMapFile(path, map, { deflate });
  warnings.forEach(warn);
  return bytes;
}

export async function writeMap(path: string, map: Bitmap): Promise<void> {
  writeOutput(path, await encodeMap(path, map));
}
