// The bake options that the page offers.
import { CHOICES, DEFAULTS } from '../../bake/options.js';
import { MAP_NAMES, MAPS } from '../../bake/outputs/map-table.js';
import type { MapName } from '../../bake/types.js';
import { SETTINGS } from '../../render/settings/settings.js';
import { BITS_FIELD } from '../ui/form.js';

export const CAGE_FIELDS = {
  visible: {
    kind: 'boolean',
    default: true,
    label: 'Show the cage',
    help: 'draw the surface that rays start from',
  },
  extrusion: {
    kind: 'number',
    placeholder: 'distance',
    default: undefined,
    min: 0,
    label: 'Extrusion',
    help: 'how far the cage stands off the low mesh (default: fitted to the high mesh from place to place)',
  },
  rays: {
    kind: 'choice',
    choices: CHOICES.rays,
    default: DEFAULTS.rays,
    label: 'Rays follow',
    help: 'averaged normals leave no gaps at hard edges; the mesh’s own do not skew detail; blended ones do neither',
  },
  matchNames: {
    kind: 'boolean',
    default: DEFAULTS.matchNames,
    label: 'Pair by name',
    help: 'a part named x_low sees only the parts named x_high',
  },
} as const;

export const MAP_FIELDS = {
  size: {
    kind: 'choice',
    choices: ['256', '512', '1024', '2048', '4096', '8192'],
    default: `${DEFAULTS.size}`,
    label: 'Size',
    help: 'the side of the map, in texels',
  },
  samples: {
    kind: 'choice',
    choices: ['auto', '1', '4', '16', '64'],
    default: 'auto',
    label: 'Rays a texel',
    help: 'more rays give smoother edges; auto is 1, or more for fine vertex colours',
  },
  space: {
    kind: 'choice',
    choices: CHOICES.space,
    default: DEFAULTS.space,
    label: 'Space',
    help: 'the space of the stored normals',
  },
  green: SETTINGS.green,
  bits: BITS_FIELD,
  backFaces: {
    kind: 'choice',
    choices: CHOICES.backFaces,
    default: DEFAULTS.backFaces,
    label: 'Back faces',
    help: 'whether rays pass through the backs of the high mesh’s faces',
  },
  maxDistance: {
    kind: 'number',
    placeholder: 'distance',
    default: undefined,
    above: 0,
    label: 'Ray length',
    help: 'how far rays go from the cage (default: enough to reach the high mesh’s hollows)',
  },
  unwrap: {
    kind: 'boolean',
    default: false,
    label: 'New UVs',
    help: 'unwrap the low mesh first; the maps then fit only the saved GLB',
  },
  udim: {
    kind: 'boolean',
    default: false,
    label: 'UDIM tiles',
    help: 'bake a map for each UV tile, where UVs would otherwise wrap',
  },
  highNormalMap: {
    kind: 'boolean',
    default: DEFAULTS.highNormalMap,
    label: 'High normal maps',
    help: 'treat the high mesh’s own normal maps as part of its surface',
  },
  creaseAngle: {
    kind: 'number',
    placeholder: 'degrees',
    default: DEFAULTS.creaseAngle,
    min: 0,
    max: 180,
    label: 'Crease angle',
    help: 'a high mesh with no normals is smoothed across edges that bend less than this',
  },
} as const;

/** The maps that can be ticked. Misses are always baked, and shown if there are any. */
export const EXTRA_MAPS = MAP_NAMES.filter((name) => name !== 'misses');

export const EXTRA_MAP_FIELDS = Object.fromEntries(
  EXTRA_MAPS.map((name) => {
    const { label, help } = MAPS[name];
    return [name, { kind: 'boolean', default: false, label, help } as const];
  }),
);

export const OPTION_FIELDS = {
  aoSamples: {
    kind: 'choice',
    choices: ['16', '64', '256', '1024'],
    default: `${DEFAULTS.aoSamples}`,
    label: 'AO rays',
    help: 'rays a texel for occlusion, bent normals and thickness',
  },
  aoDistance: {
    kind: 'number',
    placeholder: 'distance',
    default: undefined,
    above: 0,
    label: 'AO distance',
    help: 'how far away a surface still occludes, and the thickness that is white (default: no limit)',
  },
  curvatureRadius: {
    kind: 'number',
    placeholder: 'distance',
    default: undefined,
    above: 0,
    label: 'White radius',
    help: 'the radius of the sphere that is white in the curvature map',
  },
  idBy: {
    kind: 'choice',
    choices: CHOICES.idBy,
    default: DEFAULTS.idBy,
    label: 'ID by',
    help: 'what the colours of the ID map tell apart',
  },
} as const;

/** The maps that each of `OPTION_FIELDS` matters to. It is hidden unless one of them is ticked. */
export const OPTION_USERS: Record<string, MapName[]> = {
  aoSamples: ['ao', 'bentNormal', 'thickness'],
  aoDistance: ['ao', 'bentNormal', 'thickness'],
  curvatureRadius: ['curvature'],
  idBy: ['id'],
};
