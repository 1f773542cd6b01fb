// A scene as a new GLB. To change an existing glTF and keep all else in it, see edit.ts.
import { Document, VertexLayout, WebIO, type Extension } from '@gltf-transform/core';
import { EXTTextureWebP, KHRTextureBasisu } from '@gltf-transform/extensions';
import type { Scene } from '../../../scene/scene.js';
import { lossesOf } from './new/losses.js';
import { withLossyColors, type ColorFormat } from './new/lossy-colors.js';
import { MeshWriter } from './new/meshes.js';
import { writeNodes } from './new/nodes.js';
import { MaterialWriter } from './write-material.js';

export interface EncodeGlbOptions {
  /** Writes the nodes, skins, morph targets and clips. By default the default pose is flattened. */
  hierarchy?: boolean;
  /** Compresses colour maps with loss. JPEG has no alpha, so a map that needs it stays as it is. */
  colorFormat?: ColorFormat;
  /** For `colorFormat`, from 1 to 100. Default 90. */
  quality?: number;
  /** Quantises the geometry, and compresses it with EXT_meshopt_compression. */
  meshopt?: boolean;
  /** The file's copyright notice. */
  copyright?: string;
  /** Called for each part of the scene that the file will not hold. */
  onWarning?: (message: string) => void;
}

/**
 * A scene as a GLB. glTF has no place for height maps, so they are left out, and
 * `onWarning` names that and any other loss. An image that `decodeImage` read from a PNG or JPEG is
 * stored as that file: to change its pixels, give the bitmap a new `data` array.
 *
 * @example
 * const glb = await encodeGlb(await withTangents(generator, scene));
 * const small = await encodeGlb(light, { hierarchy: true, colorFormat: 'webp', meshopt: true });
 */
export function encodeGlb(scene: Scene): Promise<Uint8Array<ArrayBuffer>>;
export function encodeGlb(
  scene: Scene,
  options?: EncodeGlbOptions,
): Promise<Uint8Array<ArrayBuffer>>;
export async function encodeGlb(
  scene: Scene,
  options: EncodeGlbOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const { colorFormat, quality } = options;
  const written = colorFormat ? await withLossyColors(scene, colorFormat, quality) : scene;
  return (await writeScene(written, options)).bytes;
}

/** The GLB, and the scene's primitive for each of the file's, mesh by mesh. */
export async function writeScene(
  scene: Scene,
  {
    hierarchy,
    meshopt,
    copyright,
    onWarning,
    directionBits,
  }: EncodeGlbOptions & { directionBits?: number } = {},
) {
  if (onWarning) for (const loss of lossesOf(scene, hierarchy)) onWarning(`${scene.name}: ${loss}`);
  const document = new Document();
  Object.assign(document.getRoot().getAsset(), { generator: 'Tangentry', copyright });
  const meshes = new MeshWriter(document, new MaterialWriter(document, scene.variants));
  writeNodes(document, scene, meshes, hierarchy);

  const types = document
    .getRoot()
    .listTextures()
    .map((texture) => texture.getMimeType());
  if (types.includes('image/webp')) document.createExtension(EXTTextureWebP).setRequired(true);
  if (types.includes('image/ktx2')) document.createExtension(KHRTextureBasisu).setRequired(true);
  // The writer leaves out any extension whose class is not registered with it.
  const used = document.getRoot().listExtensionsUsed();
  const io = new WebIO().registerExtensions(used.map((one) => one.constructor as typeof Extension));
  const { sources } = meshes;
  if (!meshopt) return { bytes: await io.writeBinary(document), sources };

  // The codec packs runs of zeros well by itself.
  for (const accessor of document.getRoot().listAccessors()) accessor.setSparse(false);
  const plain = await io.setVertexLayout(VertexLayout.SEPARATE).writeBinary(document);
  const { compressWithMeshopt } = await import('./new/meshopt.js');
  return {
    bytes: (await compressWithMeshopt(plain, directionBits)) as Uint8Array<ArrayBuffer>,
    sources,
  };
}
