// What an MTL's statements mean as a material.
import { saturate } from '../../scene/clamp.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { combineChannels } from '../../scene/images/channels.js';
import { asColorMap } from '../../scene/images/color-maps.js';
import { imageContent } from '../../scene/images/normal-maps.js';
import { quote } from '../../scene/input-error.js';
import { MATERIAL_SLOTS, SLOT_ROWS, type SlotName } from '../../scene/materials/material-slots.js';
import { roughnessFromShininess } from '../../scene/materials/shininess.js';
import {
  createMaterial,
  createSlot,
  type Material,
  type TextureSlot,
  type Vector3,
} from '../../scene/scene.js';
import { hasTileToken, tileFileName, tilePlacement } from '../../scene/udim/tiles.js';
import { isOpaque } from '../images/png/png-encode.js';
import type { LoadContext } from '../load-context.js';
import { chosenChannel, optionNumber, slotFor, withLevels } from './map-options.js';
import type { MtlMaterial } from './mtl.js';

const RED = 0;
const GREEN = 1;
const BLUE = 2;
const ALPHA = 3;
const NORMAL_KEYWORDS = MATERIAL_SLOTS.normalMap.mtl ?? [];
/** Exporters use each of these for normal maps and for height maps. */
const RELIEF_KEYWORDS = [...NORMAL_KEYWORDS, ...(MATERIAL_SLOTS.heightMap.mtl ?? [])];

export const hasTiledMaps = ({ maps }: MtlMaterial): boolean =>
  [...maps.values()].some(({ file }) => hasTileToken(file));

/** One number stands for grey. */
function color({ numbers }: MtlMaterial, keyword: string): Vector3 | undefined {
  const values = numbers.get(keyword)?.map((value) => Math.max(value, 0));
  return values && [values[0], values[1] ?? values[0], values[2] ?? values[0]];
}

/** A colour scales its map. Maya and Blender write black beside a map that replaces the colour. */
function tint(written: Vector3 | undefined, isMapped: boolean, fallback: Vector3): Vector3 {
  return isMapped && !written?.some(Boolean) ? [1, 1, 1] : (written ?? fallback);
}

/** OBJ has no notion of a front, and its viewers draw both sides. */
export const plainMaterial = (name: string): Material =>
  createMaterial({ name, doubleSided: true, diffuse: [0.8, 0.8, 0.8, 1] });

/** The statements of MTL's PBR extension that are material extensions in glTF. */
function addLayers(material: Material, source: MtlMaterial): void {
  const number = (keyword: string) => saturate(source.numbers.get(keyword)?.[0] ?? 0);
  if (number('pc'))
    Object.assign(material, { clearcoat: number('pc'), clearcoatRoughness: number('pcr') });
  if (source.maps.has('map_ps') ? material.sheenColorMap : number('ps')) {
    material.sheenColor = material.sheenColorMap
      ? [1, 1, 1]
      : (color(source, 'ps')?.map(saturate) as Vector3);
    // MTL has none. This is Blender's default.
    material.sheenRoughness = 0.5;
  }
  // Files state an index of refraction out of habit, and it counts only where light passes through.
  if (number('transmission'))
    Object.assign(material, {
      transmission: number('transmission'),
      ior: Math.max(source.numbers.get('ni')?.[0] ?? 1.5, 1),
    });
}

type Source = MtlMaterial & { tile?: number };

/** Builds materials, and decodes each image once. */
export class MaterialBuilder {
  readonly #context: LoadContext;
  readonly #images = new Map<string, Bitmap | undefined>();

  constructor(context: LoadContext) {
    this.#context = context;
  }

