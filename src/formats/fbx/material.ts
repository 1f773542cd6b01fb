// An FBX's materials. They are restated in MTL's terms, whose rules then make the scene's material.
import { getOrAdd } from '../../scene/cache.js';
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { quote } from '../../scene/input-error.js';
import { shininessFromRoughness } from '../../scene/materials/shininess.js';
import type { Material, TextureSlot, Vector3 } from '../../scene/scene.js';
import { tangentUvSet } from '../../scene/uv-sets.js';
import { fileName } from '../files/paths.js';
import type { LoadContext } from '../load-context.js';
import { MaterialBuilder, plainMaterial } from '../obj/material.js';
import type { MtlMap } from '../obj/mtl.js';
import { tileSplitter, type TileSplitter } from '../tile-splitter.js';
import type { FbxDocument, FbxObject, Properties } from './objects.js';
import { imageTexture, texturePaths, TextureReader } from './textures.js';

/** Where the PBR materials of Maya (Stingray, Arnold) and 3ds Max (Physical, PBR) keep properties. */
const VENDOR_PREFIXES = ['Maya|', '3dsMax|Parameters|', '3dsMax|main|'];

/** The properties that each map may be connected to, without a vendor's prefix. */
const MAP_PROPERTIES = {
  map_kd: [
    'DiffuseColor',
    'Diffuse',
    'TEX_color_map',
    'baseColor',
    'base_color_map',
    'texmap_diffuse',
  ],
  map_ks: ['SpecularColor', 'SpecularFactor', 'specularColor', 'specular_map'],
  map_ke: ['EmissiveColor', 'TEX_emissive_map', 'emissionColor', 'emit_color_map'],
  map_d: ['TransparentColor', 'TransparencyFactor', 'opacity', 'opacity_map', 'cutout_map'],
  map_pr: ['TEX_roughness_map', 'specularRoughness', 'roughness_map', 'glossiness_map'],
  map_pm: ['TEX_metallic_map', 'metalness', 'metalness_map'],
  norm: ['NormalMap', 'TEX_normal_map', 'normalCamera', 'norm_map'],
  bump: ['Bump', 'bump_map', 'texmap_bump'],
  disp: ['DisplacementColor', 'displacement_map'],
  occlusion: ['TEX_ao_map', 'ao_map'],
};
type MapKeyword = keyof typeof MAP_PROPERTIES;

/** Blender stores its PBR maps in these Phong properties. */
const BLENDER_MAPS = new Map<string, MapKeyword>([
  ['ShininessExponent', 'map_pr'],
  ['Shininess', 'map_pr'],
  ['ReflectionFactor', 'map_pm'],
]);

/** Stingray's materials carry the textures that Maya lights them with, which are no maps. */
const ENGINE_TEXTURES = ['TEX_global_diffuse_cube', 'TEX_global_specular_cube', 'TEX_brdf_lut'];

const KEYWORDS = new Map(
  Object.entries(MAP_PROPERTIES).flatMap(([keyword, names]) =>
    names.map((name) => [name, keyword as MapKeyword] as const),
  ),
);

const vendorNames = (...names: string[]) =>
  VENDOR_PREFIXES.flatMap((prefix) => names.map((name) => prefix + name));

const vendorNumber = (properties: Properties, ...names: string[]) =>
  vendorNames(...names)
    .flatMap((name) => properties.number(name) ?? [])
    .at(0);

/** 3ds Max has a switch for whether its roughness or glossiness properties hold glossiness. */
const usesGlossiness = (properties: Properties) =>
  vendorNumber(properties, 'roughness_inv', 'useGlossiness') === 1;

function inverted(image: Bitmap): Bitmap {
  const { name, width, height, data } = image;
  const white = maxValue(image);
  return { name, width, height, data: data.map((value) => white - value) };
}

/** Exporters disagree: `Opacity` is the result where it is given, and the other two are factors. */
function opacityOf(properties: Properties): number {
  if (properties.has('Opacity')) return properties.number('Opacity') ?? 1;
  const factor = properties.number('TransparencyFactor') ?? 0;
  if (factor > 0 && factor < 1) return 1 - factor;
  return 1 - factor * (properties.vector('TransparentColor')?.[0] ?? 0);
}

/** Roughness and metalness, if the material is a PBR one. */
function pbrValues(properties: Properties, isFromBlender: boolean) {
  if (isFromBlender) {
    const roughness = 1 - Math.sqrt(Math.max(properties.number('Shininess') ?? 25, 0)) / 10;
    return { roughness, metallic: properties.number('ReflectionFactor') ?? 0 };
  }
  const roughness = vendorNumber(properties, 'specularRoughness', 'roughness', 'glossiness');
  if (roughness === undefined) return undefined;
  const metallic = vendorNumber(properties, 'metalness', 'metallic') ?? 0;
  return { roughness: usesGlossiness(properties) ? 1 - roughness : roughness, metallic };
}

