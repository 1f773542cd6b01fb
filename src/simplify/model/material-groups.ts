// Decides what becomes of each material: merged into the atlas, or kept.
import { getOrAdd } from '../../scene/cache.js';
import {
  extensionFactors,
  isSpecularGlossiness,
  MATERIAL_EXTENSIONS,
  usedExtensions,
} from '../../scene/materials/material-extensions.js';
import { SLOT_ROWS } from '../../scene/materials/material-slots.js';
import { allMaterials, variantMaterials } from '../../scene/materials/variants.js';
import type { Material, Primitive } from '../../scene/scene.js';
import type { Method } from '../types.js';

/** The materials that become one material of the light model. */
export interface MaterialGroup {
  /**
   * - `'atlas'`: everything is baked.
   * - `'rebaked'`: it keeps its UVs and maps, but for a normal map that is baked on another UV set.
   * - `'own'`: nothing is baked.
   */
  kind: 'atlas' | 'rebaked' | 'own';
  /** The first of them. Only an atlas has more. */
  material: Material;
  variants: Material[];
  /** In an atlas: the emission that white stands for in the emissive map. */
  emissiveScale?: number;
}

/** Extensions that an atlas material can keep as factors, as long as they have no maps of their own. */
const FACTOR_EXTENSIONS = ['KHR_materials_unlit', 'KHR_materials_ior', 'KHR_materials_specular'];
/** Extensions that loading turns into `Material` fields, or that do not change the look. */
const KNOWN_EXTENSIONS: string[] = [
  ...MATERIAL_EXTENSIONS,
  'KHR_materials_emissive_strength',
  'KHR_materials_pbrSpecularGlossiness',
  'KHR_xmp_json_ld',
];

/** The extensions of its file that the scene has no fields for. */
export const unknownExtensions = ({ extensionNames = [] }: Material): string[] =>
  extensionNames.filter((name) => !KNOWN_EXTENSIONS.includes(name));

/** Whether it hides what is behind it. */
export const isOpaque = (material: Material): boolean =>
  material.alphaMode === 'opaque' && !material.transmission;

/** Why an atlas cannot hold a primitive's material, or undefined if it can. */
export function reasonToKeep(primitive: Primitive): string | undefined {
  const { material } = primitive;
  if (material.alphaMode !== 'opaque')
    return material.alphaMode === 'mask' ? 'cut-outs' : 'blended';
  if (new Set(allMaterials(primitive)).size > 1) return 'variants';
  if (isSpecularGlossiness(material)) return 'specular-glossiness';
  // A Phong specular map is only approximated in glTF, so it is no reason.
  const isMapped =
    material.specularWeightMap ?? (material.shading === 'pbr' && material.specularMap);
  const beyond = usedExtensions(material).filter(
    (name) => isMapped || !FACTOR_EXTENSIONS.includes(name),
  );
  return (
    [...beyond, ...unknownExtensions(material)].join(', ').replaceAll('KHR_materials_', '') ||
    undefined
  );
}

/** Anisotropy and a clear coat's normal map follow the old tangents, which a bake would replace. */
export const needsOwnTangents = ({ anisotropy, clearcoatNormalMap }: Material): boolean =>
  !!anisotropy || !!clearcoatNormalMap;

/** One baked normal map can stand for variants only if theirs are all the same. */
function canRebake([first, ...others]: Material[]): boolean {
  const bumpsOf = ({ normalMap, normalScale }: Material) =>
    JSON.stringify([{ ...normalMap, image: 0 }, normalScale]);
  const isAlike = (other: Material) =>
    other.normalMap?.image === first.normalMap?.image && bumpsOf(other) === bumpsOf(first);
  return ![first, ...others].some(needsOwnTangents) && others.every(isAlike);
}

/** An 8-bit sRGB map keeps 70 levels for a material that is this many times dimmer than white. */
const MAX_EMISSIVE_RANGE = 16;

/**
 * For each material, the emission that white should stand for in a baked emissive map. Those of similar
 * brightness share a value. Those that do not glow take the lowest, at which bleeding shows least.
 */
export function emissiveScales(materials: Material[]): Map<Material, number> {
  const peakOf = ({ emissive }: Material) => Math.max(...emissive);
  const scales = new Map<Material, number>();
  let scale = 0;
  for (const material of [...new Set(materials)].sort((a, b) => peakOf(b) - peakOf(a))) {
    const peak = peakOf(material);
    if (scale === 0 || (peak > 0 && peak * MAX_EMISSIVE_RANGE < scale)) scale = peak;
    scales.set(material, scale || 1);
  }
  return scales;
}

/** The group of each primitive. */
export function groupMaterials(primitives: Primitive[], method: Method): MaterialGroup[] {
  const groups = new Map<string, MaterialGroup>();
  const ids = new Map<Material, number>();
  const scales = emissiveScales(
    primitives.flatMap((each) => (reasonToKeep(each) ? [] : each.material)),
  );
  return primitives.map((primitive) => {
    const { material } = primitive;
    if (method.uvs === 'atlas' && !reasonToKeep(primitive)) {
      const emissiveScale = scales.get(material);
      // Materials that differ in values which no map holds share the atlas, but stay separate.
      const key = JSON.stringify([
        material.doubleSided,
        !!material.unlit,
        extensionFactors(material),
        emissiveScale,
      ]);
      return getOrAdd(groups, key, () => ({
        kind: 'atlas',
        material,
        variants: [],
        emissiveScale,
      }));
    }
    const variants = variantMaterials(primitive);
    const all = [material, ...variants];
    const key = all.map((each) => getOrAdd(ids, each, () => ids.size)).join();
    return getOrAdd(groups, key, () => ({
      kind: method.baked && canRebake(all) ? 'rebaked' : 'own',
      material,
      variants,
    }));
  });
}

/** How many of the original UV sets the group's maps still use. */
export function keptUvSetCount({ kind, material, variants }: MaterialGroup): number {
  if (kind === 'atlas') return 0;
  const kept = SLOT_ROWS.filter(
    ({ name, gltf }) => gltf && (kind === 'own' || name !== 'normalMap'),
  );
  const counts = [material, ...variants].flatMap((each) => [
    Number(needsOwnTangents(each)),
    ...kept.map(({ name }) => (each[name]?.uvSet ?? -1) + 1),
  ]);
  return Math.max(...counts);
}
