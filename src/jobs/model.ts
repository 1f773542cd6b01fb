import type { FileSource } from '../formats/files/files.js';
import { FileFinder } from '../formats/files/find-file.js';
import { readContainer } from '../formats/gltf/container.js';
import { originalFile, storedAs } from '../formats/images/decode-image.js';
import type { LoadOptions } from '../formats/load-context.js';
import { loadScene } from '../formats/load-scene.js';
import { isGltf, modelFormat } from '../formats/model-format.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { SLOT_NAMES } from '../scene/materials/material-slots.js';
import { allMaterials } from '../scene/materials/variants.js';
import { scenePrimitives, type Scene } from '../scene/scene.js';

/** A scene, and the file that it came from. Send it to another thread whole: its parts share objects. */
export interface Model {
  /** It may have been edited since it was loaded. */
  scene: Scene;
  /** Absent for a generated scene. */
  file?: {
    path: string;
    /** The scene as it was loaded. */
    scene: Scene;
    /** The size of the model and the files that it uses. */
    bytes: number;
    /** For a glTF, which is saved by patching it: its own file, then those that it names. */
    gltf?: [path: string, bytes: Uint8Array][];
    /** The PNG or JPEG file of each texture that had one. */
    images: [Bitmap, Uint8Array][];
  };
}

function encodedImages(scene: Scene): [Bitmap, Uint8Array][] {
  const images = scenePrimitives(scene)
    .flatMap(allMaterials)
    .flatMap((material) => SLOT_NAMES.flatMap((name) => material[name]?.image ?? []));
  return [...new Set(images)].flatMap((image) => {
    const bytes = originalFile(image);
    return bytes ? [[image, bytes]] : [];
  });
}

/** As `loadScene`, but keeps what a job needs of the files, so that it can run where they are not. */
export async function loadModel(
  path: string,
  source: FileSource,
  options?: LoadOptions,
): Promise<Model> {
  const files = new Map<string, Uint8Array>();
  const recording: FileSource = {
    ...source,
    async read(name, signal) {
      const bytes = files.get(name) ?? (await source.read(name, signal));
      if (bytes) files.set(name, bytes);
      return bytes;
    },
  };
  const scene = await loadScene(path, recording, options);
  const bytes = [...files.values()].reduce((sum, { length }) => sum + length, 0);
  const file = { path, scene, bytes, images: encodedImages(scene) };
  const [own] = files.values();
  if (!isGltf(modelFormat(own))) return { scene, file };

  // Saving also keeps the images that loading skips, such as fallbacks. It warns of missing ones.
  const finder = new FileFinder(recording, () => undefined);
  for (const { uri } of readContainer(own, path).json.images ?? [])
    if (uri && !uri.startsWith('data:')) await finder.find(uri, path).catch(() => undefined);
  return { scene, file: { ...file, gltf: [...files] } };
}

/**
 * Makes the glTF writers store each image as its file, instead of encoding it again. They know only
 * of the files that were decoded on their own thread.
 */
export function reuseImageFiles(images: [Bitmap, Uint8Array][] = []): void {
  for (const [image, bytes] of images) Object.assign(image, storedAs(image, bytes));
}
