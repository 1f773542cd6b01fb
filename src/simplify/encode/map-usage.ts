// How a scene uses each of its images, and how it does without one.
import { readsAlpha } from '../../formats/gltf/write/new/lossy-colors.js';
import { isOpaque } from '../../formats/images/png/png-encode.js';
import { getOrAdd } from '../../scene/cache.js';
import { mapMaterials, mapPrimitives, withoutTangents } from '../../scene/edit.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import {
  SLOT_ROWS,
  slotsOf,
  type MapKind,
  type SlotName,
} from '../../scene/materials/material-slots.js';
import { allMaterials } from '../../scene/materials/variants.js';
import {
  scenePrimitives,
  type Material,
  type Scene,
  type Vector3,
  type Vector4,
} from '../../scene/scene.js';
import { needsOwnTangents } from '../model/material-groups.js';

export interface MapUsage {
  image: Bitmap;
  kind: MapKind;
  slots: Set<SlotName>;
  materials: Set<Material>;
  /** Which of red, green, blue and alpha matter. */
  channels: Set<number>;
}

const RGB = [0, 1, 2];

function channelsOf(material: Material, slot: SlotName, kind: MapKind): number[] {
  if (slot === 'occlusionMap') return [0];
  if (slot === 'metallicRoughnessMap') return material.metallic > 0 ? [1, 2] : [1];
  return kind === 'data' || readsAlpha(material, slot) ? [...RGB, 3] : RGB;
}

/** The images that a GLB of the scene holds. */
export function mapUsages(scene: Scene): MapUsage[] {
  const usages = new Map<Bitmap, MapUsage>();
  for (const material of new Set(scenePrimitives(scene).flatMap(allMaterials))) {
    for (const { name, kind, gltf } of SLOT_ROWS) {
      const image = gltf && material[name]?.image;
      if (!image) continue;
      const usage = getOrAdd(usages, image, () => ({
        image,
        kind,
        slots: new Set<never>(),
        materials: new Set<never>(),
        channels: new Set<never>(),
      }));
      usage.slots.add(name);
      usage.materials.add(material);
      for (const channel of channelsOf(material, name, kind)) usage.channels.add(channel);
    }
  }
  for (const { channels, image } of usages.values())
    if (channels.has(3) && isOpaque(image)) channels.delete(3);
  return [...usages.values()];
}

/** For each slot that can be emptied, what stands in for a map of one linear colour. */
const FACTORS: Partial<
  Record<SlotName, (material: Material, mean: number[]) => Partial<Material>>
> = {
  diffuseMap: ({ diffuse }, mean) => ({
    diffuse: diffuse.map((value, i) => (i < 3 ? value * mean[i] : value)) as Vector4,
  }),
  emissiveMap: ({ emissive }, mean) => ({
    emissive: emissive.map((value, i) => value * mean[i]) as Vector3,
  }),
  metallicRoughnessMap: ({ roughness, metallic }, mean) => ({
    roughness: roughness * mean[1],
    metallic: metallic * mean[2],
  }),
  normalMap: () => ({}),
  occlusionMap: () => ({}),
};

export const canDrop = ({ slots, channels, kind }: MapUsage): boolean =>
  !channels.has(3) &&
  SLOT_ROWS.every((row) => !slots.has(row.name) || (row.name in FACTORS && row.kind === kind));

/** The scene with each of these images replaced by another, or by its mean colour. */
export function withMaps(scene: Scene, replacements: Map<Bitmap, Bitmap | number[]>): Scene {
  return mapMaterials(scene, (material) => {
    const result = { ...material };
    for (const { name } of SLOT_ROWS) {
      const slot = material[name];
      const replacement = slot && replacements.get(slot.image);
      if (!replacement) continue;
      if (Array.isArray(replacement)) Object.assign(result, FACTORS[name]?.(material, replacement));
      result[name] = Array.isArray(replacement) ? undefined : { ...slot, image: replacement };
    }
    return result;
  });
}

/** Drops the UV sets and tangents that no map needs, and with `dropsTangents` all that a viewer can derive. */
export function withoutUnusedAttributes(scene: Scene, dropsTangents: boolean): Scene {
  return mapPrimitives(scene, (primitive) => {
    const materials = allMaterials(primitive);
    const isFixed = materials.some(needsOwnTangents);
    const keepsTangents =
      isFixed || (!dropsTangents && materials.some(({ normalMap }) => normalMap));
    const count = Math.max(
      Number(isFixed),
      ...materials.flatMap(slotsOf).map(({ uvSet }) => uvSet + 1),
    );
    return {
      ...(keepsTangents ? primitive : withoutTangents(primitive)),
      uvSets: primitive.uvSets.slice(0, count),
    };
  });
}

/** What the images take on a GPU, with mips. KTX2 stays compressed there, at up to a byte a texel. */
export function textureMemory(scene: Scene): number {
  const bytesOf = ({ width, height, lossy, mips }: Bitmap) =>
    width * height * (lossy && mips ? 1 : 4);
  return Math.round((4 / 3) * mapUsages(scene).reduce((sum, { image }) => sum + bytesOf(image), 0));
}
