// Which glTF extensions we understand, and how far.
import type { GLTF } from '@gltf-transform/core';
import { InputError } from '../../scene/input-error.js';
import { MATERIAL_EXTENSIONS } from '../../scene/materials/material-extensions.js';
import type { LoadContext } from '../load-context.js';

export const DRACO = 'KHR_draco_mesh_compression';
export const EMISSIVE_STRENGTH = 'KHR_materials_emissive_strength';
export const INSTANCING = 'EXT_mesh_gpu_instancing';
export const SPECULAR_GLOSSINESS = 'KHR_materials_pbrSpecularGlossiness';
export const VARIANTS = 'KHR_materials_variants';
export const MESHOPT = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];
/** Extensions that give a texture another image. */
export const IMAGE_SOURCES = ['KHR_texture_basisu', 'EXT_texture_webp', 'MSFT_texture_dds'];

const LOADED = [
  DRACO,
  ...MESHOPT,
  ...IMAGE_SOURCES,
  INSTANCING,
  EMISSIVE_STRENGTH,
  ...MATERIAL_EXTENSIONS,
  SPECULAR_GLOSSINESS,
  VARIANTS,
  'KHR_mesh_quantization',
  'KHR_node_visibility',
  'KHR_texture_transform',
];

/** These change nothing in a still image lit by our own light. unread.ts and animation.ts name them. */
const IRRELEVANT = [
  'EXT_lights_image_based',
  'KHR_animation_pointer',
  'KHR_lights_punctual',
  'KHR_xmp',
  'KHR_xmp_json_ld',
];

/** A material is drawn without these. */
const NOT_SHADED = [
  'EXT_materials_bump',
  'KHR_materials_diffuse_transmission',
  'KHR_materials_dispersion',
];

/** The extensions that survive patching a file. */
const KEPT = [...LOADED, ...IRRELEVANT, ...NOT_SHADED, 'EXT_texture_avif'];

export interface MeshoptView {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride: number;
  count: number;
  mode: string;
  filter?: string;
}

/** An extension's object on a part of the JSON. `checkSchema` has checked the ones that we read. */
export function extensionOf<T>(owner: GLTF.IProperty | undefined, name: string): T | undefined {
  return owner?.extensions?.[name] as T | undefined;
}

export function dropExtension(owner: GLTF.IProperty, name: string): void {
  delete owner.extensions?.[name];
  if (Object.keys(owner.extensions ?? {}).length === 0) delete owner.extensions;
}

/** Adds an extension to the lists of those used and required, or takes it off them. */
export function declareExtension(json: GLTF.IGLTF, name: string, isNeeded: boolean): void {
  for (const list of ['extensionsUsed', 'extensionsRequired'] as const) {
    const names = new Set(json[list]);
    if (isNeeded) names.add(name);
    else names.delete(name);
    json[list] = names.size > 0 ? [...names] : undefined;
  }
}

export function meshoptOf(view: GLTF.IBufferView): MeshoptView | undefined {
  return MESHOPT.map((name) => extensionOf<MeshoptView>(view, name)).find(Boolean);
}

/**
 * Refuses a model that cannot be drawn without an extension that we lack, and names the rest. One
 * that only adds to a material leaves geometry and normals right, so it is a warning even if required.
 */
export function checkDrawable(json: GLTF.IGLTF, context: LoadContext): void {
  const lacking = (names: string[] = []) =>
    names.filter((name) => !LOADED.includes(name) && !IRRELEVANT.includes(name));
  const required = lacking(json.extensionsRequired);
  const vital = required.filter((name) => !NOT_SHADED.includes(name));
  if (vital.length > 0)
    throw new InputError(context.path, `it requires ${vital.join(', ')}, which Tangentry lacks`);
  if (!context.wantsTextures) return;
  if (required.length > 0)
    context.warn(
      'extension-ignored',
      `it requires ${required.join(', ')}, but its materials are drawn without that`,
    );
  const ignored = lacking(json.extensionsUsed).filter((name) => !required.includes(name));
  if (ignored.length > 0)
    context.warn('extension-ignored', `optional extensions ignored: ${ignored.join(', ')}`);
}

/** The extensions that may, for all we know, refer to vertices or bytes that a rewrite moves. */
export function unknownExtensions(json: GLTF.IGLTF): string[] {
  const names = new Set([...(json.extensionsUsed ?? []), ...(json.extensionsRequired ?? [])]);
  return [...names].filter((name) => !KEPT.includes(name));
}
