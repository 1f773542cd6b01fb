// An FBX's textures: their images, embedded or beside the file, and how they lie on the mesh.
import { mat4d, vec3d } from 'wgpu-matrix';
import { getOrAdd } from '../../../scene/cache.js';
import { concatenate } from '../../../scene/concatenate.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { InputError, locate } from '../../../scene/input-error.js';
import { createSlot, type TextureSlot, type WrapMode } from '../../../scene/scene.js';
import { hasTileToken, tileFileName, tilePlacement } from '../../../scene/udim/tiles.js';
import type { FoundFile } from '../../files/find-file.js';
import { fileName, fileStem } from '../../files/paths.js';
import { decodeBase64 } from '../../files/text.js';
import type { LoadContext } from '../../load-context.js';
import { inputsOf, type FbxDocument, type FbxObject } from '../objects.js';
import { child, textOf, type Value } from '../records.js';
import { product } from '../transforms.js';
import { VendorValues } from './inputs.js';

/** The paths that a texture and its video give, relative ones first. */
export function texturePaths(texture: FbxObject): string[] {
  const records = [texture, ...inputsOf(texture, 'Video')].map(({ record }) => record);
  const fields = ['RelativeFilename', 'FileName', 'Filename'];
  const paths = fields.flatMap((field) => records.map((record) => textOf(record, field)));
  // 3ds Max's OSL bitmaps and Arnold's image nodes have theirs in a property.
  paths.push(new VendorValues(texture).text('filename') ?? '');
  return [...new Set(paths.filter(Boolean))];
}

/** A video's image file: raw in a binary FBX, and pieces of base64 in text. */
const contentOf = ({ record }: FbxObject): Value[] =>
  child(record, 'Content')?.values.filter((part) => (part as string | Uint8Array).length > 0) ?? [];

/** What lies at or under a material's input: textures with an image, and the layers and nodes above them. */
export function textureGraph(start: FbxObject): { images: FbxObject[]; nodes: FbxObject[] } {
  const images = [];
  const nodes = [];
  const queue = new Set([start]);
  for (const object of queue) {
    if (object.kind !== 'Texture' && object.kind !== 'LayeredTexture') continue;
    const isEmbedded = inputsOf(object, 'Video').some((video) => contentOf(video).length > 0);
    if (isEmbedded || texturePaths(object).length > 0) images.push(object);
    else {
      nodes.push(object);
      for (const input of object.inputs) queue.add(input.object);
    }
  }
  return { images, nodes };
}

function decodeContent(video: FbxObject): Uint8Array {
  const parts = contentOf(video);
  if (parts[0] instanceof Uint8Array) return parts[0];
  const pieces = locate(video.place, () => parts.map((part) => decodeBase64(part as string)));
  return concatenate(Uint8Array, pieces);
}

export class TextureReader {
  readonly #context: LoadContext;
  readonly #isFromBlender: boolean;
  /** Of several videos with one path, only the first holds the image. */
  readonly #embedded = new Map<string, FbxObject>();
  readonly #images = new Map<FbxObject | string, Promise<Bitmap | undefined>>();

  constructor({ objects, isFromBlender }: FbxDocument, context: LoadContext) {
    this.#context = context;
    this.#isFromBlender = isFromBlender;
    for (const video of objects.filter(({ kind }) => kind === 'Video')) {
      if (contentOf(video).length === 0) continue;
      for (const path of texturePaths(video)) getOrAdd(this.#embedded, path, () => video);
    }
  }

  /** Whether it names a set of UDIM tiles, rather than one image. */
  isTiled(texture: FbxObject): boolean {
    return texturePaths(texture).some(hasTileToken) && !this.#video(texture);
  }

  /**
   * Undefined, with a warning, if the image is missing or damaged.
   *
   * @param tile The UDIM tile whose image to take. Without one, a tiled texture is left out.
   */
  async slot(texture: FbxObject, uvSet: number, tile?: number): Promise<TextureSlot | undefined> {
    if (!this.#context.wantsTextures) return undefined;
    const paths = texturePaths(texture);
    if (this.isTiled(texture)) {
      if (!tile) return undefined;
      const tilePaths = paths.filter(hasTileToken).map((path) => tileFileName(path, tile));
      const image = await this.#image(texture, tilePaths);
      return image && createSlot(image, { uvSet, ...tilePlacement(tile) });
    }
    const image = await this.#image(texture, paths);
    const wrap = (name: string): WrapMode =>
      texture.properties.number(name) === 1 ? 'clamp-to-edge' : 'repeat';
    const sampling = { uvSet, wrapU: wrap('WrapModeU'), wrapV: wrap('WrapModeV') };
    return image && createSlot(image, { ...sampling, ...this.#transform(texture) });
  }

  /** The object that embeds its image, if one does. */
  #video(texture: FbxObject): FbxObject | undefined {
    return (
      inputsOf(texture, 'Video').find((input) => contentOf(input).length > 0) ??
      texturePaths(texture)
        .flatMap((path) => this.#embedded.get(path) ?? [])
        .at(0)
    );
  }

  #image(texture: FbxObject, paths: string[]): Promise<Bitmap | undefined> {
    const context = this.#context;
    const video = this.#video(texture);
    return getOrAdd(this.#images, video ?? paths[0], async () => {
      const path = fileName(paths.at(0) ?? texture.name);
      const found = await context.optional('texture-unreadable', async () =>
        video ? { path, bytes: decodeContent(video) } : await this.#find(paths),
      );
      return found && context.decodeTexture(found);
    });
  }

  /** Tries each path, then the folder into which Autodesk's tools unpack embedded images. */
  async #find(paths: string[]): Promise<FoundFile> {
    const unpacked = `${fileStem(this.#context.path)}.fbm/${fileName(paths[0])}`;
    let firstError: unknown;
    for (const path of [...paths, unpacked]) {
      try {
        return await this.#context.find(path);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        firstError ??= error;
      }
    }
    throw firstError;
  }

  #transform({ properties }: FbxObject): Pick<TextureSlot, 'transform'> {
    const vector = (name: string) => properties.vector(name) ?? [0, 0, 0];
    const [scaleU, scaleV] = properties.vector('Scaling') ?? [1, 1];
    const rotation = vector('Rotation')[2] * (this.#isFromBlender ? 1 : Math.PI / 180);
    const turn = mat4d.rotationZ(rotation);
    const scale = mat4d.scaling([scaleU, scaleV, 1]);
    const undo = (name: string) => mat4d.translation(vec3d.negate(vector(name)));
    const about = (pivot: string, matrix: Float64Array) =>
      product(mat4d.translation(vector(pivot)), matrix, undo(pivot));
    // Blender writes radians, and a translation that moves the image rather than the UVs.
    const matrix = this.#isFromBlender
      ? product(scale, turn, undo('Translation'))
      : product(
          mat4d.translation(vector('Translation')),
          about('TextureRotationPivot', turn),
          about('TextureScalingPivot', scale),
        );
    // The file's V runs up, so a scene's origin is its (0, 1).
    const [u, v] = vec3d.transformMat4([0, 1, 0], matrix);
    if (u === 0 && v === 1 && rotation === 0 && scaleU === 1 && scaleV === 1) return {};
    return { transform: { offset: [u, 1 - v], rotation, scale: [scaleU, scaleV] } };
  }
}
