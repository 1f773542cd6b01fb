// Carries a scene material's new maps and factors into its glTF JSON, and leaves the rest as written.
import type { GLTF } from '@gltf-transform/core';
import { saturate } from '../../../scene/clamp.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { FACTOR_ROWS, isSpecularGlossiness } from '../../../scene/materials/material-extensions.js';
import {
  SLOT_ROWS,
  type GltfSlot,
  type SlotName,
} from '../../../scene/materials/material-slots.js';
import type { Material, TextureSlot } from '../../../scene/scene.js';
import { samplingKey } from '../../../scene/uv-sets.js';
import {
  dropExtension,
  EMISSIVE_STRENGTH,
  extensionOf,
  SPECULAR_GLOSSINESS,
} from '../extensions.js';

export const TEXTURE_TRANSFORM = 'KHR_texture_transform';

/** A texture reference that still needs its `index`. */
export type PendingTexture = { info: GLTF.ITextureInfo; slot: TextureSlot };

/** By content, since a scene that came back from a worker or a browser shares no objects. */
function isSameImage(a: Bitmap, b: Bitmap): boolean {
  if (a.data === b.data) return true;
  if (a.name !== b.name || a.width !== b.width || a.data.length !== b.data.length) return false;
  for (let i = 0; i < a.data.length; i++) if (a.data[i] !== b.data[i]) return false;
  return true;
}

function isSameSlot(a: TextureSlot | undefined, b: TextureSlot | undefined): boolean {
  if (!a || !b) return a === b;
  return samplingKey(a) === samplingKey(b) && isSameImage(a.image, b.image);
}

const pbrOf = (json: GLTF.IMaterial) => (json.pbrMetallicRoughness ??= {});

function writeEmissive(json: GLTF.IMaterial, { emissive }: Material): void {
  const emissiveStrength = Math.max(1, ...emissive);
  json.emissiveFactor = emissive.map((value) => saturate(value / emissiveStrength));
  if (emissiveStrength > 1) (json.extensions ??= {})[EMISSIVE_STRENGTH] = { emissiveStrength };
  else dropExtension(json, EMISSIVE_STRENGTH);
}

function writeAlpha(json: GLTF.IMaterial, { alphaMode, alphaCutoff }: Material): void {
  json.alphaMode = alphaMode.toUpperCase() as GLTF.MaterialAlphaMode;
  json.alphaCutoff = alphaMode === 'mask' ? alphaCutoff : undefined;
}

interface Factor {
  field: keyof Material;
  /** The map that it scales. It is written whenever that is. */
  slot?: SlotName;
  write: (json: GLTF.IMaterial, material: Material) => unknown;
}

const FACTORS: Factor[] = [
  {
    field: 'diffuse',
    slot: 'diffuseMap',
    write: (json, { diffuse }) => (pbrOf(json).baseColorFactor = diffuse.map(saturate)),
  },
  {
    field: 'metallic',
    slot: 'metallicRoughnessMap',
    write: (json, { metallic }) => (pbrOf(json).metallicFactor = metallic),
  },
  {
    field: 'roughness',
    slot: 'metallicRoughnessMap',
    write: (json, { roughness }) => (pbrOf(json).roughnessFactor = roughness),
  },
  {
    field: 'normalScale',
    slot: 'normalMap',
    write: ({ normalTexture }, { normalScale }) =>
      normalTexture && (normalTexture.scale = normalScale),
  },
  {
    field: 'occlusionStrength',
    slot: 'occlusionMap',
    write: ({ occlusionTexture }, { occlusionStrength }) =>
      occlusionTexture && (occlusionTexture.strength = occlusionStrength),
  },
  { field: 'emissive', slot: 'emissiveMap', write: writeEmissive },
  { field: 'alphaMode', write: writeAlpha },
  { field: 'alphaCutoff', write: writeAlpha },
  { field: 'doubleSided', write: (json, { doubleSided }) => (json.doubleSided = doubleSided) },
  ...FACTOR_ROWS.map(({ name, extension, property }): Factor => ({
    field: name,
    write: (json, material) =>
      Object.assign(((json.extensions ??= {})[extension] ??= {}), { [property]: material[name] }),
  })),
];

/** The slots and factors that glTF can hold and that differ. */
export function changedFields(before: Material, after: Material): Set<keyof Material> {
  const slots = SLOT_ROWS.filter(
    ({ name, gltf }) => gltf && !isSameSlot(before[name], after[name]),
  );
  const factors = FACTORS.filter(
    ({ field }) => JSON.stringify(before[field]) !== JSON.stringify(after[field]),
  );
  return new Set([...slots.map(({ name }) => name), ...factors.map(({ field }) => field)]);
}

function holderOf(json: GLTF.IMaterial, { parent, extension }: GltfSlot) {
  const holder = extension ? ((json.extensions ??= {})[extension] ??= {}) : parent && pbrOf(json);
  return (holder ?? json) as Partial<Record<string, GLTF.ITextureInfo>>;
}

function textureInfo({ uvSet, transform }: TextureSlot): GLTF.ITextureInfo {
  return {
    index: -1,
    texCoord: uvSet || undefined,
    extensions: transform && { [TEXTURE_TRANSFORM]: transform },
  };
}

/** Writes the `changed` fields of `material` into `json`. */
export function applyMaterial(
  json: GLTF.IMaterial,
  material: Material,
  changed: Set<keyof Material>,
): PendingTexture[] {
  const fields = new Set<keyof Material | undefined>(changed);
  const core = SLOT_ROWS.filter(({ gltf }) => gltf?.parent).map(({ name }) => name);
  const glossy = extensionOf<Record<string, unknown>>(json, SPECULAR_GLOSSINESS);
  const changesCore = [...core, 'diffuse' as const].some((field) => fields.has(field));
  const staysGlossy = glossy && isSpecularGlossiness(material);
  // Viewers prefer specular-glossiness, which would hide the new values.
  if (glossy && changesCore && !staysGlossy) {
    dropExtension(json, SPECULAR_GLOSSINESS);
    for (const name of core) fields.add(name);
  }

  const pending: PendingTexture[] = [];
  for (const { name, gltf } of SLOT_ROWS) {
    if (!gltf || !fields.has(name)) continue;
    const slot = material[name];
    if (!slot && gltf.extension && !extensionOf(json, gltf.extension)) continue;
    const holder = holderOf(json, gltf);
    if (slot) pending.push({ slot, info: (holder[gltf.property] = textureInfo(slot)) });
    else delete holder[gltf.property];
  }
  for (const { field, slot, write } of FACTORS)
    if (fields.has(field) || fields.has(slot)) write(json, material);
  // The core values are then only a stand-in, for viewers that lack the extension.
  if (staysGlossy && changesCore) {
    const { baseColorFactor, baseColorTexture } = pbrOf(json);
    glossy.diffuseFactor = baseColorFactor;
    if (fields.has('diffuseMap')) glossy.diffuseTexture = baseColorTexture;
  }
  return pending;
}
