// The PBR materials of Maya (Stingray, Standard Surface, Arnold) and 3ds Max (Physical, PBR, glTF,
// OpenPBR), by the plain names of inputs.ts. They override the Phong values that the exporter made up
// for them. In all of them a map replaces its own input's value, and a weight scales a colour.
import { saturate } from '../../../scene/clamp.js';
import { combineChannels } from '../../../scene/images/channels.js';
import { asColorMap } from '../../../scene/images/color-maps.js';
import { FACTOR_ROWS } from '../../../scene/materials/material-extensions.js';
import type { Material, Vector3 } from '../../../scene/scene.js';
import type { MaterialInputs } from './inputs.js';
import { setPbrNumbers, type Description, type MapUse } from './phong.js';

const BASE_COLOR = ['basecolor', 'color', 'diffuse'];
const ROUGHNESS = ['specularroughness', 'roughness', 'glossiness'];
const METALNESS = ['metalness', 'metallic', 'basemetalness'];
const EMISSION_COLOR = ['emissioncolor', 'emitcolor', 'emissive'];
const OPACITY = ['opacity', 'cutout', 'alpha', 'geometryopacity'];
const SPECULAR_WEIGHT = ['specular', 'specularweight', 'reflectivity'];
const SPECULAR_COLOR = ['specularcolor', 'reflcolor'];
const TRANSMISSION = ['transmission', 'transmissionweight', 'transparency'];
const COAT = ['coat', 'coating', 'coatweight', 'clearcoat'];
const COAT_ROUGHNESS = ['coatroughness', 'coatrough', 'clearcoatroughness'];
const COAT_NORMAL = ['coatnormal', 'clearcoatnormal', 'geometrycoatnormal', 'coatbump'];
const SHEEN_COLOR = ['sheencolor', 'fuzzcolor'];
const SHEEN_ROUGHNESS = ['sheenroughness', 'fuzzroughness'];
const THIN_FILM = ['thinfilm', 'thinfilmweight'];

/** Inputs that change the look unless they are 0, and that glTF lacks or defines otherwise. */
const UNREAD = {
  'subsurface scattering': ['subsurface', 'subsurfaceweight', 'scattering'],
  anisotropy: ['specularanisotropy', 'specularroughnessanisotropy'],
  dispersion: ['transmissiondispersion', 'transmissiondispersionscale'],
  'diffuse roughness': ['diffuseroughness', 'diffroughness', 'basediffuseroughness'],
};

/**
 * The luminance, in nits, that becomes an emission of 1. For the Physical material it is the default.
 * For OpenPBR it is what 3ds Max divides by for the Phong values that it writes beside.
 */
const UNIT_LUMINANCE = { physical: 1500, openPbr: 1500 / Math.PI };

const RGB = [0, 1, 2];
const WHITE: Vector3 = [1, 1, 1];
const scaled = (color: Vector3, weight: number) => color.map((value) => value * weight) as Vector3;

/** Reads inputs into a description. */
class PbrReader {
  readonly #inputs: MaterialInputs;
  readonly #description: Description;
  /** The fields of the material that MTL has no statements for. */
  readonly values: Partial<Material> = {};

  constructor(inputs: MaterialInputs, description: Description) {
    this.#inputs = inputs;
    this.#description = description;
  }

