// A scene's materials, with their textures, extensions and variants, in a new glTF document.
import type * as gltf from '@gltf-transform/core';
import {
  KHRMaterialsAnisotropy,
  KHRMaterialsClearcoat,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsIOR,
  KHRMaterialsIridescence,
  KHRMaterialsPBRSpecularGlossiness,
  KHRMaterialsSheen,
  KHRMaterialsSpecular,
  KHRMaterialsTransmission,
  KHRMaterialsUnlit,
  KHRMaterialsVariants,
  KHRMaterialsVolume,
  KHRTextureTransform,
  type Clearcoat,
  type Variant,
} from '@gltf-transform/extensions';
import { getOrAdd } from '../../../scene/cache.js';
import { saturate } from '../../../scene/clamp.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { asColorMap } from '../../../scene/images/color-maps.js';
import {
  FACTOR_ROWS,
  isSpecularGlossiness,
  usedExtensions,
} from '../../../scene/materials/material-extensions.js';
import {
  SLOT_ROWS,
  type MapKind,
  type MaterialExtension,
} from '../../../scene/materials/material-slots.js';
import { variantMaterials } from '../../../scene/materials/variants.js';
import type { Material, Primitive, TextureSlot } from '../../../scene/scene.js';
import { fileName } from '../../files/paths.js';
import { originalFile } from '../../images/decode-image.js';
import { mimeTypeOf } from '../../images/image-format.js';
import { encodePng } from '../../images/png/png-encode.js';
import { SPECULAR_GLOSSINESS, VARIANTS } from '../extensions.js';
import { writeSampler } from '../sampler.js';

/** Creates each extension's object for a material. */
const CREATE: Record<MaterialExtension, (document: gltf.Document) => gltf.ExtensionProperty> = {
  KHR_materials_anisotropy: (doc) => doc.createExtension(KHRMaterialsAnisotropy).createAnisotropy(),
  KHR_materials_clearcoat: (doc) => doc.createExtension(KHRMaterialsClearcoat).createClearcoat(),
  KHR_materials_ior: (doc) => doc.createExtension(KHRMaterialsIOR).createIOR(),
  KHR_materials_iridescence: (doc) =>
    doc.createExtension(KHRMaterialsIridescence).createIridescence(),
  KHR_materials_sheen: (doc) => doc.createExtension(KHRMaterialsSheen).createSheen(),
  KHR_materials_specular: (doc) => doc.createExtension(KHRMaterialsSpecular).createSpecular(),
  KHR_materials_transmission: (doc) =>
    doc.createExtension(KHRMaterialsTransmission).createTransmission(),
  KHR_materials_unlit: (doc) => doc.createExtension(KHRMaterialsUnlit).createUnlit(),
  KHR_materials_volume: (doc) => doc.createExtension(KHRMaterialsVolume).createVolume(),
};

/** The slots that glTF has, core ones first. Textures are numbered in this order. */
const GLTF_SLOTS = SLOT_ROWS.flatMap((row) => (row.gltf ? { ...row, ...row.gltf } : [])).sort(
  (a, b) => Number('extension' in a) - Number('extension' in b),
);

/** glTF-Transform names its methods after the JSON: `setNormalTexture`, `getNormalTextureInfo`. */
function callMethod(owner: object, verb: 'get' | 'set', property: string, value?: unknown) {
  const name = verb + property[0].toUpperCase() + property.slice(1);
  return (owner as Record<string, (value: unknown) => unknown>)[name.replace('Ior', 'IOR')](value);
}

/** Writes each material and image once. */
export class MaterialWriter {
  readonly #document: gltf.Document;
  readonly #variantNames: string[];
  readonly #materials = new Map<Material, Map<number, gltf.Material>>();
  readonly #textures = new Map<Bitmap, gltf.Texture>();
  readonly #variants = new Map<number, Variant>();

  constructor(document: gltf.Document, variantNames: string[] = []) {
    this.#document = document;
    this.#variantNames = variantNames;
  }