/** A material's numbers, by MTL keyword. A texture replaces its colour, but not its factor. */
function mtlNumbers(properties: Properties, isFromBlender: boolean, mapped: Map<string, unknown>) {
  function color(name: string, map: MapKeyword, fallback: number): number[] {
    const factor = properties.number(`${name}Factor`) ?? 1;
    if (mapped.has(map)) return [factor];
    const written = properties.vector(`${name}Color`)?.map((value) => value * factor);
    return written ?? properties.vector(name) ?? [fallback];
  }
  const baseColor = vendorNames('baseColor', 'base_color', 'basecolor')
    .map((name): Vector3 | undefined => properties.vector(name))
    .find(Boolean);
  const shininess = properties.number('ShininessExponent') ?? properties.number('Shininess') ?? 20;
  const numbers = new Map([
    ['kd', baseColor ? (mapped.has('map_kd') ? [1] : baseColor) : color('Diffuse', 'map_kd', 0.8)],
    ['ks', color('Specular', 'map_ks', 0)],
    ['ke', color('Emissive', 'map_ke', 0)],
    ['d', [mapped.has('map_d') ? 1 : opacityOf(properties)]],
    ['ns', [shininess]],
  ]);
  const pbr = pbrValues(properties, isFromBlender);
  if (!pbr) return numbers;
  numbers.set('ns', [shininessFromRoughness(pbr.roughness)]);
  return numbers.set('pr', [pbr.roughness]).set('pm', [pbr.metallic]);
}

export interface FbxMaterial {
  /** Without its UDIM maps, which only the materials of `split`'s primitives have. */
  material: Material;
  /** The UV set that its tangents follow. */
  tangentSet: number;
  split?: TileSplitter;
}

/** A material's texture for one map, and the UV set that it names. */
interface MapSource {
  keyword: MapKeyword;
  texture: FbxObject;
  uvSet: number;
}

export class MaterialReader {
  readonly #context: LoadContext;
  readonly #isFromBlender: boolean;
  readonly #textures: TextureReader;
  readonly #builder: MaterialBuilder;
  /** A material has a version for each way in which meshes number the UV sets that it names. */
  readonly #versions = new Map<FbxObject, Map<string, Promise<FbxMaterial>>>();
  readonly fallback: FbxMaterial = { material: plainMaterial('default'), tangentSet: 0 };

  constructor(document: FbxDocument, context: LoadContext) {
    this.#context = context;
    this.#isFromBlender = document.isFromBlender;
    this.#textures = new TextureReader(document, context);
    this.#builder = new MaterialBuilder(context);
  }

  /** @param uvSetNames Those of the mesh that the material is on. */
  read(source: FbxObject, uvSetNames: string[]): Promise<FbxMaterial> {
    const maps = [...this.#connectedTextures(source)].map(([keyword, texture]) => {
      const uvSet = Math.max(uvSetNames.indexOf(texture.properties.text('UVSet')), 0);
      return { keyword, texture, uvSet };
    });
    const versions = getOrAdd(this.#versions, source, () => new Map<string, never>());
    return getOrAdd(versions, maps.map(({ uvSet }) => uvSet).join(), async () => {
      const context = this.#context;
      const material = await this.#build(source, maps);
      const tiled = maps.find(({ texture }) => this.#textures.isTiled(texture));
      if (!tiled || !context.wantsTextures) return { material, tangentSet: tangentUvSet(material) };
      return {
        material,
        tangentSet: (material.normalMap ?? material.heightMap ?? tiled).uvSet,
        split: tileSplitter((tile) => this.#build(source, maps, tile), context, tiled.uvSet),
      };
    });
  }

  #connectedTextures({ inputs, name: material }: FbxObject): Map<MapKeyword, FbxObject> {
    const textures = new Map<MapKeyword, FbxObject>();
    for (const { object, property } of inputs) {
      const texture = imageTexture(object);
      if (!texture) continue;
      const name = property.slice(property.lastIndexOf('|') + 1);
      const keyword = KEYWORDS.get(name) ?? (this.#isFromBlender && BLENDER_MAPS.get(name));
      if (keyword) getOrAdd(textures, keyword, () => texture);
      else if (this.#context.wantsTextures && !ENGINE_TEXTURES.includes(name))
        this.#context.warn(
          'statement-skipped',
          `the ${quote(name)} map of ${quote(material)} is not read`,
        );
    }
    return textures;
  }

  async #build(
    { name, properties }: FbxObject,
    sources: MapSource[],
    tile?: number,
  ): Promise<Material> {
    const maps = new Map<string, MtlMap>();
    const slots = new Map<string, TextureSlot | undefined>();
    for (const { keyword, texture, uvSet } of sources) {
      // Only Blender's factor is the strength of a normal map; others scale a bump's height.
      const isScaled = keyword === (this.#isFromBlender ? 'norm' : 'bump');
      const strength = (isScaled ? properties.number('BumpFactor') : undefined) ?? 1;
      const file = fileName(texturePaths(texture).at(0) ?? texture.name);
      maps.set(keyword, { file, options: new Map([['bm', [String(strength)]]]) });
      const slot = await this.#textures.slot(texture, uvSet, tile);
      const isGlossiness = slot && keyword === 'map_pr' && usesGlossiness(properties);
      slots.set(keyword, isGlossiness ? { ...slot, image: inverted(slot.image) } : slot);
    }
    const numbers = mtlNumbers(properties, this.#isFromBlender, maps);
    const { path } = this.#context;
    const material = await this.#builder.build({ name, path, numbers, maps, slots });
    if (numbers.has('pr')) material.shading = 'pbr';
    if (slots.get('occlusion')) material.occlusionMap = slots.get('occlusion');
    return material;
  }
}
