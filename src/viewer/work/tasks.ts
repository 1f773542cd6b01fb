// The long work that the page hands to workers. Each task imports only what it needs.
import type { CageOptions } from '../../bake/types.js';
import type { BuiltInSceneName } from '../../formats/scenes/names.js';
import { requestDevice } from '../../gpu/device.js';
import type { BakeInput } from '../../jobs/bake.js';
import type { FixInput } from '../../jobs/fix-model.js';
import type { Model } from '../../jobs/index.js';
import type { SimplifyInput } from '../../jobs/simplify.js';
import type { FromHeightOptions } from '../../maps/heights/height-options.js';
import type { ToHeightOptions } from '../../maps/heights/to-height.js';
import type { FromPhotosOptions } from '../../maps/photos/options.js';
import type { MapSlot } from '../../render/materials/with-map.js';
import type { Geometry } from '../../scene/geometry.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { asNormalMap } from '../../scene/images/normal-maps.js';
import { reasonOf } from '../../scene/input-error.js';
import type { Scene } from '../../scene/scene.js';
import type { ProfileOptions } from '../../tangents/profile/profile.js';
import { guessSlot, isPanorama } from '../guess-slot.js';
import type { Files } from '../ui/files.js';
import type { PhotoFiles } from './photo-files.js';

type OnProgress = (fraction: number) => void;
export type Task = (input: never, onProgress: OnProgress) => Promise<unknown>;

/** `neededFiles` are the paths of files that the model names, and that were missing or damaged. */
type LoadOutcome = ({ model: Model } | { error: string }) & { neededFiles: string[] };

interface ModelFiles {
  path: string;
  files: Files;
}

interface BakePair {
  low: Scene;
  high: Scene;
}

const bytesOf = async (source: Blob | Response) => new Uint8Array(await source.arrayBuffer());

async function withDevice<T>(work: (device: GPUDevice) => Promise<T>): Promise<T> {
  const device = await requestDevice(navigator.gpu);
  try {
    return await work(device);
  } finally {
    device.destroy();
  }
}

async function decode(bytes: Uint8Array, name: string): Promise<Bitmap> {
  const { decodeImage } = await import('../../formats/images/decode-image.js');
  return decodeImage(bytes, name);
}

async function readAsset(name: string): Promise<Bitmap> {
  const response = await fetch(`assets/${name}`);
  if (!response.ok) throw new Error(`assets/${name}: the server answered ${response.status}`);
  return decode(await bytesOf(response), name);
}

async function loadModel({ path, files }: ModelFiles, onProgress: OnProgress): Promise<Model> {
  const { memoryFiles } = await import('../../formats/files/files.js');
  const jobs = await import('../../jobs/model.js');
  return jobs.loadModel(path, memoryFiles(files), { onProgress });
}

export const TASKS = {
  /** The paths of the models among some files, shortest first, and the images. */
  async sortFiles(files: Files) {
    const { identify } = await import('../../formats/identify.js');
    const { hasModelExtension, HEAD_BYTES } = await import('../../formats/model-format.js');
    const paths = [...files.keys()].sort((a, b) => a.length - b.length || a.localeCompare(b));
    const kinds = new Map<string, ReturnType<typeof identify>>();
    for (const [path, file] of files)
      kinds.set(path, identify(await bytesOf(file.slice(0, HEAD_BYTES))));
    const ofKind = (kind: string) => paths.filter((path) => kinds.get(path) === kind);
    // Any JSON starts as glTF does, so content decides only when no name says "model".
    const named = paths.filter(hasModelExtension);
    return {
      models: named.length > 0 ? named : ofKind('model'),
      images: ofKind('image').flatMap((path) => files.get(path) ?? []),
    };
  },

  loadModel,

  /** Also names the files that the model lacks. A thrown error could carry only its message. */
  async tryLoadModel(input: ModelFiles, onProgress: OnProgress): Promise<LoadOutcome> {
    const { codedWarnings, referencedFileOf } = await import('../../formats/warnings.js');
    try {
      const model = await loadModel(input, onProgress);
      return { model, neededFiles: codedWarnings(model.scene).flatMap(({ file }) => file ?? []) };
    } catch (error) {
      const file = referencedFileOf(error);
      return { error: reasonOf(error), neededFiles: file === undefined ? [] : [file] };
    }
  },

  async loadBuiltIn(name: BuiltInSceneName) {
    const { loadBuiltInScene } = await import('../../formats/scenes/index.js');
    return loadBuiltInScene(name, readAsset);
  },

  /** An image ready for `slot`, or for the slot that suits it. */
  async loadMap({ file, slot }: { file: File; slot?: MapSlot }) {
    const image = await decode(await bytesOf(file), file.name);
    slot ??= guessSlot(image);
    return { slot, image: slot === 'normal' ? asNormalMap(image) : image };
  },

  async loadImage(file: File) {
    return decode(await bytesOf(file), file.name);
  },

  /** The image, if it is more likely a panorama than a map. A damaged one is reported as a map. */
  async tryPanorama(file: File) {
    const image = await decode(await bytesOf(file), file.name).catch(() => undefined);
    return image && isPanorama(image) ? image : undefined;
  },

  async encodePng(image: Bitmap) {
    const { encodePngAsync } = await import('../../formats/images/png/png-encode.js');
    return encodePngAsync(image);
  },

  async fromHeight(
    { image, options }: { image: Bitmap; options: FromHeightOptions },
    onProgress: OnProgress,
  ) {
    const { fromHeight } = await import('../../maps/index.js');
    return withDevice((device) => fromHeight(device, image, { ...options, onProgress }));
  },

  async toHeight({ image, options }: { image: Bitmap; options: ToHeightOptions }) {
    const { toHeight } = await import('../../maps/index.js');
    return toHeight(image, options);
  },

  async fromPhotos(
    { files, options }: { files: PhotoFiles; options: FromPhotosOptions },
    onProgress: OnProgress,
  ) {
    const { mapsFromFiles } = await import('./photo-files.js');
    return withDevice((device) => mapsFromFiles(device, files, { ...options, onProgress }));
  },

  /** Each finding, with the world positions of its markers. */
  async check(scene: Scene) {
    const { checkScene, findingMarks } = await import('../../check/index.js');
    const { createCpuTangentGenerator } = await import('../../tangents/index.js');
    const findings = await checkScene(await createCpuTangentGenerator(), scene);
    return findings.map((finding) => ({ finding, marks: findingMarks(scene, finding) }));
  },

  async fix(input: FixInput) {
    const { fixModelJob } = await import('../../jobs/fix-model.js');
    return fixModelJob(input, {});
  },

  async profile(
    { geometries, options }: { geometries: Geometry[]; options: ProfileOptions },
    onProgress: OnProgress,
  ) {
    const { profileTangents } = await import('../../tangents/profile/profile.js');
    return withDevice((device) => profileTangents(device, geometries, { ...options, onProgress }));
  },

  async bakeSample() {
    const { bakeSample } = await import('../../formats/scenes/index.js');
    return bakeSample();
  },

  async cage({ low, high, options }: BakePair & { options: CageOptions }) {
    const { createCage } = await import('../../bake/index.js');
    return createCage(low, high, options);
  },

  async bake(input: BakeInput, onProgress: OnProgress) {
    const { bakeJob } = await import('../../jobs/bake.js');
    return withDevice((device) => bakeJob(input, { device, onProgress }));
  },

  async simplify(input: SimplifyInput, onProgress: OnProgress) {
    const { simplifyJob } = await import('../../jobs/simplify.js');
    return withDevice((device) => simplifyJob(input, { device, onProgress }));
  },
} satisfies Record<string, Task>;
