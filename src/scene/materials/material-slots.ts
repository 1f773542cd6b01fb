// The one table of a material's texture slots. Loading, writing, binding and baking all read it.
import type { Material, TextureSlot } from '../scene.js';

export type MaterialExtension = `KHR_materials_${
  | 'anisotropy'
  | 'clearcoat'
  | 'ior'
  | 'iridescence'
  | 'sheen'
  | 'specular'
  | 'transmission'
  | 'unlit'
  | 'volume'}`;

/** What a map's texels mean, which decides how they are decoded and filtered. */
export type MapKind = 'color' | 'data' | 'normal' | 'height';

/** The name of a `Material` field that holds a texture. */
export type SlotName = {
  [Key in keyof Material]-?: NonNullable<Material[Key]> extends TextureSlot ? Key : never;
}[keyof Material];

/** Where a texture lies in a glTF material. */
export interface GltfSlot {
  /** The object that holds it: this or an extension. With neither, it is the material itself. */
  parent?: 'pbrMetallicRoughness';
  extension?: MaterialExtension;
  property: `${string}Texture`;
}

export interface SlotDescription {
  kind: MapKind;
  gltf?: GltfSlot;
  /** Its property in KHR_materials_pbrSpecularGlossiness, which replaces `pbrMetallicRoughness`. */
  specularGlossiness?: `${string}Texture`;
  /** Its MTL keywords, in lower case, the preferred one first. */
  mtl?: string[];
  /** For a map that packs several of MTL's grey maps: the keyword for each of R, G, B and A. */
  mtlChannels?: (string | undefined)[];
}

const inExtension = (
  kind: MapKind,
  extension: MaterialExtension,
  property: GltfSlot['property'],
): SlotDescription => ({ kind, gltf: { extension, property } });

/** To add a slot, give `Material` a field and this table a row. Bindings follow the rows' order. */
export const MATERIAL_SLOTS: Record<SlotName, SlotDescription> = {
  diffuseMap: {
    kind: 'color',
    gltf: { parent: 'pbrMetallicRoughness', property: 'baseColorTexture' },
    specularGlossiness: 'diffuseTexture',
    mtl: ['map_kd'],
  },
  normalMap: {
    kind: 'normal',
    gltf: { property: 'normalTexture' },
    mtl: ['norm', 'map_kn', 'map_normal'],
  },
  specularMap: {
    kind: 'color',
    gltf: {
      extension: 'KHR_materials_specular',
      property: 'specularColorTexture',
    },
    specularGlossiness: 'specularGlossinessTexture',
    mtl: ['map_ks'],
  },
  heightMap: { kind: 'height', mtl: ['map_bump', 'bump', 'disp', 'map_disp'] },
  metallicRoughnessMap: {
    kind: 'data',
    gltf: { parent: 'pbrMetallicRoughness', property: 'metallicRoughnessTexture' },
    mtlChannels: [undefined, 'map_pr', 'map_pm', undefined],
  },
  occlusionMap: { kind: 'data', gltf: { property: 'occlusionTexture' } },
  emissiveMap: { kind: 'color', gltf: { property: 'emissiveTexture' }, mtl: ['map_ke'] },
  specularWeightMap: inExtension('data', 'KHR_materials_specular', 'specularTexture'),
  clearcoatMap: inExtension('data', 'KHR_materials_clearcoat', 'clearcoatTexture'),
  clearcoatRoughnessMap: inExtension(
    'data',
    'KHR_materials_clearcoat',
    'clearcoatRoughnessTexture',
  ),
  clearcoatNormalMap: inExtension('normal', 'KHR_materials_clearcoat', 'clearcoatNormalTexture'),
  anisotropyMap: inExtension('data', 'KHR_materials_anisotropy', 'anisotropyTexture'),
  sheenColorMap: {
    ...inExtension('color', 'KHR_materials_sheen', 'sheenColorTexture'),
    mtl: ['map_ps'],
  },
  sheenRoughnessMap: inExtension('data', 'KHR_materials_sheen', 'sheenRoughnessTexture'),
  transmissionMap: inExtension('data', 'KHR_materials_transmission', 'transmissionTexture'),
  thicknessMap: inExtension('data', 'KHR_materials_volume', 'thicknessTexture'),
  iridescenceMap: inExtension('data', 'KHR_materials_iridescence', 'iridescenceTexture'),
  iridescenceThicknessMap: inExtension(
    'data',
    'KHR_materials_iridescence',
    'iridescenceThicknessTexture',
  ),
};

export const SLOT_NAMES = Object.keys(MATERIAL_SLOTS) as SlotName[];

/** The table as a list. */
export const SLOT_ROWS = SLOT_NAMES.map((name) => ({ name, ...MATERIAL_SLOTS[name] }));

/** The slots that a material fills. */
export const slotsOf = (material: Material): TextureSlot[] =>
  SLOT_NAMES.flatMap((name) => material[name] ?? []);