  /** @param tile The UDIM tile whose images to take. Without one, tiled maps are left out. */
  async build(written: MtlMaterial, tile?: number): Promise<Material> {
    const source = { ...written, tile };
    const plain = plainMaterial(source.name);
    const number = (keyword: string) => source.numbers.get(keyword)?.[0];
    const namesMap = (slot: SlotName) =>
      MATERIAL_SLOTS[slot].mtl?.some((key) => source.maps.has(key));
    const maps = await this.#plainMaps(source);
    const { specularMap, emissiveMap } = maps;
    const opacity = saturate(number('d') ?? 1 - (number('tr') ?? 0));
    const shininess = Math.max(number('ns') ?? plain.shininess, 1);
    // Illumination models 0 and 1 have no highlight.
    const isMatte = (number('illum') ?? 2) < 2 && !specularMap;
    const lostEmissiveMap = namesMap('emissiveMap') && !emissiveMap;
    const material: Material = {
      ...plain,
      ...maps,
      diffuse: [...tint(color(source, 'kd'), !!namesMap('diffuseMap'), [0.8, 0.8, 0.8]), opacity],
      specular: isMatte ? [0, 0, 0] : tint(color(source, 'ks'), !!specularMap, plain.specular),
      shininess,
      metallic: saturate(number('pm') ?? 0),
      roughness: saturate(number('pr') ?? number('roughness') ?? roughnessFromShininess(shininess)),
      emissive: lostEmissiveMap ? [0, 0, 0] : tint(color(source, 'ke'), !!emissiveMap, [0, 0, 0]),
      alphaMode: opacity < 1 ? 'blend' : 'opaque',
    };
    await this.#addRelief(material, source);
    await this.#addOpacityMap(material, source);
    const packed = await this.#addPackedMaps(material, source);
    // These maps replace their numbers, whereas a material's factor scales its map.
    if (packed.has('map_pr')) material.roughness = 1;
    if (packed.has('map_pm')) material.metallic = 1;
    if (packed.size > 0 || source.numbers.has('pr') || source.numbers.has('pm'))
      material.shading = 'pbr';
    addLayers(material, source);
    return material;
  }

