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
import { parseNumber, type MtlMap, type MtlMaterial } from './mtl.js';

const RED = 0;
const GREEN = 1;
const BLUE = 2;
const ALPHA = 3;
const NORMAL_KEYWORDS = MATERIAL_SLOTS.normalMap.mtl ?? [];
/** Exporters use each of these for normal maps and for height maps. */
const RELIEF_KEYWORDS = [...NORMAL_KEYWORDS, ...(MATERIAL_SLOTS.heightMap.mtl ?? [])];

function optionNumber(map: MtlMap, name: string, index: number, fallback: number): number {
  const value = parseNumber(map.options.get(name)?.[index] ?? '');
  return Number.isNaN(value) ? fallback : value;
}

function slotFor(image: Bitmap, map: MtlMap): TextureSlot {
  const wrap = /^(on|1)$/i.test(map.options.get('clamp')?.[0] ?? '') ? 'clamp-to-edge' : 'repeat';
  const slot = createSlot(image, { wrapU: wrap, wrapV: wrap });
  const [scaleU, scaleV] = [0, 1].map((axis) => optionNumber(map, 's', axis, 1));
  const [offsetU, offsetV] = [0, 1].map((axis) => optionNumber(map, 'o', axis, 0));
  if (scaleU === 1 && scaleV === 1 && offsetU === 0 && offsetV === 0) return slot;
  // The options are for a V that runs up: 1 − (s·(1 − v) + o) = s·v + (1 − s − o).
  const offset: [number, number] = [offsetU, 1 - scaleV - offsetV];
  return { ...slot, transform: { offset, rotation: 0, scale: [scaleU, scaleV] } };
}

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
      roughness: saturate(number('pr') ?? roughnessFromShininess(shininess)),
      emissive: lostEmissiveMap ? [0, 0, 0] : tint(color(source, 'ke'), !!emissiveMap, [0, 0, 0]),
      alphaMode: opacity < 1 ? 'blend' : 'opaque',
    };
    await this.#addRelief(material, source);
    await this.#addOpacityMap(material, source);
    const packed = await this.#addPackedMaps(material, source);
    // These maps replace their numbers, whereas a material's factor scales its map.
    if (packed.has('map_pr')) material.roughness = 1;
    if (packed.has('map_pm')) material.metallic = 1;
    return material;
  }

  async #map(source: Source, keyword: string): Promise<TextureSlot | undefined> {
    return source.slots ? source.slots.get(keyword) : this.#slot(source, keyword);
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
      if (keyword.includes('bump') || isNormal !== saysNormal) {
        const kind = isNormal ? 'normal' : 'height';
        const message = `${keyword} ${quote(map.file)} was taken as a ${kind} map, by its content`;
        this.#context.warn('map-kind-guessed', message, { place: source.path });
      }
      const scale = optionNumber(map, 'bm', 0, 1);
      if (isNormal && !material.normalMap) {
        material.normalMap = { ...slot, image: this.#context.normalMap(slot.image) };
        material.normalScale = scale;
      } else if (!isNormal && !material.heightMap) {
        material.heightMap = slot;
        material.heightScale = scale;
      }
    }
  }

  /** A material has its opacity in the diffuse map's alpha. `map_d` has it in alpha or as grey. */
  async #addOpacityMap(material: Material, source: Source): Promise<void> {
    const opacity = await this.#map(source, 'map_d');
    if (!opacity) return;
    const colors = material.diffuseMap?.image;
    const channel = isOpaque(opacity.image) ? RED : ALPHA;
    if (opacity.image === colors && channel === RED) return;
    material.alphaMode = 'blend';
    if (opacity.image === colors) return;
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
      const channels = slots.map((slot) => slot && { image: slot.image, channel: RED });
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
