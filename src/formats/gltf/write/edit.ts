// Opens a model to change its meshes or images. Saving patches the file's own JSON (see save.ts), so
// whatever was not changed stays as it was written, down to a sampler's name.
import type { Accessor, GLTF, Primitive } from '@gltf-transform/core';
import { hasRig } from '../../../scene/animation/pose.js';
import { InputError } from '../../../scene/input-error.js';
import type { TangentGenerator } from '../../../tangents/types.js';
import type { FileSource } from '../../files/files.js';
import type { FoundFile } from '../../files/find-file.js';
import { fileName } from '../../files/paths.js';
import { LoadContext } from '../../load-context.js';
import { loadContent, requireModelFormat } from '../../load-scene.js';
import { isGltf } from '../../model-format.js';
import type { Container } from '../container.js';
import { extensionOf, unknownExtensions } from '../extensions.js';
import { uvSetOf, variantMappings } from '../read/material.js';
import { openGltf, readImageFile, type GltfFile } from '../read/open.js';
import { addTangents, type AddTangentsOptions, type CodedReport } from './add-tangents.js';
import { DracoCompressor } from './draco/compressor.js';
import type { DracoData } from './draco/encode.js';
import { lossesOf } from './new/losses.js';
import { writeScene } from './write-glb.js';

export interface EditableModel extends GltfFile {
  path: string;
  /** The document's accessors as they were read, in the JSON's order. */
  accessors: Accessor[];
  /**
   * The file of each of `json.images`, or undefined if it was not found. Its `path` is the `name`
   * of the bitmap that `loadScene` makes of it. Set `bytes` to replace the image.
   */
  images: (FoundFile | undefined)[];
  /** The primitives to save as Draco data. They must not change after it is made. */
  draco?: Map<Primitive, DracoData>;
  /** For a converted model: which triangles were quads, which glTF cannot say. */
  quads: Map<Primitive, Uint8Array | undefined>;
  warnings: string[];
}

function checkPatchable({ json, hasOtherChunks }: Container, path: string): void {
  const unknown = unknownExtensions(json).join(', ');
  if (unknown) {
    const problem = `it uses ${unknown}, which Tangentry does not know and so cannot keep intact`;
    throw new InputError(path, problem);
  }
  if (hasOtherChunks) throw new InputError(path, 'it has a GLB chunk that Tangentry cannot keep');
}

async function convertToGlb(bytes: Uint8Array, context: LoadContext) {
  const content = await loadContent(bytes, context);
  const scene = { name: fileName(context.path), ...content, warnings: [] };
  const hierarchy = hasRig(scene);
  for (const loss of lossesOf(scene, hierarchy)) context.warn('not-written', loss);
  return writeScene(scene, { hierarchy });
}

/** Opens a glTF or GLB, or converts another format. Refuses a file that saving would lose data from. */
export async function openModel(path: string, files: FileSource): Promise<EditableModel> {
  const context = new LoadContext(path, files);
  const original = await context.readModel();
  const { bytes, sources } = isGltf(requireModelFormat(original, path))
    ? { bytes: original, sources: [] }
    : await convertToGlb(original, context);
  const file = await openGltf(bytes, context, (container) => checkPatchable(container, path));
  const primitives = file.document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives());
  const quads = new Map(sources.map((source, i) => [primitives[i], source.quads]));
  const images = [];
  for (const index of file.json.images?.keys() ?? []) {
    const read = () => readImageFile(file, index, context);
    images.push(await context.optional('image-not-embedded', read));
  }
  const accessors = file.document.getRoot().listAccessors();
  return { ...file, path, accessors, images, quads, warnings: context.warnings };
}

/** Each primitive of the document with its JSON in `json`. */
export function pairPrimitives(
  { document }: GltfFile,
  json: GLTF.IGLTF,
): [Primitive, GLTF.IMeshPrimitive][] {
  const { meshes = [] } = json;
  return document
    .getRoot()
    .listMeshes()
    .flatMap((mesh, m) =>
      mesh
        .listPrimitives()
        .map((part, p): [Primitive, GLTF.IMeshPrimitive] => [part, meshes[m].primitives[p]]),
    );
}

/** With `draco`, the primitives that change are compressed, and so must not change again. */
export async function addModelTangents(
  model: EditableModel,
  generator: Pick<TangentGenerator, 'generateBatch'>,
  { draco, ...options }: AddTangentsOptions & { draco?: boolean } = {},
): Promise<CodedReport[]> {
  type Clearcoat = { clearcoatNormalTexture?: GLTF.ITextureInfo };
  const sources = new Map(pairPrimitives(model, model.json));
  const compressor = draco ? new DracoCompressor() : undefined;
  const reports = await addTangents(model.document, generator, {
    ...options,
    name: model.path,
    quads: model.quads,
    prepare: (primitive) => compressor?.quantize(primitive),
    uvSetOf(primitive) {
      const source = sources.get(primitive);
      const normalMaps = (source ? [source, ...variantMappings(source)] : []).map((user) => {
        const material = model.json.materials?.[user.material ?? -1];
        const clearcoat = extensionOf<Clearcoat>(material, 'KHR_materials_clearcoat');
        return material?.normalTexture ?? clearcoat?.clearcoatNormalTexture;
      });
      return uvSetOf(normalMaps.find(Boolean));
    },
  });
  if (compressor) model.draco = await compressor.compress(model.document);
  return reports;
}
