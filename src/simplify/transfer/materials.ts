// Puts the baked maps in the light model's materials. A map that is constant becomes a factor.
import type { BakedMaps, BakeResult } from '../../bake/types.js';
import { getOrAdd } from '../../scene/cache.js';
import { withoutTangents } from '../../scene/edit.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { srgbToLinear } from '../../scene/images/srgb.js';
import { slotsOf } from '../../scene/materials/material-slots.js';
import { allMaterials } from '../../scene/materials/variants.js';
import { createSlot, type Material, type Primitive, type Vector3 } from '../../scene/scene.js';
import type { MaterialGroup } from '../model/material-groups.js';
import type { Piece } from './pieces.js';
import { withSpread } from './roughness.js';

/** Rounding alone moves a constant by this many 8-bit codes. */
const ROUNDING = 1;

/** The value of each of these channels, from 0 to 1, if none of them varies. */
function constantOf({ data }: Bitmap, channels = [0, 1, 2]): number[] | undefined {
  for (const channel of channels)
    for (let at = channel; at < data.length; at += 4)
      if (Math.abs(data[at] - data[channel]) > ROUNDING) return undefined;
  return channels.map((channel) => data[channel] / 255);
}

const isFlat = (normal: Bitmap) =>
  constantOf(normal, [0, 1])?.every((value) => Math.abs(value - 0.5) < 2 / 255) ?? false;

const isOpen = (occlusion: Bitmap) => constantOf(occlusion, [0])?.[0] === 1;

const slotOn = (uvSet: number, image: Bitmap | undefined) =>
  image && createSlot(image, { uvSet, wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' });

/** A colour as a factor and a map, of which one is white. */
function colorOf(map: Bitmap): { factor: Vector3; map?: Bitmap } {
  const constant = constantOf(map);
  return constant ? { factor: constant.map(srgbToLinear) as Vector3 } : { factor: [1, 1, 1], map };
}

/** What the maps replace in a merged material. Where no map was baked, all materials had the same factors. */
function atlasValues({ baseColor, orm, ao, emissive }: BakedMaps): Partial<Material> {
  const color = baseColor && colorOf(baseColor);
  const glow = emissive && colorOf(emissive);
  const finish = orm && constantOf(orm, [1, 2]);
  const [roughness, metallic] = finish ?? [1, 1];
  const occlusion = orm ?? ao;
  return {
    ...(color && { diffuse: [...color.factor, 1] }),
    diffuseMap: slotOn(0, color?.map),
    ...(orm && { shading: 'pbr', roughness, metallic }),
    metallicRoughnessMap: slotOn(0, finish ? undefined : orm),
    occlusionMap: slotOn(0, occlusion && !isOpen(occlusion) ? occlusion : undefined),
    occlusionStrength: 1,
    ...(glow && { emissive: glow.factor }),
    emissiveMap: slotOn(0, glow?.map),
    specularMap: undefined,
    extensionNames: undefined,
  };
}

/** Drops the atlas UVs and the tangents, if no map needs them. */
function withoutUnused(primitive: Primitive): Primitive {
  if (primitive.material.normalMap) return primitive;
  const count = Math.max(
    0,
    ...allMaterials(primitive)
      .flatMap(slotsOf)
      .map(({ uvSet }) => uvSet + 1),
  );
  return { ...withoutTangents(primitive), uvSets: primitive.uvSets.slice(0, count) };
}

export function withBakedMaterials(pieces: Piece[], baked: BakeResult): Piece[] {
  const [maps] = baked.maps;
  const { normal, ao } = maps;
  const normalMap = isFlat(normal) ? undefined : normal;
  const atlas = atlasValues({
    ...maps,
    orm: withSpread(maps, pieces.find(({ group }) => group.kind === 'atlas')?.group.material),
  });
  function changed(material: Material, group: MaterialGroup, uvSet: number): Material {
    const rebaked = {
      ...material,
      normalMap: slotOn(uvSet, normalMap),
      normalScale: 1,
      heightMap: undefined,
    };
    if (group.kind === 'atlas') {
      const scaled = atlas.emissive?.map((value) => value * (group.emissiveScale ?? 1));
      const emissive = (scaled ?? material.emissive) as Vector3;
      return { ...rebaked, ...atlas, emissive, name: 'atlas' };
    }
    if (!ao || material.occlusionMap || isOpen(ao)) return rebaked;
    return { ...rebaked, occlusionMap: slotOn(uvSet, ao), occlusionStrength: 1 };
  }
  const materials = new Map<Material, Map<string, Material>>();
  return pieces.map((piece) => {
    const { group, primitive } = piece;
    const uvSet = primitive.uvSets.length - 1;
    const [material, ...variants] = [group.material, ...group.variants].map((old) => {
      const versions = getOrAdd(materials, old, () => new Map<string, Material>());
      return getOrAdd(versions, `${group.kind} ${uvSet}`, () => changed(old, group, uvSet));
    });
    const mapped = { ...primitive, material, variants: { base: material, materials: variants } };
    return { ...piece, primitive: withoutUnused(mapped) };
  });
}
