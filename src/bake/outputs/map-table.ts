// The one table of the maps. To add one, give it a row here and a case in maps.wgsl and in wasm/bake/maps.ts.
import type { MapName } from '../types.js';

/** What a map reads beside the hit and its normal. Each costs work only if some map needs it. */
export type Need = 'geometry' | 'materials' | 'curvature' | 'id' | 'occlusion' | 'thickness';

export interface MapDescription {
  /** What the user interface calls it, and says of it. */
  label: string;
  help: string;
  /** Its entry point in resolve.wgsl. */
  encoding: 'direction' | 'linear' | 'srgb' | 'float' | 'counts' | 'spread';
  /** Bits per channel. By default, those of the `bits` option. */
  bits?: 8 | 16;
  needs?: Need[];
  /** Set if it is a mean over hemisphere rays, whose noise is filtered out. */
  isNoisy?: boolean;
  /** Set if a texel with no surface has a value of its own. In other maps it is padded. */
  fillsMisses?: boolean;
}

/** `misses` is drawn from the coverage counts, which every bake has. */
export type TracedMap = Exclude<MapName, 'misses'> | 'normal' | 'coverage' | 'spread';

export const MAPS: Record<TracedMap, MapDescription> = {
  coverage: {
    label: 'Coverage',
    help: 'not a map: the counts of rays and misses',
    encoding: 'counts',
    bits: 8,
  },
  normal: {
    label: 'Normal',
    help: "the high mesh's normal",
    encoding: 'direction',
    fillsMisses: true,
  },
  height: {
    label: 'Height',
    help: 'distance from the low mesh, in 16 bits',
    encoding: 'float',
    bits: 8,
    fillsMisses: true,
  },
  ao: {
    label: 'Ambient occlusion',
    help: 'ambient occlusion: linear, and white where open',
    encoding: 'linear',
    needs: ['geometry', 'occlusion'],
    isNoisy: true,
  },
  bentNormal: {
    label: 'Bent normal',
    help: 'the mean open direction, stored as the normal map is',
    encoding: 'direction',
    needs: ['geometry', 'occlusion'],
    isNoisy: true,
  },
  thickness: {
    label: 'Thickness',
    help: 'the mean distance through the high mesh',
    encoding: 'linear',
    needs: ['geometry', 'thickness'],
    isNoisy: true,
  },
  curvature: {
    label: 'Curvature',
    help: 'white where convex, and black where concave',
    encoding: 'linear',
    needs: ['geometry', 'curvature'],
  },
  position: {
    label: 'Position',
    help: "world position across the high mesh's box, in 16 bits",
    encoding: 'linear',
    bits: 16,
    needs: ['geometry'],
  },
  id: {
    label: 'ID',
    help: 'a flat colour for each material, object or vertex colour',
    encoding: 'srgb',
    bits: 8,
    needs: ['id'],
  },
  baseColor: {
    label: 'Base colour',
    help: "the high mesh's base colour, with its vertex colours",
    encoding: 'srgb',
    bits: 8,
    needs: ['materials'],
  },
  orm: {
    label: 'ORM',
    help: 'occlusion, roughness and metalness, packed as for glTF',
    encoding: 'linear',
    bits: 8,
    needs: ['materials'],
  },
  emissive: {
    label: 'Emissive',
    help: "the high mesh's emission",
    encoding: 'srgb',
    bits: 8,
    needs: ['materials'],
  },
  opacity: {
    label: 'Opacity',
    help: "the high mesh's alpha; black where rays missed",
    encoding: 'linear',
    bits: 8,
    needs: ['materials'],
    fillsMisses: true,
  },
  spread: {
    label: 'Spread',
    help: "only for simplify: the root of what the mean of a texel's normals lacks of unit length",
    encoding: 'spread',
    bits: 8,
  },
};

export const MAP_NAMES = [
  ...Object.keys(MAPS).filter((name) => !['coverage', 'normal', 'spread'].includes(name)),
  'misses',
] as MapName[];

/** What an engine accumulates for a bake of these maps. */
export const tracedMaps = ({
  maps,
  spread,
}: {
  maps: MapName[];
  spread?: boolean;
}): TracedMap[] => [
  'coverage',
  'normal',
  ...maps.filter((name) => name !== 'misses'),
  ...(spread ? (['spread'] as const) : []),
];

export const needsOf = (maps: MapName[]): Set<Need> =>
  new Set(tracedMaps({ maps }).flatMap((name) => MAPS[name].needs ?? []));

/** Whether an engine returns a map with 16 bits a channel. */
export const isWide = (name: TracedMap, optionBits: number): boolean =>
  (MAPS[name].bits ?? optionBits) === 16;
