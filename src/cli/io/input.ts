// How commands read the files that they are given. Parsers load on first use, so `--help` is quick.
import { InvalidArgumentError, Option } from 'commander';
import { identify } from '../../formats/identify.js';
import { HEAD_BYTES } from '../../formats/model-format.js';
import type { Model } from '../../jobs/index.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { InputError } from '../../scene/input-error.js';
import type { Scene } from '../../scene/scene.js';
import { diskFiles, portablePath, readRegularFile } from './disk-files.js';
import { statIfPresent } from './output.js';
import { showProgress, warn } from './report.js';

export interface ReadSceneOptions {
  /** The value of `--root`. */
  root?: string;
  /** False skips the images. */
  textures?: boolean;
}

export function rootOption(): Option {
  return new Option(
    '--root <folder>',
    'also let models refer to files under this folder',
  ).argParser((folder) => {
    if (statIfPresent(folder)?.isDirectory()) return folder;
    throw new InvalidArgumentError('It must be a folder.');
  });
}

/** The bytes of a file that the user named, or its first `length`. */
export async function readInput(path: string, length?: number): Promise<Uint8Array> {
  const bytes = await readRegularFile(path, length);
  if (!bytes) throw new InputError(path, 'no such file');
  return bytes;
}

export async function identifyFile(path: string): Promise<'model' | 'image' | undefined> {
  return identify(await readInput(path, HEAD_BYTES));
}

export async function readImage(path: string): Promise<Bitmap> {
  const { decodeImage } = await import('../../formats/images/decode-image.js');
  return decodeImage(await readInput(path), path);
}

const loadArguments = (path: string, { root, textures }: ReadSceneOptions) => {
  const onProgress = (fraction: number) => showProgress(`Loading ${path}`, fraction);
  return [portablePath(path), diskFiles(path, root), { textures, onProgress }] as const;
};

/** Loads a model and prints its warnings. */
export async function readScene(path: string, options: ReadSceneOptions = {}): Promise<Scene> {
  const { loadScene } = await import('../../formats/load-scene.js');
  const scene = await loadScene(...loadArguments(path, options));
  scene.warnings.forEach(warn);
  return scene;
}

/** The same, for a model that a job will save. */
export async function readModel(path: string, { root }: ReadSceneOptions): Promise<Model> {
  const { loadModel } = await import('../../jobs/model.js');
  const model = await loadModel(...loadArguments(path, { root }));
  model.scene.warnings.forEach(warn);
  return model;
}
