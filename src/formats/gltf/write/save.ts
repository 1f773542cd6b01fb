// An edited model as JSON and one buffer. Views that nothing touched are copied byte for byte.
import type { GLTF } from '@gltf-transform/core';
import type { FoundFile } from '../../files/find-file.js';
import { mimeTypeOf } from '../../images/image-format.js';
import {
  declareExtension,
  DRACO,
  dropExtension,
  extensionOf,
  IMAGE_SOURCES,
  MESHOPT,
  meshoptOf,
} from '../extensions.js';
import { isDataUri } from '../read/open.js';
import type { EditableModel } from './edit.js';
import { patchPrimitives } from './patch.js';
import { alignTo4, ViewStore, type StoredView } from './store.js';

export interface SavedModel {
  json: GLTF.IGLTF;
  /** The content of `json.buffers[0]`, which has no URI yet. */
  binary: Uint8Array;
  warnings: string[];
}

/** Returns the URI of an image that is written as a file beside the model. */
type PlaceImage = (file: FoundFile, uri: string) => string;

type ViewUser = { bufferView?: number };

const dracoParts = ({ meshes = [] }: GLTF.IGLTF) =>
  meshes.flatMap((mesh) =>
    mesh.primitives.flatMap((part) => extensionOf<ViewUser>(part, DRACO) ?? []),
  );

function viewUsers(json: GLTF.IGLTF): ViewUser[] {
  const { accessors = [], images = [] } = json;
  const sparseParts = accessors.flatMap(({ sparse }) =>
    sparse ? [sparse.indices, sparse.values] : [],
  );
  return [...accessors, ...sparseParts, ...images, ...dracoParts(json)];
}

/** Drops the views that the edit left unused. Those that the file itself left unused stay. */
function dropVacatedViews(model: EditableModel, json: GLTF.IGLTF, views: StoredView[]) {
  const [before, after] = [model.json, json].map(
    (version) => new Set(viewUsers(version).map((user) => user.bufferView)),
  );
  const kept = [...views.keys()].filter((index) => after.has(index) || !before.has(index));
  const newIndices = new Map(kept.map((index, i) => [index, i]));
  for (const user of viewUsers(json)) user.bufferView &&= newIndices.get(user.bufferView);
  return kept.map((index) => views[index]);
}

/** A PNG or JPEG that replaces a KTX2 or WebP image belongs in its textures' own `source`. */
function makePlainSource(json: GLTF.IGLTF, image: number): void {
  const { textures = [] } = json;
  for (const name of IMAGE_SOURCES) {
    const users = textures.filter(
      (texture) => extensionOf<GLTF.ITexture>(texture, name)?.source === image,
    );
    for (const texture of users) {
      texture.source = image;
      dropExtension(texture, name);
    }
    if (users.length > 0 && !textures.some((texture) => extensionOf(texture, name)))
      declareExtension(json, name, false);
  }
}

function storeImages(model: EditableModel, json: GLTF.IGLTF, store: ViewStore, place?: PlaceImage) {
  json.images?.forEach((image, i) => {
    const file = model.images[i];
    if (!file || file.bytes === model.views[image.bufferView ?? -1]) return;
    const mimeType = mimeTypeOf(file.bytes) ?? image.mimeType;
    if (mimeType === 'image/png' || mimeType === 'image/jpeg') makePlainSource(json, i);
    if (place && image.uri !== undefined && !isDataUri(image.uri)) {
      image.uri = place(file, image.uri);
      image.mimeType &&= mimeType;
    } else {
      delete image.uri;
      image.bufferView = store.add(file.bytes);
      image.mimeType = mimeType ?? 'application/octet-stream';
    }
  });
}

/** A model that came with meshopt compression has its new geometry compressed too, without loss. */
async function compressNewViews(views: StoredView[], extension: string): Promise<void> {
  const { MeshoptEncoder } = await import('meshoptimizer/encoder');
  await MeshoptEncoder.ready;
  for (const stored of views) {
    if (!stored.elements || stored.elements.size === 1) continue;
    const { usage, size } = stored.elements;
    const mode = usage === 'vertices' ? 'ATTRIBUTES' : 'INDICES';
    const count = stored.bytes.length / size;
    stored.bytes = MeshoptEncoder.encodeGltfBuffer(stored.bytes, count, size, mode);
    const packed = { buffer: 0, byteLength: stored.bytes.length, byteStride: size, count, mode };
    stored.view.extensions = { [extension]: packed };
  }
}

/** Lays the views out in buffer 0. Meshopt's also get a range in fallback buffer 1, which has no data. */
function packViews(views: StoredView[]): { binary: Uint8Array; fallbackLength: number } {
  const binary = new Uint8Array(views.reduce((sum, { bytes }) => sum + alignTo4(bytes.length), 0));
  let at = 0;
  let fallbackLength = 0;
  for (const { view, bytes } of views) {
    const packed = meshoptOf(view);
    Object.assign(packed ?? view, { buffer: 0, byteOffset: at });
    binary.set(bytes, at);
    at += alignTo4(bytes.length);
    if (!packed) continue;
    Object.assign(view, { buffer: 1, byteOffset: fallbackLength });
    fallbackLength += alignTo4(view.byteLength);
  }
  return { binary, fallbackLength };
}

function describeLosses(model: EditableModel, json: GLTF.IGLTF): string[] {
  const losses = [];
  if (dracoParts(json).length < dracoParts(model.json).length)
    losses.push(
      'changed primitives are written without Draco compression; "tangents --draco" keeps it',
    );
  if (model.json.buffers?.slice(1).some((buffer) => buffer.extras !== undefined))
    losses.push('its buffers are joined into one, which keeps only the first one’s extras');
  return losses.map((loss) => `${model.path}: ${loss}`);
}

/** @param placeImage Keeps image files outside the model. Without it, they go into the buffer. */
export async function saveModel(
  model: EditableModel,
  placeImage?: PlaceImage,
): Promise<SavedModel> {
  const json = structuredClone(model.json);
  const store = new ViewStore(json.bufferViews ?? [], model.views);
  patchPrimitives(model, json, store);
  storeImages(model, json, store, placeImage);
  const views = dropVacatedViews(model, json, store.views);
  const meshopt = MESHOPT.find((name) => json.extensionsUsed?.includes(name));
  if (meshopt) await compressNewViews(views, meshopt);
  const { binary, fallbackLength } = packViews(views);

  if (views.length > 0) {
    const { name, extras } = json.buffers?.[0] ?? {};
    json.bufferViews = views.map(({ view }) => view);
    json.buffers = [{ name, byteLength: binary.length, extras }];
    if (meshopt && fallbackLength > 0)
      json.buffers.push({
        byteLength: fallbackLength,
        extensions: { [meshopt]: { fallback: true } },
      });
  } else delete json.buffers;
  if (meshopt) declareExtension(json, meshopt, fallbackLength > 0);
  if (dracoParts(json).length === 0) declareExtension(json, DRACO, false);
  return { json, binary, warnings: describeLosses(model, json) };
}
