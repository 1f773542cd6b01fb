// Encodes a map in the format that its path's extension names.
import { fileName } from '../formats/files/paths.js';
import { encodeImage, type OutputFormat } from '../formats/images/encode-image.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import type { Host } from './host.js';
import type { SavedFile } from './save-model.js';

const FORMATS: Record<string, OutputFormat | undefined> = {
  '': 'png',
  '.png': 'png',
  '.exr': 'exr',
  '.tif': 'tiff',
  '.tiff': 'tiff',
  '.tga': 'tga',
};

/** For help and error messages. */
export const MAP_EXTENSIONS = '.png, .exr, .tif or .tga';

/** With its dot, or empty. A dot that starts the name is no extension. */
export const extensionOf = (path: string): string => /.(\.[^.]*)$/.exec(fileName(path))?.[1] ?? '';

export const mapFormat = (path: string): OutputFormat | undefined =>
  FORMATS[extensionOf(path).toLowerCase()];

/**
 * The bits per channel to compute a map with, where none are given and the format has a preference:
 * TGA holds only 8, and 8 would waste OpenEXR's floats.
 */
export function preferredBits(path: string): 8 | 16 | undefined {
  const format = mapFormat(path);
  return format === 'tga' ? 8 : format === 'exr' ? 16 : undefined;
}

export async function encodeMapFile(
  path: string,
  map: Bitmap,
  { deflate }: Host,
): Promise<SavedFile> {
  const format = mapFormat(path);
  if (!format) throw new Error(`${path}: a map's name must end in ${MAP_EXTENSIONS}`);
  if (format === 'png') {
    const { encodePngAsync } = await import('../formats/images/png/png-encode.js');
    return { bytes: await encodePngAsync(map, { deflate }), warnings: [] };
  }
  const warnings =
    format === 'tga' && map.data instanceof Uint16Array
      ? [`${path}: TGA holds 8 bits a channel, so 16 were rounded. The other formats keep them.`]
      : [];
  return { bytes: await encodeImage(map, format), warnings };
}
