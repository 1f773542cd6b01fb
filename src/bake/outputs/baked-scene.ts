// Puts the baked maps in the low mesh's materials.
import { getOrAdd } from '../../scene/cache.js';
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { isSpecularGlossiness } from '../../scene/materials/material-extensions.js';
import type { SlotName } from '../../scene/materials/material-slots.js';
import { createSlot, type Material, type Primitive, type Scene } from '../../scene/scene.js';
import { splitByTile } from '../../scene/udim/split.js';
import { tilePlacement } from '../../scene/udim/tiles.js';
import { tangentUvSet } from '../../scene/uv-sets.js';
import type { BakePlan } from '../cage/plan.js';
import type { BakeSettings } from '../options.js';
import type { BakeTarget } from '../trace/targets.js';
import type { BakedMaps } from '../types.js';
import type { MapRanges } from './map-ranges.js';

type SlotImages = Partial<Record<SlotName, Bitmap>>;

function withGreenInverted(bitmap: Bitmap): Bitmap {
  const data = bitmap.data.slice();
  const white = maxValue(bitmap);
  for (let green = 1; green < data.length; green += 4) data[green] = white - data[green];
  return { ...bitmap, data };
}

const isWhite = ({ data }: Bitmap) => data.every((value) => value === 255);

/** glTF keeps opacity in the base colour's alpha. With no base colour, the image is white. */
function withAlpha(baseColor: Bitmap | undefined, opacity: Bitmap): Bitmap {
  const data = baseColor?.data.slice() ?? new Uint8Array(opacity.data.length).fill(255);
  for (let at = 0; at < data.length; at += 4) data[at + 3] = opacity.data[at];
  return { ...(baseColor ?? opacity), data };
}

/** What a target's maps change in each of its materials. */
interface MaterialChange {
  images: SlotImages;
  values: Partial<Material>;
  /** Set if the base colour map holds only opacity, and so must not replace a material's own. */
  isOpacityOnly: boolean;
  tile?: number;
}

interface BakeOutcome {
  plan: BakePlan;
  settings: BakeSettings;
  ranges: MapRanges;
}

function materialChange(maps: BakedMaps, { plan, settings, ranges }: BakeOutcome): MaterialChange {
  const { normal, height, ao, baseColor, orm, emissive } = maps;
  const opacity = maps.opacity && !isWhite(maps.opacity) ? maps.opacity : undefined;
  // A model that is baked from itself already has its normals, perhaps in a finer or tiling map.
  const keepsNormals = plan.isSelf && !settings.overwriteTangents && settings.space === 'tangent';
  const greenUp = () => (settings.green === 'directx' ? withGreenInverted(normal) : normal);
  const images: SlotImages = {
    normalMap: keepsNormals ? undefined : greenUp(),
    heightMap: height,
    diffuseMap: opacity ? withAlpha(baseColor, opacity) : baseColor,
    metallicRoughnessMap: orm,
    occlusionMap: orm ?? ao,
    emissiveMap: emissive,
  };
  const isBlended = plan.high.instances.some(
    ({ primitive }) => primitive.material.alphaMode === 'blend',
  );
  const strength = ranges.emissiveStrength ?? 1;
  const values: Partial<Material> = {
    ...(images.normalMap && { normalScale: 1 }),
    ...(height && { heightScale: 1 }),
    ...(baseColor && { diffuse: [1, 1, 1, 1] }),
    ...(baseColor && maps.opacity && { alphaMode: 'opaque' }),
    ...(opacity && { alphaMode: isBlended ? 'blend' : 'mask', alphaCutoff: 0.5 }),
    ...(orm && { shading: 'pbr', metallic: 1, roughness: 1 }),
    ...(images.occlusionMap && { occlusionStrength: 1 }),
    ...(emissive && { emissive: [strength, strength, strength] }),
  };
  return { images, values, isOpacityOnly: !!opacity && !baseColor, tile: maps.tile };
}

/** The old slots' texture transforms are dropped, because the bake uses untransformed UVs. */
function changed(
  material: Material,
  change: MaterialChange,
  warn: (text: string) => void,
): Material {
  const result = { ...material, ...change.values };
  const placement = {
    uvSet: tangentUvSet(material),
    ...(change.tile && tilePlacement(change.tile)),
  };
  for (const [name, image] of Object.entries(change.images))
    if (image) result[name as SlotName] = createSlot(image, placement);
  // Metallic-roughness replaces specular-glossiness, whose map would be taken for a specular tint.
  if (isSpecularGlossiness(material) && result.metallicRoughnessMap)
    Object.assign(result, { glossiness: undefined, specularMap: undefined });
  if (!change.isOpacityOnly || !material.diffuseMap) return result;
  warn(
    `material "${material.name}" keeps its own base colour map, and so does not get the baked ` +
      'opacity. Bake the base colour too.',
  );
  const { diffuseMap, alphaMode, alphaCutoff } = material;
  return { ...result, diffuseMap, alphaMode, alphaCutoff };
}

export function withBakedMaps(
  low: Scene,
  targets: BakeTarget[],
  maps: BakedMaps[],
  outcome: BakeOutcome,
): Scene {
  const warn = (text: string) => void outcome.plan.warnings.push(`${low.name}: ${text}`);
  // Each primitive by UDIM tile. Without tiles, all of it is under `undefined`.
  const pieces = new Map<Primitive, Map<number | undefined, Primitive>>();
  const piecesOf = (primitive: Primitive) =>
    getOrAdd(pieces, primitive, () =>
      outcome.settings.udim
        ? splitByTile(primitive, tangentUvSet(primitive.material), low.name)
        : new Map([[undefined, primitive]]),
    );
  targets.forEach(({ instances, tile }, i) => {
    const change = materialChange(maps[i], outcome);
    const materials = new Map<Material, Material>();
    for (const whole of new Set(instances.map(({ primitive }) => primitive))) {
      const piece = piecesOf(whole).get(tile);
      if (!piece) continue;
      const material = getOrAdd(materials, whole.material, () =>
        changed(whole.material, change, warn),
      );
      // Vertex colours would tint the baked colour a second time.
      piecesOf(whole).set(tile, {
        ...(maps[i].baseColor ? withoutColors(piece) : piece),
        material,
      });
    }
  });
  const instances = low.instances.flatMap((instance) =>
    [...(pieces.get(instance.primitive)?.values() ?? [instance.primitive])].map((primitive) => ({
      ...instance,
      primitive,
    })),
  );
  return { ...low, instances };
}

function withoutColors(primitive: Primitive): Primitive {
  const result = { ...primitive, colors: undefined };
  result.rest &&= { ...result.rest, colors: undefined };
  result.morphTargets &&= result.morphTargets.map((target) => ({ ...target, colors: undefined }));
  return result;
}
