// The one table of the factors of glTF's material extensions. Loading, writing and shading read it.
import type { Material, Vector3 } from '../scene.js';
import { SLOT_ROWS, type MaterialExtension } from './material-slots.js';

type Range = [min: number, max: number];
type Row = [property: string, fallback: number | Vector3, range: Range];

const UNIT: Range = [0, 1];
const POSITIVE: Range = [0, Infinity];

/** For each `Material` field: its glTF property, and the specification's default and range. */
const FACTORS = {
  KHR_materials_anisotropy: {
    anisotropy: ['anisotropyStrength', 0, UNIT],
    anisotropyRotation: ['anisotropyRotation', 0, [-Infinity, Infinity]],
  },
  KHR_materials_clearcoat: {
    clearcoat: ['clearcoatFactor', 0, UNIT],
    clearcoatRoughness: ['clearcoatRoughnessFactor', 0, UNIT],
  },
  KHR_materials_ior: { ior: ['ior', 1.5, POSITIVE] },
  KHR_materials_iridescence: {
    iridescence: ['iridescenceFactor', 0, UNIT],
    iridescenceIor: ['iridescenceIor', 1.3, [1, Infinity]],
    iridescenceThicknessMin: ['iridescenceThicknessMinimum', 100, POSITIVE],
    iridescenceThicknessMax: ['iridescenceThicknessMaximum', 400, POSITIVE],
  },
  KHR_materials_sheen: {
    sheenColor: ['sheenColorFactor', [0, 0, 0], UNIT],
    sheenRoughness: ['sheenRoughnessFactor', 0, UNIT],
  },
  KHR_materials_specular: {
    specularWeight: ['specularFactor', 1, UNIT],
    specularColor: ['specularColorFactor', [1, 1, 1], POSITIVE],
  },
  KHR_materials_transmission: { transmission: ['transmissionFactor', 0, UNIT] },
  KHR_materials_unlit: {},
  KHR_materials_volume: {
    thickness: ['thicknessFactor', 0, POSITIVE],
    attenuationColor: ['attenuationColor', [1, 1, 1], UNIT],
    attenuationDistance: ['attenuationDistance', Infinity, POSITIVE],
  },
} satisfies Record<MaterialExtension, Partial<Record<keyof Material, Row>>>;

type FactorName = { [Name in MaterialExtension]: keyof (typeof FACTORS)[Name] }[MaterialExtension];

export type ExtensionFactors = Required<Pick<Material, FactorName>>;

export const MATERIAL_EXTENSIONS = Object.keys(FACTORS) as MaterialExtension[];

/** The table as a list. */
export const FACTOR_ROWS = MATERIAL_EXTENSIONS.flatMap((extension) =>
  Object.entries<Row>(FACTORS[extension]).map(([name, [property, fallback, range]]) => ({
    name: name as FactorName,
    extension,
    property,
    fallback,
    range,
  })),
);

/** Every factor, with the default for each that the material lacks. */
export const extensionFactors = (material: Material): ExtensionFactors =>
  Object.fromEntries(
    FACTOR_ROWS.map(({ name, fallback }) => [name, material[name] ?? fallback]),
  ) as ExtensionFactors;

export const isSpecularGlossiness = ({ glossiness, metallicRoughnessMap }: Material): boolean =>
  glossiness !== undefined && !metallicRoughnessMap;

/** The extensions that it takes to describe a material, besides specular-glossiness. */
export function usedExtensions(material: Material): MaterialExtension[] {
  const factors = FACTOR_ROWS.filter(
    ({ name, fallback }) => String(material[name] ?? fallback) !== String(fallback),
  );
  const slots = SLOT_ROWS.filter(
    ({ name, specularGlossiness }) =>
      material[name] && !(specularGlossiness && isSpecularGlossiness(material)),
  );
  const used = new Set([
    ...factors.map(({ extension }) => extension),
    ...slots.map(({ gltf }) => gltf?.extension),
    material.unlit && 'KHR_materials_unlit',
  ]);
  return MATERIAL_EXTENSIONS.filter((extension) => used.has(extension));
}
