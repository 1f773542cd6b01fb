import type { GLTF } from '@gltf-transform/core';
import { getOrAdd } from '../../../scene/cache.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { FACTOR_ROWS } from '../../../scene/materials/material-extensions.js';
import {
  MATERIAL_SLOTS,
  SLOT_ROWS,
  type GltfSlot,
  type SlotName,
} from '../../../scene/materials/material-slots.js';
import { shininessFromRoughness } from '../../../scene/materials/shininess.js';
import {
  createMaterial,
  createSlot,
  type Material,
  type MaterialVariants,
  type TextureSlot,
  type Vector3,
  type Vector4,
} from '../../../scene/scene.js';
import type { LoadContext } from '../../load-context.js';
import {
  EMISSIVE_STRENGTH,
  extensionOf,
  IMAGE_SOURCES,
  SPECULAR_GLOSSINESS,
  VARIANTS,
} from '../extensions.js';
import { readSampler } from '../sampler.js';
import { readImageFile, type GltfFile } from './open.js';

type TextureTransform = Partial<NonNullable<TextureSlot['transform']>> & { texCoord?: number };

interface SpecularGlossiness {
  diffuseFactor?: Vector4;
  specularFactor?: Vector3;
  glossinessFactor?: number;
}

const transformOf = (info?: GLTF.ITextureInfo) =>
  extensionOf<TextureTransform>(info, 'KHR_texture_transform');

export const uvSetOf = (info?: GLTF.ITextureInfo): number =>
  transformOf(info)?.texCoord ?? info?.texCoord ?? 0;

/** Phong values that approximate a roughness: a dull surface has a wide, faint highlight. */
function phongValues(roughness: number, isMapped: boolean) {
  // With a map, the factor is only an upper bound, and usually 1.
  const typical = isMapped ? roughness / 2 : roughness;
  const strength = 0.04 + 0.5 * (1 - typical) ** 2;
  const specular: Vector3 = [strength, strength, strength];
  return { specular, shininess: shininessFromRoughness(typical) };
}

type Maps = Pick<Material, SlotName>;

/**
 * The specular-glossiness values, which the extension says to prefer. The exception is a material
 * that also has both core textures: those are a full conversion, and can be baked.
 */
function specularGlossinessOf(source: GLTF.IMaterial): SpecularGlossiness | undefined {
  const { baseColorTexture, metallicRoughnessTexture } = source.pbrMetallicRoughness ?? {};
  if (baseColorTexture && metallicRoughnessTexture) return undefined;
  return extensionOf<SpecularGlossiness>(source, SPECULAR_GLOSSINESS);
}

const textureIn = (owner: object | undefined, property: string) =>
  (owner as Partial<Record<string, GLTF.ITextureInfo>> | undefined)?.[property];

function textureAt(source: GLTF.IMaterial, { parent, extension, property }: GltfSlot) {
  if (extension) return textureIn(extensionOf<object>(source, extension), property);
  return textureIn(parent ? source[parent] : source, property);
}

/** Each slot with its texture: those of the material's workflow, then those that both share. */
function listTextures(source: GLTF.IMaterial, glossy: SpecularGlossiness | undefined) {
  const workflow = new Map<SlotName, GLTF.ITextureInfo | undefined>();
  const shared: typeof workflow = new Map();
  for (const { name, gltf, specularGlossiness } of SLOT_ROWS) {
    if (glossy && specularGlossiness) workflow.set(name, textureIn(glossy, specularGlossiness));
    else if (!gltf) continue;
    else if (!gltf.parent) shared.set(name, textureAt(source, gltf));
    else if (!glossy) workflow.set(name, textureAt(source, gltf));
  }
  return [...workflow, ...shared];
}

function metallicRoughnessFactors(source: GLTF.IMaterial): Partial<Material> {
  const pbr = source.pbrMetallicRoughness ?? {};
  const roughness = pbr.roughnessFactor ?? 1;
  return {
    diffuse: (pbr.baseColorFactor as Vector4 | undefined) ?? [1, 1, 1, 1],
    metallic: pbr.metallicFactor ?? 1,
    roughness,
    ...phongValues(roughness, pbr.metallicRoughnessTexture !== undefined),
  };
}

function specularGlossinessFactors(source: SpecularGlossiness, maps: Maps): Partial<Material> {
  const glossiness = source.glossinessFactor ?? 1;
  // For code that knows only roughness. With a map, the factor is only an upper bound.
  const roughness = 1 - glossiness * (maps.specularMap ? 0.5 : 1);
  return {
    diffuse: source.diffuseFactor ?? [1, 1, 1, 1],
    specular: source.specularFactor ?? [1, 1, 1],
    glossiness,
    roughness,
    shininess: shininessFromRoughness(roughness),
  };
}

function commonFactors(source: GLTF.IMaterial, maps: Maps): Partial<Material> {
  const { emissiveStrength = 1 } =
    extensionOf<{ emissiveStrength?: number }>(source, EMISSIVE_STRENGTH) ?? {};
  // Without its map, the factor would make the whole surface glow.
  const strength = source.emissiveTexture && !maps.emissiveMap ? 0 : emissiveStrength;
  return {
    normalScale: source.normalTexture?.scale ?? 1,
    occlusionStrength: source.occlusionTexture?.strength ?? 1,
    emissive: (source.emissiveFactor ?? [0, 0, 0]).map((value) => value * strength) as Vector3,
    alphaMode: (source.alphaMode ?? 'OPAQUE').toLowerCase() as Material['alphaMode'],
    alphaCutoff: source.alphaCutoff ?? 0.5,
    doubleSided: Boolean(source.doubleSided),
    ...(source.extensions && { extensionNames: Object.keys(source.extensions) }),
  };
}

