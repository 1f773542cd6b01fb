// A scene's instances and materials, as `HighPart`s of wgsl/bake/high/records.wgsl.
import structs from '../../wgsl/bake/high/records.wgsl?structs';
import { packStruct } from '../gpu/structs.js';
import { getOrAdd } from '../scene/cache.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { srgbToLinear } from '../scene/images/srgb.js';
import type { SlotName } from '../scene/materials/material-slots.js';
import type { Instance, Material, WrapMode } from '../scene/scene.js';
import { normalMapAxes, transformRows, usedUvSets } from '../scene/uv-sets.js';

/** In the order of the *_SLOT constants of records.wgsl, and of the bindings of surface.wgsl. */
export const TRACED_SLOTS: SlotName[] = [
  'diffuseMap',
  'normalMap',
  'metallicRoughnessMap',
  'occlusionMap',
  'emissiveMap',
];

/** A ray either stops or goes on, so a blended surface is solid where it is more than half opaque. */
const BLEND_CUTOFF = 0.5;

/** For the same reason, glass casts no occlusion if it transmits more than half. */
const MIN_CLEAR_TRANSMISSION = 0.5;

/** 0 for an opaque material. */
export const alphaCutoffOf = ({ alphaMode, alphaCutoff }: Material): number =>
  ({ opaque: 0, mask: alphaCutoff, blend: BLEND_CUTOFF })[alphaMode];

/** In the order of the WRAP_* constants of cut-outs.wgsl. */
export const WRAP_MODES: WrapMode[] = ['repeat', 'mirror-repeat', 'clamp-to-edge'];

/** A bright linear colour. Hues step by the golden angle, which keeps the first few far apart. */
function idColor(index: number): number[] {
  const hue = (index * 0.61803398875) % 1;
  const white = [0, 0.45][index % 2];
  const value = [1, 0.8, 0.6][Math.floor(index / 2) % 3];
  return [0, 2 / 3, 1 / 3].map((offset) => {
    const pure = Math.min(1, Math.max(0, Math.abs(((hue + offset) % 1) * 6 - 3) - 1));
    return srgbToLinear(value * (white + (1 - white) * pure));
  });
}

function materialFields(material: Material, { alphaImages, emissiveStrength = 1 }: PartsOptions) {
  const { diffuseMap, normalMap, normalScale } = material;
  const uvSets = usedUvSets(material);
  const alphaImage = diffuseMap && alphaImages?.get(diffuseMap.image);
  const wrap = [diffuseMap?.wrapU, diffuseMap?.wrapV].map((mode) =>
    WRAP_MODES.indexOf(mode ?? 'repeat'),
  );
  return {
    alphaCutoff: alphaCutoffOf(material),
    isBlended: material.alphaMode === 'blend',
    letsLightThrough: (material.transmission ?? 0) > MIN_CLEAR_TRANSMISSION,
    orm: [material.occlusionStrength, material.roughness, material.metallic],
    hasNormalMap: !!normalMap,
    emissive: material.emissive.map((value) => value / emissiveStrength),
    normalMapAxes: normalMapAxes(normalMap).map((value) => value * normalScale),
    alphaImage: { size: [0, 0], firstTexel: 0, ...alphaImage, wrap },
    slots: TRACED_SLOTS.map((name) => {
      const [u, v] = transformRows(material[name]);
      return { u, v, uvSet: Math.max(0, uvSets.indexOf(material[name]?.uvSet ?? 0)) };
    }),
  };
}

export interface PartsOptions {
  /** For each instance. */
  groups?: number[];
  textureSets?: number[];
  /** Where each cut-out image lies in the GPU's atlas. */
  alphaImages?: Map<Bitmap, { size: number[]; firstTexel: number }>;
  idByObject?: boolean;
  /** What emission is divided by. */
  emissiveStrength?: number;
}

export function packParts(instances: Instance[], options: PartsOptions = {}): Uint8Array {
  const { groups, textureSets, idByObject } = options;
  const bytes = new Uint8Array(instances.length * structs.HighPart.size);
  const ids = new Map<unknown, number>();
  instances.forEach(({ name, node, color, primitive: { material } }, i) => {
    const id = getOrAdd(ids, idByObject ? (node ?? name) : material, () => ids.size);
    const part = packStruct(structs.HighPart, {
      ...materialFields(material, options),
      baseColor: material.diffuse.map((value, channel) => value * (color?.[channel] ?? 1)),
      group: groups?.[i] ?? 0,
      textureSet: textureSets?.[i] ?? 0,
      id: idColor(id),
    });
    bytes.set(part, i * structs.HighPart.size);
  });
  return bytes;
}