  #warn({ path }: Source, message: string): void {
    this.#context.warn('statement-skipped', message, { place: path });
  }

  /** Maps that are packed into one image can have only one placement. */
  #checkAligned(source: Source, slots: (TextureSlot | undefined)[]): void {
    const present = slots.filter((slot) => slot !== undefined);
    const placements = new Set(
      present.map(({ uvSet, transform }) => JSON.stringify([uvSet, transform])),
    );
    const names = present.map(({ image }) => quote(image.name)).join(' and ');
    if (placements.size > 1)
      this.#warn(
        source,
        `${names} lie differently on ${quote(source.name)}, but both get the first one's placement`,
      );
  }

  async #map(source: Source, keyword: string): Promise<TextureSlot | undefined> {
    if (source.slots) return source.slots.get(keyword);
    const slot = await this.#slot(source, keyword);
    const map = source.maps.get(keyword);
    // For relief, the gain is a strength, which must not be clamped.
    return slot && map && !RELIEF_KEYWORDS.includes(keyword)
      ? { ...slot, image: withLevels(slot.image, map) }
      : slot;
  }

  /** The slots that take an image as it is. */
  async #plainMaps(source: Source): Promise<Pick<Material, SlotName>> {
    const maps: Pick<Material, SlotName> = {};
    for (const { name, mtl = [] } of SLOT_ROWS) {
      for (const keyword of mtl.filter((word) => !RELIEF_KEYWORDS.includes(word)))
        maps[name] ??= await this.#map(source, keyword);
    }
    return maps;
  }

  /** Fills the normal and height slots, by each image's content rather than its keyword. */
  async #addRelief(material: Material, source: Source): Promise<void> {
    for (const keyword of RELIEF_KEYWORDS) {
      const map = source.maps.get(keyword);
      const slot = await this.#map(source, keyword);
      if (!map || !slot) continue;
      const content = imageContent(slot.image);
      const saysNormal = NORMAL_KEYWORDS.includes(keyword);
      const isNormal = content === 'normals' || (content === 'color' && saysNormal);
      const kind = isNormal ? 'normal' : 'height';
      if (keyword.includes('bump') || isNormal !== saysNormal) {
        const message = `${keyword} ${quote(map.file)} was taken as a ${kind} map, by its content`;
        this.#context.warn('map-kind-guessed', message, { place: source.path });
      }
      const scale = optionNumber(map, 'bm', 0, 1);
      const taken = isNormal ? material.normalMap : material.heightMap;
      if (taken && taken.image.name !== slot.image.name)
        this.#warn(
          source,
          `${quote(source.name)} has a second ${kind} map, ${quote(map.file)}, which is not read`,
        );
      if (isNormal && !material.normalMap) {
        material.normalMap = { ...slot, image: this.#context.normalMap(slot.image) };
        material.normalScale = scale;
      } else if (!isNormal && !material.heightMap) {
        const channel = chosenChannel(map);
        const grey = channel ? { image: slot.image, channel } : undefined;
        material.heightMap = grey ? { ...slot, image: combineChannels([grey, grey, grey]) } : slot;
        material.heightScale = scale * optionNumber(map, 'mm', 1, 1);
      }
    }
  }

  /** A material has its opacity in the diffuse map's alpha. `map_d` has it in alpha or as grey. */
  async #addOpacityMap(material: Material, source: Source): Promise<void> {
    const opacity = await this.#map(source, 'map_d');
    if (!opacity) return;
    const colors = material.diffuseMap?.image;
    const chosen = chosenChannel(source.maps.get('map_d'));
    const channel = chosen ?? (isOpaque(opacity.image) ? RED : ALPHA);
    if (opacity.image === colors && chosen === undefined && channel === RED) return;
    material.alphaMode = 'blend';
    if (opacity.image === colors && channel === ALPHA) return;
    this.#checkAligned(source, [material.diffuseMap, opacity]);
    const srgb = colors && asColorMap(colors);
    const rgb = [RED, GREEN, BLUE].map((from) => srgb && { image: srgb, channel: from });
    const image = combineChannels([...rgb, { image: opacity.image, channel }]);
    material.diffuseMap = { ...(material.diffuseMap ?? opacity), image };
  }

  /** Packs grey maps into the channels of their slots, and returns the keywords that gave one. */
  async #addPackedMaps(material: Material, source: Source): Promise<Set<string | undefined>> {
    const packed = new Set<string | undefined>();
    for (const { name, mtlChannels = [] } of SLOT_ROWS) {
      const slots = [];
      for (const keyword of mtlChannels) {
        const slot = keyword ? await this.#map(source, keyword) : undefined;
        if (slot) packed.add(keyword);
        slots.push(slot);
      }
      const first = slots.find(Boolean);
      if (!first) continue;
      this.#checkAligned(source, slots);
      // One image that serves several inputs is packed already.
      const isPacked = slots.filter((slot) => slot?.image === first.image).length > 1;
      const channels = slots.map((slot, own) => {
        const channel =
          chosenChannel(source.maps.get(mtlChannels[own] ?? '')) ?? (isPacked ? own : RED);
        return slot && { image: slot.image, channel };
      });
      material[name] = { ...first, image: combineChannels(channels) };
    }
    return packed;
  }

  async #slot({ maps, path, tile }: Source, keyword: string): Promise<TextureSlot | undefined> {
    const context = this.#context;
    const map = maps.get(keyword);
    if (!map || !context.wantsTextures) return undefined;
    const isTiled = hasTileToken(map.file);
    if (isTiled && tile === undefined) return undefined;
    const file = tile === undefined ? map.file : tileFileName(map.file, tile);
    const key = `${path}\n${file}`;
    if (!this.#images.has(key)) {
      const found = await context.optional('texture-unreadable', () => context.find(file, path));
      this.#images.set(key, found && (await context.decodeTexture(found)));
    }
    const image = this.#images.get(key);
    return (
      image && (isTiled && tile ? createSlot(image, tilePlacement(tile)) : slotFor(image, map))
    );
  }
}
