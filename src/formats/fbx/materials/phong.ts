// FBX's own Lambert and Phong materials, in MTL's terms. Blender keeps its PBR values in them too.
import { shininessFromRoughness } from '../../../scene/materials/shininess.js';
import type { Material } from '../../../scene/scene.js';
import type { Properties } from '../objects.js';
import type { Connection, MaterialInputs } from './inputs.js';

export interface MapUse {
  /** Those that could fill it, the best first. Only the first is read. */
  connections: Connection[];
  /** Of a normal map or a height map. */
  strength?: number;
  /** The channels to invert, from 0 for red. */
  inverted?: number[];
}

/** A material as its file states it, before any image is read. */
export interface Description {
  /** By MTL keyword. */
  numbers: Map<string, number[]>;
  /** By MTL keyword, or by the name of a slot that MTL lacks. */
  maps: Map<string, MapUse>;
  /** Adds what MTL cannot say to the material that its rules have made. */
  finish?: (material: Material) => void;
  /** The inputs that show in its own program, and that a scene has no place for. */
  unread?: string[];
}

const MAPS = {
  map_kd: ['DiffuseColor', 'Diffuse'],
  map_ks: ['SpecularColor', 'SpecularFactor'],
  map_ke: ['EmissiveColor'],
  map_d: ['TransparentColor', 'TransparencyFactor'],
  norm: ['NormalMap'],
  bump: ['Bump'],
  disp: ['DisplacementColor'],
};

const BLENDER_MAPS = { map_pr: ['ShininessExponent', 'Shininess'], map_pm: ['ReflectionFactor'] };

/** Exporters disagree: `Opacity` is the result where it is given, and the other two are factors. */
function opacityOf(properties: Properties): number {
  if (properties.has('Opacity')) return properties.number('Opacity') ?? 1;
  const factor = properties.number('TransparencyFactor') ?? 0;
  if (factor > 0 && factor < 1) return 1 - factor;
  return 1 - factor * (properties.vector('TransparentColor')?.[0] ?? 0);
}

export function setPbrNumbers(
  numbers: Description['numbers'],
  roughness: number,
  metallic: number,
): void {
  numbers
    .set('ns', [shininessFromRoughness(roughness)])
    .set('pr', [roughness])
    .set('pm', [metallic]);
}

export function describePhong(inputs: MaterialInputs, isFromBlender: boolean): Description {
  const properties = inputs.standard;
  const maps = new Map<string, MapUse>();
  for (const [keyword, names] of Object.entries({ ...MAPS, ...(isFromBlender && BLENDER_MAPS) })) {
    const connections = inputs.standardMaps(...names);
    // Only Blender's factor is the strength of a normal map; others scale a bump's height.
    const isScaled = keyword === (isFromBlender ? 'norm' : 'bump');
    const strength = isScaled ? properties.number('BumpFactor') : undefined;
    if (connections.length > 0) maps.set(keyword, { connections, strength });
  }
  /** A texture replaces its colour, but not its factor. */
  function color(name: string, map: string, fallback: number): number[] {
    const factor = properties.number(`${name}Factor`) ?? 1;
    if (maps.has(map)) return [factor];
    const written = properties.vector(`${name}Color`)?.map((value) => value * factor);
    return written ?? properties.vector(name) ?? [fallback];
  }
  const numbers = new Map([
    ['kd', color('Diffuse', 'map_kd', 0.8)],
    ['ks', color('Specular', 'map_ks', 0)],
    ['ke', color('Emissive', 'map_ke', 0)],
    ['d', [maps.has('map_d') ? 1 : opacityOf(properties)]],
    ['ns', [properties.number('ShininessExponent') ?? properties.number('Shininess') ?? 20]],
  ]);
  if (isFromBlender) {
    const roughness = 1 - Math.sqrt(Math.max(properties.number('Shininess') ?? 25, 0)) / 10;
    setPbrNumbers(numbers, roughness, properties.number('ReflectionFactor') ?? 0);
  }
  return { numbers, maps };
}
