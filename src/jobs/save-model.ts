// Writes a changed model. A glTF is patched, so that all else in it stays as it was. Other formats
// become a new GLB, with their nodes, skins, morph targets and clips.
import { memoryFiles } from '../formats/files/files.js';
import type { FoundFile } from '../formats/files/find-file.js';
import { writeGlb } from '../formats/gltf/container.js';
import { applyScene } from '../formats/gltf/write/apply-scene.js';
import { openModel, type EditableModel } from '../formats/gltf/write/edit.js';
import { replaceNormalImage } from '../formats/gltf/write/replace-image.js';
import { saveModel } from '../formats/gltf/write/save.js';
import { encodeGlb } from '../formats/gltf/write/write-glb.js';
import { originalFile } from '../formats/images/decode-image.js';
import { encodePngAsync, type Deflate } from '../formats/images/png/png-encode.js';
import { replaceNormalMaps } from '../maps/scene-maps.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { InputError } from '../scene/input-error.js';
import type { Scene } from '../scene/scene.js';
import { reuseImageFiles, type Model } from './model.js';

/** Takes the files that go beside a .gltf, and returns the URI of each. */
export interface SideFiles {
  placeImage: (file: FoundFile, uri: string) => string;
  placeBuffer: (bytes: Uint8Array) => string;
}

export interface SaveOptions {
  /** With these, the result is a .gltf instead of a GLB. */
  sideFiles?: SideFiles;
  /** Refuses a glTF that cannot be patched. By default it is written anew, with a warning. */
  mustPatch?: boolean;
  /** Normal maps to replace in place, so that every material and variant that uses one follows. */
  normalMaps?: Map<Bitmap, Bitmap>;
  deflate?: Deflate;
}

export interface SavedFile {
  bytes: Uint8Array;
  warnings: string[];
}

/** An edited glTF as a GLB, or with `sideFiles` as a .gltf. */
export async function encodeEdited(
  model: EditableModel,
  sideFiles?: SideFiles,
): Promise<SavedFile> {
  const { json, binary, warnings } = await saveModel(model, sideFiles?.placeImage);
  if (!sideFiles) return { bytes: writeGlb(json, binary), warnings };
  if (json.buffers) json.buffers[0].uri = sideFiles.placeBuffer(binary);
  return { bytes: new TextEncoder().encode(`${JSON.stringify(json, null, 2)}\n`), warnings };
}

const drawnParts = ({ instances }: Scene) =>
  instances.filter(({ primitive }) => primitive.indices.length > 0).length;

async function patch(
  { path, scene: before, gltf = [] }: NonNullable<Model['file']>,
  after: Scene,
  { sideFiles, normalMaps, deflate }: SaveOptions,
): Promise<SavedFile> {
  if (drawnParts(after) < drawnParts(before))
    throw new InputError(path, 'it holds more than the low mesh');
  const encode = async (image: Bitmap) => originalFile(image) ?? encodePngAsync(image, { deflate });
  const model = await openModel(path, memoryFiles(gltf));
  const notes = await applyScene(model, before, after, encode);
  for (const [{ name }, map] of normalMaps ?? [])
    replaceNormalImage(model, name, await encodePngAsync(map, { deflate }));
  const { bytes, warnings } = await encodeEdited(model, sideFiles);
  return { bytes, warnings: [...notes, ...warnings] };
}

async function writeAnew(
  scene: Scene,
  { sideFiles, normalMaps }: SaveOptions,
  warnings: string[],
): Promise<SavedFile> {
  const whole = normalMaps ? replaceNormalMaps(scene, normalMaps) : scene;
  const glb = await encodeGlb(whole, { hierarchy: true, onWarning: (text) => warnings.push(text) });
  if (!sideFiles) return { bytes: glb, warnings };
  const model = await openModel('new.glb', memoryFiles({ 'new.glb': glb }));
  return { ...(await encodeEdited(model, sideFiles)), warnings };
}

export async function encodeModel(
  { scene, file }: Model,
  options: SaveOptions,
): Promise<SavedFile> {
  reuseImageFiles(file?.images);
  if (!file?.gltf) return writeAnew(scene, options, []);
  return patch(file, scene, options).catch((error: unknown) => {
    if (options.mustPatch || !(error instanceof InputError)) throw error;
    const warning = `${error.message}. The GLB is written anew, without extras or unknown extensions.`;
    return writeAnew(scene, options, [warning]);
  });
}
