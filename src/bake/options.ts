import { assertOption } from '../scene/assert-option.js';
import { MAP_NAMES } from './outputs/map-table.js';
import type { BakeOptions, MapName } from './types.js';

export const MAX_SIZE = 8192;
export const MAX_SAMPLES = 256;
export const MAX_AO_SAMPLES = 4096;

export const CHOICES = {
  space: ['tangent', 'object'],
  green: ['opengl', 'directx'],
  bits: [8, 16],
  rays: ['averaged', 'own', 'blended'],
  backFaces: ['ignore', 'hit'],
  idBy: ['material', 'object', 'vertex-color'],
} as const;

export const DEFAULTS = {
  size: 1024,
  samples: 1,
  space: 'tangent',
  green: 'opengl',
  bits: 8,
  padding: Infinity,
  rays: 'averaged',
  backFaces: 'ignore',
  matchNames: true,
  highNormalMap: true,
  creaseAngle: 40,
  aoSamples: 64,
  idBy: 'material',
} satisfies BakeOptions;

export type BakeSettings = BakeOptions &
  Required<Pick<BakeOptions, keyof typeof DEFAULTS>> & {
    width: number;
    height: number;
    maps: MapName[];
    /** Makes the `spread` map too. */
    spread?: boolean;
  };

/** Whether the cage is fitted from place to place. A ray length is measured from a uniform one. */
export const hasLocalCage = ({ extrusion, cage, maxDistance }: BakeOptions): boolean =>
  extrusion === undefined && !cage && maxDistance === undefined;

/** Whether rays are turned from the cage's direction towards the face's normal. */
export const straightensRays = ({ rays, cage, skewMask }: BakeOptions): boolean =>
  !!skewMask || (rays === 'blended' && !cage);

/** The options with their defaults. Throws a RangeError that names any option out of range. */
export function bakeSettings(options: BakeOptions): BakeSettings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings = { ...DEFAULTS, ...(Object.fromEntries(given) as BakeOptions) };
  const { size, padding, creaseAngle, extrusion = 0, cage } = settings;
  const [width, height] = Array.isArray(size) ? size : [size, size];

  const isCount = (value: number, max: number) =>
    Number.isInteger(value) && value >= 1 && value <= max;
  const sizeFits = isCount(width, MAX_SIZE) && isCount(height, MAX_SIZE);
  assertOption('size', size, sizeFits, `a whole number from 1 to ${MAX_SIZE}`);
  for (const [name, max] of [
    ['samples', MAX_SAMPLES],
    ['aoSamples', MAX_AO_SAMPLES],
  ] as const) {
    const count = settings[name];
    assertOption(name, count, isCount(count, max), `a whole number from 1 to ${max}`);
  }
  assertOption('creaseAngle', creaseAngle, creaseAngle >= 0 && creaseAngle <= 180, 'from 0 to 180');
  assertOption('padding', padding, padding >= 0, 'at least 0');
  assertOption(
    'extrusion',
    extrusion,
    extrusion >= 0 && extrusion < Infinity,
    'a distance of at least 0',
  );
  for (const name of ['maxDistance', 'aoDistance', 'curvatureRadius'] as const)
    assertOption(name, settings[name], (settings[name] ?? 1) > 0, 'above 0');
  assertOption(
    'extrusion',
    extrusion,
    !cage || options.extrusion === undefined,
    'left out with a cage',
  );
  for (const [name, choices] of Object.entries<readonly unknown[]>(CHOICES)) {
    const value = settings[name as keyof typeof CHOICES];
    assertOption(name, value, choices.includes(value), choices.join(' or '));
  }
  const wanted = new Set(settings.maps);
  for (const name of wanted)
    assertOption('maps', name, MAP_NAMES.includes(name), `among ${MAP_NAMES.join(', ')}`);
  if (settings.heightMap) wanted.add('height');
  if (settings.missMap) wanted.add('misses');
  return { ...settings, width, height, maps: MAP_NAMES.filter((name) => wanted.has(name)) };
}
