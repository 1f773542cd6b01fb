// Exporters give some MTL statements meanings of their own. This restates those in the usual terms, and
// names every statement that is then left unread.
import { quote } from '../../scene/input-error.js';
import { MAP_KEYWORDS, type MtlMaterial } from './mtl.js';
import { optionNumber } from './map-options.js';

type Warn = (message: string) => void;

/** Settings of old ray tracers, and the ambient colour, which only answers a kind of light that is gone. */
const IRRELEVANT = ['ka', 'sharpness', 'km', 'map_aat', 'anisor'];

/** Blender writes its Principled shader into Phong's statements. */
function fromBlender({ numbers, maps }: MtlMaterial, mostShininess: number): void {
  for (const [written, meant] of [
    ['map_ns', 'map_pr'],
    ['map_refl', 'map_pm'],
    ['refl', 'map_pm'],
  ]) {
    const map = maps.get(written);
    if (map && !maps.has(meant)) maps.set(meant, map);
    maps.delete(written);
  }
  const shininess = numbers.get('ns')?.[0];
  if (shininess !== undefined)
    numbers.set('roughness', [1 - Math.sqrt(Math.max(shininess, 0) / mostShininess)]);
  // These two illumination models have reflection, whose strength is then in the ambient colour.
  const metallic = numbers.get('ka');
  if (metallic && !numbers.has('pm') && [3, 6].includes(numbers.get('illum')?.[0] ?? 0))
    numbers.set('pm', metallic);
  const transmission = numbers.get('tf');
  if (transmission) numbers.set('transmission', transmission);
  numbers.delete('tf');
}

/** A copy in the terms that material.ts reads. */
export function restate(written: MtlMaterial, warn: Warn): MtlMaterial {
  const material = { ...written, numbers: new Map(written.numbers), maps: new Map(written.maps) };
  const { numbers, maps, name, creator = '' } = material;
  // Blender's exporter names its version since it was rewritten, when its greatest `Ns` was 1000.
  if (/^Blender.* MTL File/.test(creator))
    fromBlender(
      material,
      /^Blender \d/.test(creator) || (numbers.get('ns')?.[0] ?? 0) > 900 ? 1000 : 900,
    );
  // Several scanners and converters write opacity as `Tr`. Nobody exports an invisible material.
  if (numbers.get('tr')?.[0] === 1 && !numbers.has('d')) {
    numbers.delete('tr');
    warn('"Tr 1" would make a material invisible, so it was taken as opaque');
  }

  const isFiltered =
    numbers.get('tf')?.some((value) => value > 0 && value < 1) &&
    !numbers.has('d') &&
    !numbers.has('tr');
  // 3ds Max repeats the diffuse map as the ambient one.
  if (maps.get('map_ka')?.file === maps.get('map_kd')?.file) maps.delete('map_ka');
  const unread = [
    ...(written.others ?? []),
    ...[...maps.keys()].filter((keyword) => !MAP_KEYWORDS.includes(keyword)),
    ...(isFiltered ? ['tf'] : []),
    ...(numbers.get('aniso')?.[0] ? ['aniso'] : []),
    ...[...maps].flatMap(([keyword, map]) =>
      [0, 1].some((i) => optionNumber(map, 't', i, 0)) ? `${keyword} -t` : [],
    ),
  ];
  for (const keyword of unread)
    if (!IRRELEVANT.includes(keyword)) warn(`${quote(keyword)} in ${quote(name)} is not read`);
  return material;
}
