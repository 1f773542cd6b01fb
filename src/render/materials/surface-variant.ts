// The override constants that specialise the surface shaders. Whatever has no effect keeps its
// default, so that materials share pipelines wherever they can.
import {
  extensionFactors,
  isSpecularGlossiness,
} from '../../scene/materials/material-extensions.js';
import type { Material } from '../../scene/scene.js';
import { samplingKey } from '../../scene/uv-sets.js';
import { SETTINGS, type Settings } from '../settings/settings.js';

const VARIANT_SETTINGS = [
  'view',
  'material',
  'relief',
  'lighting',
  'selfShadow',
  'toneMapping',
] as const;

type VariantSettings = Pick<Settings, (typeof VARIANT_SETTINGS)[number]>;

/** Equal for settings that give every material the same variant. */
export const variantKey = (settings: VariantSettings): string =>
  String(VARIANT_SETTINGS.map((name) => settings[name]));

/** As in wgsl/render/passes/surface.wgsl and lighting/shade.wgsl. */
export const NORMAL = { mesh: 0, tangentMap: 1, objectMap: 2, bump: 3 };
export const PARALLAX = { none: 0, offset: 1, occlusion: 2 };
export const MODEL = { phong: 0, pbr: 1, mirror: 2, clay: 3, unlit: 4 };

function normalSource({ normalMap, heightMap }: Material, { relief }: VariantSettings): number {
  const bump = heightMap ? NORMAL.bump : NORMAL.mesh;
  switch (relief) {
    case 'none':
      return NORMAL.mesh;
    case 'normal-map':
      return NORMAL.tangentMap;
    case 'object-normal-map':
      return normalMap ? NORMAL.objectMap : NORMAL.mesh;
    case 'bump':
      return bump;
    case 'displacement':
      // The geometry now holds the slopes, which a normal map would add a second time.
      return heightMap ? NORMAL.mesh : NORMAL.tangentMap;
    case 'auto':
    case 'parallax':
    case 'parallax-occlusion':
      return heightMap && !normalMap ? bump : NORMAL.tangentMap;
  }
}

function parallaxKind({ heightMap }: Material, { relief }: VariantSettings): number {
  if (heightMap && relief === 'parallax') return PARALLAX.offset;
  return heightMap && relief === 'parallax-occlusion' ? PARALLAX.occlusion : PARALLAX.none;
}

/** Debug views are never blended, since a mix of two normals would be meaningless. */
export function isBlended(material: Material, settings: VariantSettings): boolean {
  return material.alphaMode === 'blend' && settings.view === 'shaded';
}

/** For wgsl/render/passes/surface.wgsl. */
export function surfaceConstants(
  material: Material,
  settings: VariantSettings,
): Record<string, number> {
  return {
    NORMAL: normalSource(material, settings),
    PARALLAX: parallaxKind(material, settings),
    ALPHA_MASK: Number(material.alphaMode === 'mask'),
  };
}

/** Undefined in a debug view. */
export function shadingModel(
  material: Material,
  settings: VariantSettings,
): keyof typeof MODEL | undefined {
  if (settings.view !== 'shaded') return undefined;
  const model = settings.material === 'auto' ? material.shading : settings.material;
  return model === 'pbr' && material.unlit ? 'unlit' : model;
}

export function reflectsEnvironment(material: Material, settings: VariantSettings): boolean {
  const model = shadingModel(material, settings);
  return model === 'pbr' || model === 'mirror';
}

export function isToneMapped(material: Material, settings: VariantSettings): boolean {
  if (settings.toneMapping === 'auto') return reflectsEnvironment(material, settings);
  return settings.toneMapping === 'neutral' && settings.view === 'shaded';
}

/** Whether the occlusion slot reads the same texel as the metallic-roughness slot. */
function packsOcclusion({ occlusionMap, metallicRoughnessMap }: Material): boolean {
  if (!occlusionMap || occlusionMap.image !== metallicRoughnessMap?.image) return false;
  return samplingKey(occlusionMap) === samplingKey(metallicRoughnessMap);
}

/** For wgsl/render/extensions/. An extension whose main factor is 0 has no effect. */
function extensionConstants(
  material: Material,
  { relief }: VariantSettings,
): Record<string, number> {
  const { anisotropy, clearcoat, iridescence, sheenColor, transmission } =
    extensionFactors(material);
  const switches = {
    ANISOTROPY: anisotropy,
    ANISOTROPY_MAP: anisotropy && material.anisotropyMap,
    CLEARCOAT: clearcoat,
    CLEARCOAT_NORMAL_MAP: clearcoat && material.clearcoatNormalMap && relief !== 'none',
    IRIDESCENCE: iridescence,
    SHEEN: Math.max(...sheenColor),
    SPECULAR_GLOSSINESS: isSpecularGlossiness(material),
    TRANSMISSION: transmission,
  };
  return Object.fromEntries(
    Object.entries(switches).flatMap(([name, on]) => (on ? [[name, 1]] : [])),
  );
}

/** For wgsl/render/lighting/shade.wgsl. */
export function shadingConstants(
  material: Material,
  settings: VariantSettings,
): Record<string, number> {
  const surface = surfaceConstants(material, settings);
  const { view, lighting, selfShadow } = settings;
  const model = shadingModel(material, settings);
  if (!model) return { ...surface, VIEW: SETTINGS.view.choices.indexOf(view) };
  const usesPhong = model === 'phong' || model === 'clay';
  return {
    ...surface,
    ...(model === 'pbr' && extensionConstants(material, settings)),
    ...(model === 'pbr' && packsOcclusion(material) && { PACKED_OCCLUSION: 1 }),
    MODEL: MODEL[model],
    LIGHTING: usesPhong ? SETTINGS.lighting.choices.indexOf(lighting) : 0,
    SELF_SHADOW: Number(selfShadow && surface.PARALLAX === PARALLAX.occlusion),
    ALPHA_BLEND: Number(isBlended(material, settings)),
  };
}
