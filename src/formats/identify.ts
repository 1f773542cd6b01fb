import { decodeText, hasText } from './files/text.js';
import { imageFormat } from './images/image-format.js';
import { modelFormat } from './model-format.js';
import { isWholeBinaryStl } from './stl/layout.js';

/** Formats that users may try but we do not read, so that the error can say what they are. */
const FOREIGN_SIGNATURES = [
  ['version https://git-lfs', 'a Git LFS pointer (run "git lfs pull")'],
  ['BLENDER', 'a Blender file'],
  ['PXR-USDC', 'a USD model'],
  ['#usda', 'a USD model'],
  ['GIF8', 'a GIF image'],
  ['8BPS', 'a Photoshop image'],
  ['\xabKTX 11', 'a KTX 1 image'],
  ['PK\x03\x04', 'a ZIP archive'],
  ['\x1f\x8b', 'a gzip archive'],
];

/**
 * Tells models from images by their content. The first 64 kB of a file are enough.
 *
 * @example
 * const head = new Uint8Array(await file.slice(0, 65536).arrayBuffer());
 * if (identify(head) === 'image') showMap(file);
 */
export function identify(bytes: Uint8Array): 'model' | 'image' | undefined {
  if (imageFormat(bytes) && !isWholeBinaryStl(bytes)) return 'image';
  return modelFormat(bytes) && 'model';
}

/** Why a file is not the `expected` kind, saying what it is instead where that is known. */
export function describeMismatch(bytes: Uint8Array, expected: string): string {
  if (bytes.length === 0) return 'the file is empty';
  const image = imageFormat(bytes);
  const model = modelFormat(bytes);
  const head = decodeText(bytes.subarray(0, 4096));
  const actual =
    FOREIGN_SIGNATURES.find(([signature]) => hasText(bytes, signature))?.[1] ??
    (image && `an image (${image})`) ??
    (model && `a model (${model})`) ??
    (hasText(bytes, 'ftypavif', 4) ? 'an AVIF image' : undefined) ??
    (/^\s*<[!?a-z]/i.test(head) ? 'HTML or XML' : undefined) ??
    (/^newmtl\s/m.test(head) ? 'an MTL material library' : undefined);
  return actual ? `this is ${actual}, not ${expected}` : `this is not ${expected}`;
}