  /** Uses an input's map for `key`, if it has one that is switched on. One that is off hides Phong's too. */
  map(key: string, names: string[], use: Omit<MapUse, 'connections'> = {}): boolean {
    const { maps } = this.#description;
    const all = this.#inputs.vendorMaps(...names);
    const connections = all.filter(this.#inputs.isOn);
    if (connections.length > 0) maps.set(key, { connections, ...use });
    else if (all.length > 0) maps.delete(key);
    return maps.has(key);
  }

  number(key: string, names: string[]): number | undefined {
    return this.map(key, names) ? 1 : this.#inputs.number(...names);
  }

  color(key: string, names: string[]): Vector3 | undefined {
    return this.map(key, names) ? WHITE : this.#inputs.color(...names);
  }

  /** Whether a layer shows. The maps of one that does not are no loss. */
  shows(isShown: unknown, name: string, inputs: string[]): boolean {
    if (isShown && this.#inputs.number(`enable${name}`) !== 0) return true;
    this.#inputs.vendorMaps(...inputs);
    return false;
  }

  hasMap(names: string[]): boolean {
    return this.#inputs.vendorMaps(...names).some(this.#inputs.isOn);
  }
}

function readRelief(reader: PbrReader, inputs: MaterialInputs): void {
  // Maya leaves this factor at 0 unless a bump node sets it.
  const strength =
    inputs.number('bumpmapamt', 'normal') ?? (inputs.number('normalcamerafactor') || undefined);
  const inverted = ['normalflipred', 'normalflipgreen'].flatMap((name, channel) =>
    inputs.number(name) ? channel : [],
  );
  reader.map('norm', ['normal', 'norm', 'normalcamera'], { strength, inverted });
  // OpenPBR's amount is that of its separate bump input.
  reader.map('norm', ['geometrynormal']);
  reader.map('bump', ['bump'], { strength });
  reader.map('disp', ['displacement'], {
    strength: inputs.number('displacementmapamt', 'displacementamt'),
  });
}

function readEmission(reader: PbrReader, inputs: MaterialInputs): Vector3 | undefined {
  const luminance =
    ((inputs.number('emitluminance') ?? UNIT_LUMINANCE.physical) / UNIT_LUMINANCE.physical) *
    ((inputs.number('emissionluminance') ?? UNIT_LUMINANCE.openPbr) / UNIT_LUMINANCE.openPbr);
  const weight =
    luminance * (inputs.number('emission', 'emissionweight', 'emissiveintensity') ?? 1);
  const names = [...EMISSION_COLOR, 'emission'];
  if (!reader.shows(weight > 0, 'emission', names)) return [0, 0, 0];
  const color = reader.color('map_ke', names);
  return color && scaled(color, weight);
}

function readSpecular(reader: PbrReader, inputs: MaterialInputs): void {
  const { values } = reader;
  if (inputs.number('enableindexofrefraction') !== 0)
    values.ior = inputs.number('specularior', 'transior', 'indexofrefraction');
  if (!reader.shows(true, 'specular', [...SPECULAR_WEIGHT, ...SPECULAR_COLOR])) return;
  values.specularWeight = reader.number('specularWeightMap', SPECULAR_WEIGHT);
  values.specularColor = reader.color('map_ks', SPECULAR_COLOR);
}

function readLayers(reader: PbrReader, inputs: MaterialInputs): void {
  const { values } = reader;
  const isUsed = (names: string[]) => reader.hasMap(names) || inputs.number(...names);
  if (reader.shows(isUsed(COAT), 'clearcoat', [...COAT_ROUGHNESS, ...COAT_NORMAL])) {
    values.clearcoat = reader.number('clearcoatMap', COAT);
    const isGloss = inputs.number('coatroughnessinv') === 1;
    const roughness = inputs.number(...COAT_ROUGHNESS) ?? 0;
    const isMapped = reader.map('clearcoatRoughnessMap', COAT_ROUGHNESS, {
      inverted: isGloss ? RGB : [],
    });
    values.clearcoatRoughness = isMapped ? 1 : isGloss ? 1 - roughness : roughness;
    if (reader.map('clearcoatNormalMap', COAT_NORMAL))
      values.clearcoatNormalScale = inputs.number(
        'clearcoatbumpmapamt',
        'coatbumpmapamt',
        'clearcoatnormal',
      );
  }
  const sheen = inputs.number('sheen', 'fuzzweight', 'enablesheen') ?? 0;
  if (reader.shows(sheen, 'sheen', [...SHEEN_COLOR, ...SHEEN_ROUGHNESS])) {
    values.sheenColor = scaled(reader.color('sheenColorMap', SHEEN_COLOR) ?? WHITE, sheen);
    values.sheenRoughness = reader.number('sheenRoughnessMap', SHEEN_ROUGHNESS);
  }
  if (reader.shows(isUsed(TRANSMISSION), 'transmission', []))
    values.transmission = reader.number('transmissionMap', TRANSMISSION);
  if (reader.shows(inputs.number('enablevolume'), 'volume', ['volumethickness'])) {
    values.thickness = inputs.number('volumethickness');
    reader.map('thicknessMap', ['volumethickness']);
    values.attenuationColor = inputs.color('volumecolor');
    values.attenuationDistance = inputs.number('volumedistance') || undefined;
  }
  // Standard Surface has no weight for its film, and OpenPBR measures it in micrometres.
  const film =
    (inputs.number('thinfilmthickness') ?? 0) *
    (inputs.number('thinfilmweight') === undefined ? 1 : 1000);
  const iridescence = reader.number('iridescenceMap', THIN_FILM) ?? 1;
  if (film > 0 && iridescence > 0)
    Object.assign(values, {
      iridescence,
      iridescenceThicknessMax: film,
      iridescenceThicknessMin: 0,
      iridescenceIor: inputs.number('thinfilmior'),
    });
}

/** Moves the glossiness, which MTL's rules have packed as roughness, to the specular map's alpha. */
function useSpecularGlossiness(material: Material): void {
  const { specularMap, metallicRoughnessMap: rough } = material;
  material.glossiness = rough ? 1 : 1 - material.roughness;
  if (!rough) return;
  const gloss = { ...rough.image, data: rough.image.data.map((value) => 255 - value) };
  const colors = specularMap && asColorMap(specularMap.image);
  const channels = [
    ...RGB.map((channel) => colors && { image: colors, channel }),
    { image: gloss, channel: 1 },
  ];
  material.specularMap = { ...(specularMap ?? rough), image: combineChannels(channels) };
  material.roughness = 0.5;
  delete material.metallicRoughnessMap;
}

/** The values that are set, each within the range that glTF allows. */
function withinRanges(values: Partial<Material>): Partial<Material> {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([field, value]): [string, unknown] => {
      const range =
        field === 'ior' ? [1, Infinity] : FACTOR_ROWS.find(({ name }) => name === field)?.range;
      if (!range) return [field, value];
      const clamp = (one: number) => Math.min(Math.max(one, range[0]), range[1]);
      return [
        field,
        Array.isArray(value) ? (value as number[]).map(clamp) : clamp(value as number),
      ];
    }),
  );
}