  /** Gives `target` the material and the variants of `source`. */
  assign(target: gltf.Primitive, source: Primitive): void {
    const uvSetCount = source.uvSets.length;
    const write = (material: Material) => {
      const versions = getOrAdd(this.#materials, material, () => new Map<number, gltf.Material>());
      return getOrAdd(versions, uvSetCount, () => this.#material(material, uvSetCount));
    };
    target.setMaterial(write(source.material));

    const materials = variantMaterials(source).slice(0, this.#variantNames.length);
    if (materials.length === 0) return;
    const extension = this.#document.createExtension(KHRMaterialsVariants);
    const mappings = extension.createMappingList();
    materials.forEach((material, index) => {
      const variant = getOrAdd(this.#variants, index, () =>
        extension.createVariant(this.#variantNames[index]),
      );
      mappings.addMapping(
        extension.createMapping().setMaterial(write(material)).addVariant(variant),
      );
    });
    target.setExtension(VARIANTS, mappings);
  }

  /** @param uvSetCount glTF forbids a map on a UV set that the primitive lacks. */
  #material(source: Material, uvSetCount: number): gltf.Material {
    const material = this.#coreFactors(source);
    this.#extensionFactors(material, source);
    const glossy = material.getExtension(SPECULAR_GLOSSINESS);
    for (const { name, kind, extension, property, specularGlossiness } of GLTF_SLOTS) {
      const slot = source[name];
      if (!slot || slot.uvSet >= uvSetCount) continue;
      const owner = extension ? material.getExtension(extension) : material;
      if (owner) this.#setSlot(owner, property, slot, kind);
      if (glossy && specularGlossiness) this.#setSlot(glossy, specularGlossiness, slot, kind);
    }
    return material;
  }

  #coreFactors(source: Material): gltf.Material {
    const document = this.#document;
    const strength = Math.max(1, ...source.emissive);
    const material = document
      .createMaterial(source.name)
      .setBaseColorFactor(source.diffuse.map(saturate) as gltf.vec4)
      .setMetallicFactor(source.metallic)
      .setRoughnessFactor(source.roughness)
      .setEmissiveFactor(source.emissive.map((value) => saturate(value / strength)) as gltf.vec3)
      .setNormalScale(source.normalScale)
      .setOcclusionStrength(source.occlusionStrength)
      .setAlphaMode(source.alphaMode.toUpperCase() as gltf.GLTF.MaterialAlphaMode)
      .setAlphaCutoff(source.alphaCutoff)
      .setDoubleSided(source.doubleSided);
    if (strength === 1) return material;
    const boost = document.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength();
    return material.setExtension(boost.extensionName, boost.setEmissiveStrength(strength));
  }

  #extensionFactors(material: gltf.Material, source: Material): void {
    for (const name of usedExtensions(source))
      material.setExtension(name, CREATE[name](this.#document));
    for (const { name, extension, property } of FACTOR_ROWS) {
      const owner = material.getExtension(extension);
      if (owner && source[name] !== undefined) callMethod(owner, 'set', property, source[name]);
    }
    material
      .getExtension<Clearcoat>('KHR_materials_clearcoat')
      ?.setClearcoatNormalScale(source.clearcoatNormalScale ?? 1);
    if (!isSpecularGlossiness(source)) return;
    // The core values stay, as a stand-in for viewers that lack this archived extension.
    const glossy = this.#document
      .createExtension(KHRMaterialsPBRSpecularGlossiness)
      .createPBRSpecularGlossiness()
      .setDiffuseFactor(material.getBaseColorFactor())
      .setSpecularFactor(source.specular.map(saturate) as gltf.vec3)
      .setGlossinessFactor(saturate(source.glossiness ?? 1));
    material.setExtension(SPECULAR_GLOSSINESS, glossy);
  }

  #setSlot(owner: object, property: string, slot: TextureSlot, kind: MapKind): void {
    callMethod(owner, 'set', property, this.#texture(slot.image, kind));
    const info = callMethod(owner, 'get', `${property}Info`) as gltf.TextureInfo;
    const { wrapS, wrapT, magFilter, minFilter } = writeSampler(slot);
    info.setTexCoord(slot.uvSet).setWrapS(wrapS).setWrapT(wrapT);
    info.setMagFilter(magFilter).setMinFilter(minFilter);
    if (!slot.transform) return;
    const { offset, rotation, scale } = slot.transform;
    const transform = this.#document.createExtension(KHRTextureTransform).createTransform();
    transform.setOffset(offset).setRotation(rotation).setScale(scale);
    info.setExtension(transform.extensionName, transform);
  }

  #texture(image: Bitmap, kind: MapKind): gltf.Texture {
    return getOrAdd(this.#textures, image, () => {
      const bytes = originalFile(image) ?? encodePng(kind === 'color' ? asColorMap(image) : image);
      return this.#document
        .createTexture(fileName(image.name))
        .setImage(bytes)
        .setMimeType(mimeTypeOf(bytes) as string);
    });
  }
}
