// An FBX's materials. phong.ts and pbr.ts restate them in MTL's terms, whose rules then make the
// scene's material.
import { getOrAdd } from '../../../scene/cache.js';
import { maxValue, type Bitmap } from '../../../scene/images/bitmap.js';
import { combineChannels } from '../../../scene/images/channels.js';
import { imageContent } from '../../../scene/images/normal-maps.js';
import { quote } from '../../../scene/input-error.js';
import { MATERIAL_SLOTS, SLOT_NAMES } from '../../../scene/materials/material-slots.js';
import type { Material, TextureSlot } from '../../../scene/scene.js';
import { tangentUvSet } from '../../../scene/uv-sets.js';
import { fileName } from '../../files/paths.js';
import type { LoadContext } from '../../load-context.js';
import { MaterialBuilder, plainMaterial } from '../../obj/material.js';
import { offsetAndScale } from '../../obj/map-options.js';
import type { MtlMap } from '../../obj/mtl.js';
import { tileSplitter, type TileSplitter } from '../../tile-splitter.js';
import type { FbxDocument, FbxObject } from '../objects.js';
import { MaterialInputs, shortName, VendorValues } from './inputs.js';
import { addPbr } from './pbr.js';
import { describePhong, type Description, type MapUse } from './phong.js';
import { textureGraph, texturePaths, TextureReader } from './textures.js';

/** The slots whose values are in alpha. FBX has them as grey images. */
const IN_ALPHA = ['specularWeightMap', 'sheenRoughnessMap'];

function invert(image: Bitmap, channels: number[]): Bitmap {
  const { name, width, height, data, lossy, twoChannel } = image;
  const white = maxValue(image);
  const result = data.slice();
  for (const channel of channels)
    for (let i = channel; i < data.length; i += 4) result[i] = white - data[i];
  return { name, width, height, data: result, lossy, twoChannel };
}

export interface FbxMaterial {
  /** Without its UDIM maps, which only the materials of `split`'s primitives have. */
  material: Material;
  /** The UV set that its tangents follow. */
  tangentSet: number;
  split?: TileSplitter;
}

/** A material's texture for one map, and what the nodes between the two do to it. */
interface MapSource {
  keyword: string;
  texture: FbxObject;
  strength: number;
  inverted: number[];
  /** The letter of the one channel to use, as for MTL's `-imfchan`. */
  channel?: string;
}

interface Plan extends Omit<Description, 'maps'> {
  sources: MapSource[];
}

function sourceOf(keyword: string, use: MapUse, texture: FbxObject, nodes: FbxObject[]): MapSource {
  const source: MapSource = {
    keyword,
    texture,
    strength: use.strength ?? 1,
    inverted: use.inverted ?? [],
  };
  // 3ds Max's Normal Bump node and Arnold's normal map node.
  for (const values of nodes.map((node) => new VendorValues(node))) {
    source.strength *= values.number('multspin', 'strength') ?? 1;
    const flips = [values.number('flipred', 'invertx'), values.number('flipgreen', 'inverty')];
    source.inverted = [0, 1, 2].filter(
      (channel) => source.inverted.includes(channel) !== !!flips[channel],
    );
    // An OSL bitmap's outputs are its colour, and then each channel.
    source.channel ??= 'rgbm'[(values.number('outputchannelindex') ?? 0) - 1];
  }
  return source;
}

export class MaterialReader {
  readonly #context: LoadContext;
  readonly #isFromBlender: boolean;
  readonly #textures: TextureReader;
  readonly #builder: MaterialBuilder;
  /** A material has a version for each way in which meshes number the UV sets that it names. */
  readonly #versions = new Map<FbxObject, Map<string, Promise<FbxMaterial>>>();
  readonly #plans = new Map<FbxObject, Plan>();
  readonly #inverted = new Map<Bitmap, Map<string, Bitmap>>();
  readonly fallback: FbxMaterial = { material: plainMaterial('default'), tangentSet: 0 };

  constructor(document: FbxDocument, context: LoadContext) {
    this.#context = context;
    this.#isFromBlender = document.isFromBlender;
    this.#textures = new TextureReader(document, context);
    this.#builder = new MaterialBuilder(context);
  }

