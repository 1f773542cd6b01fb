// Photographs are turned upright by their EXIF orientation. Textures never are, since UVs address
// their pixels as stored.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { hasText } from '../files/text.js';
import { decodeImage } from './decode-image.js';
import { imageFormat } from './image-format.js';
import { viewOf } from './pixels.js';
import { Directory } from './tiff/directory.js';

const EXIF_PREFIX = 'Exif\0\0';
const APP1 = 0xe1;
const START_OF_SCAN = 0xda;

/** The file from its EXIF data on, which is laid out as a TIFF is. */
function exifOf(bytes: Uint8Array): Uint8Array | undefined {
  const format = imageFormat(bytes);
  const view = viewOf(bytes);
  const from = (at: number) =>
    bytes.subarray(hasText(bytes, EXIF_PREFIX, at) ? at + EXIF_PREFIX.length : at);
  if (format === 'JPEG') {
    for (let at = 2; bytes[at] === 0xff && bytes[at + 1] !== START_OF_SCAN;) {
      if (bytes[at + 1] === APP1 && hasText(bytes, EXIF_PREFIX, at + 4)) return from(at + 4);
      at += bytes[at + 1] === 0xff ? 1 : 2 + view.getUint16(at + 2);
    }
  } else if (format === 'PNG') {
    for (let at = 8; at + 8 < bytes.length; at += 12 + view.getUint32(at))
      if (hasText(bytes, 'eXIf', at + 4)) return from(at + 8);
  } else if (format === 'WebP') {
    for (
      let at = 12;
      at + 8 < bytes.length;
      at += 8 + 2 * Math.ceil(view.getUint32(at + 4, true) / 2)
    )
      if (hasText(bytes, 'EXIF', at)) return from(at + 8);
  }
  return format === 'TIFF' ? bytes : undefined;
}

/** From 1, which is upright, to 8. Damaged EXIF data counts as none, as it does in image viewers. */
function orientationOf(bytes: Uint8Array): number {
  try {
    const exif = exifOf(bytes);
    const orientation = exif ? new Directory(exif).number('orientation', 1) : 1;
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  } catch {
    return 1;
  }
}

/** A copy of a TIFF that says it is upright, so that its decoder gives the pixels as stored. */
function markedUpright(tiff: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(tiff);
  const directory = new Directory(copy);
  const field = directory.bytes('orientation').fill(0);
  field[directory.littleEndian ? 0 : field.length - 1] = 1;
  return copy;
}

function upright(image: Bitmap, orientation: number): Bitmap {
  const isTransposed = orientation > 4;
  const [width, height] = isTransposed ? [image.height, image.width] : [image.width, image.height];
  // Whether the stored columns, and the stored rows, are read backwards.
  const [lastColumn, lastRow] = [
    [2, 3, 7, 8],
    [3, 4, 6, 7],
  ].map((all) => all.includes(orientation));
  const perColumn = lastColumn ? -1 : 1;
  const perRow = lastRow ? -image.width : image.width;
  const first =
    (lastColumn ? image.width - 1 : 0) + (lastRow ? (image.height - 1) * image.width : 0);
  const [perX, perY] = isTransposed ? [perRow, perColumn] : [perColumn, perRow];
  const turn = <Values extends Bitmap['data'] | Float32Array>(values: Values, channels: number) => {
    const turned = values.slice() as Values;
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0, from = first + y * perY; x < width; x++, from += perX)
        for (let i = 0; i < channels; i++) turned[to++] = values[from * channels + i];
    }
    return turned;
  };
  const float = image.float && {
    ...image.float,
    data: turn(image.float.data, image.float.channels),
  };
  return { ...image, width, height, data: turn(image.data, 4), float, mips: undefined };
}

/**
 * `decodeImage` for a photograph: the result is upright, as the file's EXIF orientation says.
 *
 * @example
 * const photo = await decodePhoto(await readFile('above.jpg'), 'above.jpg');
 */
export async function decodePhoto(bytes: Uint8Array, name = 'image'): Promise<Bitmap> {
  const orientation = orientationOf(bytes);
  if (orientation === 1) return decodeImage(bytes, name);
  const stored = imageFormat(bytes) === 'TIFF' ? markedUpright(bytes) : bytes;
  return upright(await decodeImage(stored, name), orientation);
}