/** Changes a Phong description by whatever vendor's inputs its material has. */
export function addPbr(description: Description, inputs: MaterialInputs): void {
  const { numbers, maps } = description;
  const reader = new PbrReader(inputs, description);
  const { values } = reader;
  readRelief(reader, inputs);
  const baseWeight = inputs.number('base', 'baseweight') ?? 1;
  const hasBase = reader.hasMap(BASE_COLOR) || inputs.color(...BASE_COLOR);
  let base = hasBase && scaled(reader.color('map_kd', BASE_COLOR) ?? WHITE, baseWeight);
  if (base) numbers.set('kd', base);
  const written = inputs.number(...ROUGHNESS);
  if (written === undefined && inputs.number(...METALNESS) === undefined) return;

  const isGloss = inputs.number('roughnessinv', 'useglossiness') === 1;
  reader.map('map_pr', ROUGHNESS, { inverted: isGloss ? RGB : [] });
  reader.map('map_pm', METALNESS);
  const roughness = saturate(written ?? 0.5);
  setPbrNumbers(numbers, isGloss ? 1 - roughness : roughness, inputs.number(...METALNESS) ?? 0);
  const emission = readEmission(reader, inputs);
  if (emission) numbers.set('ke', emission);
  // Beside a map, MTL's rules would take black for white.
  if (emission && !emission.some(Boolean)) maps.delete('map_ke');
  // Exporters write transmission as Phong's transparency, which would then count twice.
  const opacity = reader.number('map_d', OPACITY);
  if (opacity !== undefined || inputs.number(...TRANSMISSION) !== undefined)
    numbers.set('d', [opacity ?? 1]);
  if (reader.map('occlusionMap', ['ao', 'ambientocclusion']))
    values.occlusionStrength = saturate(inputs.number('ambientocclusion') ?? 1);

  // In 3ds Max's specular-glossiness material, `specular` is a colour and not a weight.
  const reflectance =
    inputs.number('glossiness') !== undefined && reader.color('map_ks', ['specular']);
  if (reflectance) numbers.set('ks', reflectance);
  else readSpecular(reader, inputs);
  readLayers(reader, inputs);
  // glTF tints what passes through a surface by the base colour.
  const tint = inputs.color('transmissioncolor', 'transcolor');
  const { transmission = 0 } = values;
  if (base && tint && !maps.has('map_kd') && !maps.has('transmissionMap')) {
    base = base.map((value, i) => value + saturate(transmission) * (tint[i] - value)) as Vector3;
    numbers.set('kd', base);
  }

  if (inputs.number('unlit')) values.unlit = true;
  if (inputs.number('doublesided') === 0) values.doubleSided = false;
  // 3ds Max's glTF material counts its modes from 1: opaque, mask, blend.
  const cutoff =
    inputs.number('alphamode') === 2
      ? inputs.number('alphacutoff')
      : inputs.number('maskthreshold');
  if (cutoff !== undefined)
    Object.assign(values, { alphaMode: 'mask', alphaCutoff: saturate(cutoff) });
  // Stingray's transparent and masked graphs take opacity from the colour map's alpha.
  else if (inputs.number('useopacitymap')) values.alphaMode = 'blend';
  if (inputs.number('useopacitymap')) numbers.set('d', [1]);

  description.unread = Object.entries(UNREAD).flatMap(([what, names]) =>
    inputs.number(...names) ? what : [],
  );
  // The Physical material is isotropic at either value, depending on its version.
  if (![0, 1].includes(inputs.number('anisotropy') ?? 0)) description.unread.push('anisotropy');
  if (values.clearcoat && inputs.color('coatcolor')?.some((value) => value < 1))
    description.unread.push('coat colour');
  description.finish = (material) => {
    Object.assign(material, withinRanges(values));
    if (reflectance) useSpecularGlossiness(material);
  };
}