  /** @param uvSetNames Those of the mesh that the material is on. */
  read(source: FbxObject, uvSetNames: string[]): Promise<FbxMaterial> {
    const plan = getOrAdd(this.#plans, source, () => this.#plan(source));
    const uvSets = plan.sources.map(({ texture }) =>
      Math.max(uvSetNames.indexOf(texture.properties.text('UVSet')), 0),
    );
    const versions = getOrAdd(this.#versions, source, () => new Map<string, never>());
    return getOrAdd(versions, uvSets.join(), async () => {
      const context = this.#context;
      const material = await this.#build(source, plan, uvSets);
      const tiledSet = uvSets.find((_, i) => this.#textures.isTiled(plan.sources[i].texture));
      if (tiledSet === undefined || !context.wantsTextures)
        return { material, tangentSet: tangentUvSet(material) };
      return {
        material,
        tangentSet: (material.normalMap ?? material.heightMap)?.uvSet ?? tiledSet,
        split: tileSplitter((tile) => this.#build(source, plan, uvSets, tile), context, tiledSet),
      };
    });
  }

  /** Chooses a texture for each map, and warns of every other that would show. */
  #plan(material: FbxObject): Plan {
    const inputs = new MaterialInputs(material);
    const description = describePhong(inputs, this.#isFromBlender);
    addPbr(description, inputs);
    const { maps, unread = [] } = description;
    const warn = (what: string, outcome = 'is not read') => {
      if (this.#context.wantsTextures)
        this.#context.warn(
          'statement-skipped',
          `the ${what} of ${quote(material.name)} ${outcome}`,
        );
    };
    const mapOn = (property: string) => `${quote(shortName(property))} map`;
    for (const what of unread) warn(what);
    for (const { property } of inputs.unasked()) warn(mapOn(property));

    const sources = [...maps].flatMap(([keyword, use]) => {
      const [{ object, property }, ...others] = use.connections;
      const { images, nodes } = textureGraph(object);
      if (images.length === 0) warn(mapOn(property), 'has no image, and was left out');
      if (images.length > 1)
        warn(mapOn(property), 'mixes several images, and only the first is read');
      const paths = (start: FbxObject) => textureGraph(start).images.flatMap(texturePaths).join();
      for (const other of others)
        if (paths(other.object) !== paths(object)) warn(mapOn(other.property));
      return images.length > 0 ? sourceOf(keyword, use, images[0], nodes) : [];
    });
    return { ...description, sources };
  }

  async #build(
    { name, properties }: FbxObject,
    plan: Plan,
    uvSets: number[],
    tile?: number,
  ): Promise<Material> {
    const context = this.#context;
    // Stingray places all its maps at once.
    const placement = offsetAndScale(
      properties.pair('Maya|uv_offset') ?? [0, 0],
      properties.pair('Maya|uv_scale') ?? [1, 1],
    );
    const maps = new Map<string, MtlMap>();
    const slots = new Map<string, TextureSlot | undefined>();
    for (const [i, { keyword, texture, strength, inverted, channel }] of plan.sources.entries()) {
      const file = fileName(texturePaths(texture).at(0) ?? texture.name);
      const options = new Map([['bm', [String(strength)]]]);
      maps.set(keyword, { file, options: channel ? options.set('imfchan', [channel]) : options });
      const slot = await this.#textures.slot(texture, uvSets[i], tile);
      slots.set(
        keyword,
        slot && { ...placement, ...slot, image: this.#invert(slot.image, inverted) },
      );
    }
    const material = await this.#builder.build({
      name,
      path: context.path,
      numbers: plan.numbers,
      maps,
      slots,
    });
    for (const slotName of SLOT_NAMES) {
      const slot = slots.get(slotName);
      if (!slot) continue;
      let { image } = slot;
      if (IN_ALPHA.includes(slotName))
        image = combineChannels([undefined, undefined, undefined, { image, channel: 0 }]);
      if (MATERIAL_SLOTS[slotName].kind !== 'normal') material[slotName] = { ...slot, image };
      else if (imageContent(image) !== 'grey')
        material[slotName] = { ...slot, image: context.normalMap(image) };
      else
        context.warn(
          'statement-skipped',
          `the coat's bump map of ${quote(name)} is no normal map, and was left out`,
        );
    }
    plan.finish?.(material);
    return material;
  }

  /** Materials that change an image alike share the result. */
  #invert(image: Bitmap, channels: number[]): Bitmap {
    if (channels.length === 0) return image;
    const versions = getOrAdd(this.#inverted, image, () => new Map<string, Bitmap>());
    return getOrAdd(versions, channels.join(), () => invert(image, channels));
  }
}