/** The factors that the material's extensions give, each clamped to its range. */
function extensionValues(source: GLTF.IMaterial): Partial<Material> {
  const values: Partial<Record<keyof Material, unknown>> = {};
  for (const { name, extension, property, range } of FACTOR_ROWS) {
    const value = extensionOf<Record<string, number | number[]>>(source, extension)?.[property];
    const clamp = (one: number) => Math.min(Math.max(one, range[0]), range[1]);
    if (value !== undefined) values[name] = Array.isArray(value) ? value.map(clamp) : clamp(value);
  }
  if (extensionOf(source, 'KHR_materials_unlit')) values.unlit = true;
  const coatNormals = textureAt(source, MATERIAL_SLOTS.clearcoatNormalMap.gltf as GltfSlot);
  if (coatNormals && 'scale' in coatNormals) values.clearcoatNormalScale = coatNormals.scale;
  return values as Partial<Material>;
}

export interface VariantMapping {
  material: number;
  variants: number[];
}

export const variantMappings = (source: GLTF.IMeshPrimitive): VariantMapping[] =>
  extensionOf<{ mappings?: VariantMapping[] }>(source, VARIANTS)?.mappings ?? [];

export function variantNames(json: GLTF.IGLTF): string[] {
  const { variants = [] } = extensionOf<{ variants?: { name?: string }[] }>(json, VARIANTS) ?? {};
  return variants.map(({ name }, index) => name || `variant ${index}`);
}

/** Reads each material, and decodes each image, once and only if it is used. */
export class MaterialReader {
  readonly #file: GltfFile;
  readonly #context: LoadContext;
  readonly #materials = new Map<number | undefined, Material>();
  readonly #images = new Map<number, Promise<Bitmap | undefined>>();

  constructor(file: GltfFile, context: LoadContext) {
    this.#file = file;
    this.#context = context;
  }

  /** With no index, glTF's default material. */
  async read(index: number | undefined): Promise<Material> {
    let material = this.#materials.get(index);
    if (!material) {
      const source = this.#file.json.materials?.[index ?? -1] ?? { name: 'default' };
      const glossy = specularGlossinessOf(source);
      const maps = await this.#maps(source, glossy);
      material = createMaterial({
        name: source.name || `material ${index}`,
        shading: 'pbr',
        ...maps,
        ...(glossy ? specularGlossinessFactors(glossy, maps) : metallicRoughnessFactors(source)),
        ...commonFactors(source, maps),
        ...extensionValues(source),
      });
      this.#materials.set(index, material);
    }
    return material;
  }

  async readVariants(source: GLTF.IMeshPrimitive): Promise<MaterialVariants | undefined> {
    const mappings = variantMappings(source);
    if (mappings.length === 0) return undefined;
    const materials = [];
    for (const variant of variantNames(this.#file.json).keys()) {
      const mapping = mappings.find(({ variants }) => variants.includes(variant));
      materials.push(await this.read((mapping ?? source).material));
    }
    return { base: await this.read(source.material), materials };
  }

  async #maps(source: GLTF.IMaterial, glossy: SpecularGlossiness | undefined): Promise<Maps> {
    const maps: Maps = {};
    const textures = [...listTextures(source, glossy)];
    // Started together, so that their images are decoded on several threads.
    const slots = await Promise.all(textures.map(([, info]) => this.#slot(info)));
    for (const [i, [name]] of textures.entries()) {
      const slot = slots[i];
      if (slot && MATERIAL_SLOTS[name].kind === 'normal')
        slot.image = this.#context.normalMap(slot.image);
      if (slot) maps[name] = slot;
    }
    return maps;
  }

  async #slot(info: GLTF.ITextureInfo | undefined): Promise<TextureSlot | undefined> {
    const { textures = [], samplers = [] } = this.#file.json;
    if (!info || !this.#context.wantsTextures) return undefined;
    const texture = textures[info.index];
    const image = await this.#firstImage(texture);
    if (!image) return undefined;
    const transform = transformOf(info);
    const { offset = [0, 0], rotation = 0, scale = [1, 1] } = transform ?? {};
    return createSlot(image, {
      uvSet: uvSetOf(info),
      transform: transform && { offset, rotation, scale },
      ...readSampler(samplers[texture.sampler ?? -1]),
    });
  }

  /** The first image that decodes. Those of extensions come first; the core one is the fallback. */
  async #firstImage(texture: GLTF.ITexture): Promise<Bitmap | undefined> {
    const choices = IMAGE_SOURCES.map((name) => extensionOf<GLTF.ITexture>(texture, name));
    for (const index of [...choices, texture].flatMap((choice) => choice?.source ?? [])) {
      const image = await getOrAdd(this.#images, index, () => this.#decode(index));
      if (image) return image;
    }
    return undefined;
  }

  async #decode(index: number): Promise<Bitmap | undefined> {
    const context = this.#context;
    await context.advance(0.3 + (0.7 * this.#images.size) / (this.#file.json.images?.length ?? 1));
    const found = await context.optional('texture-unreadable', () =>
      readImageFile(this.#file, index, context),
    );
    return found && context.decodeTexture(found);
  }
}
