// The flags that name a map's file.
import { mapSlug } from '../../../bake/outputs/file-names.js';
import { MAP_NAMES, MAPS } from '../../../bake/outputs/map-table.js';
import type { MapName } from '../../../bake/types.js';
import type { MapKind } from '../../../jobs/bake.js';

/** A map's flag and its help. Commander turns `--bent-normal` back into the map's name. */
export const mapOption = (name: MapName): [flags: string, help: string] => [
  `--${mapSlug(name)} <png>`,
  name === 'misses' ? 'an image of where rays missed, in red' : MAPS[name].help,
];

export type MapFlags = Partial<Record<MapName | 'output', string>>;

/** Each map that was asked for, with the name that was given for it. */
export function namedMaps(flags: MapFlags): [MapKind, string][] {
  const kinds = ['normal', ...MAP_NAMES] as const;
  return kinds.flatMap((kind): [MapKind, string][] => {
    const path = flags[kind === 'normal' ? 'output' : kind];
    return path === undefined ? [] : [[kind, path]];
  });
}
