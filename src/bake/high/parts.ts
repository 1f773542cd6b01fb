// The high mesh's instances and materials, as `HighPart`s of records.wgsl.
import structs from '../../../wgsl/bake/high/records.wgsl?structs';
import { packStruct } from '../../gpu/structs.js';
import { getOrAdd } from '../../scene/cache.js';
import { srgbToLinear } from '../../scene/images/srgb.js';
import type { Instance, Material, WrapMode } from '../../scene/scene.js';
import { normalMapAxes, transformRows, usedUvSets } from '../../scene/uv-sets.js';
import type { AlphaAtlas } from './alpha-atlas.js';
import { alphaCutoffOf, BAKED_SLOTS } from './baked-slots.js';

/** In the order of the WRAP_* constants of cut-outs.wgsl. */
const WRAP_MODES: WrapMode[] = ['repeat', 'mirror-repeat', 'clamp-to-edge'];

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

function materialFields(material: Material, atlas: AlphaAtlas, emissiveStrength: number) {
  const { diffuseMap, normalMap, normalScale } = material;
  const uvSets = usedUvSets(material);
  const alphaImage = diffuseMap && atlas.images.get(diffuseMap.image);
  const wrap = [diffuseMap?.wrapU, diffuseMap?.wrapV].map((mode) =>
    WRAP_MODES.indexOf(mode ?? 'repeat'),
  );
  return {
    alphaCutoff: alphaCutoffOf(material),
    isBlended: material.alphaMode === 'blend',
    baseColor: material.diffuse,
    orm: [material.occlusionStrength, material.roughness, material.metallic],
    hasNormalMap: !!normalMap,
    emissive: material.emissive.map((value) => value / emissiveStrength),
    normalMapAxes: normalMapAxes(normalMap).map((value) => value * normalScale),
    alphaImage: { size: [0, 0], firstTexel: 0, ...alphaImage, wrap },
    slots: BAKED_SLOTS.map((name) => {
      const [u, v] = transformRows(material[name]);
      return { u, v, uvSet: Math.max(0, uvSets.indexOf(material[name]?.uvSet ?? 0)) };
    }),
  };
}

export interface PartsDescriptor {
  instances: Instance[];
  /** For each instance. */
  groups: number[];
  textureSets: number[];
  atlas: AlphaAtlas;
  idByObject: boolean;
  emissiveStrength: number;
}

export function packParts(descriptor: PartsDescriptor): Uint8Array {
  const { instances, groups, textureSets, atlas, idByObject, emissiveStrength } = descriptor;
  const bytes = new Uint8Array(instances.length * structs.HighPart.size);
  const ids = new Map<unknown, number>();
  instances.forEach(({ name, node, primitive: { material } }, i) => {
    const id = getOrAdd(ids, idByObject ? (node ?? name) : material, () => ids.size);
    const part = packStruct(structs.HighPart, {
      ...materialFields(material, atlas, emissiveStrength),
      group: groups[i],
      textureSet: textureSets[i],
      id: idColor(id),
    });
    bytes.set(part, i * structs.HighPart.size);
  });
  return bytes;
}
