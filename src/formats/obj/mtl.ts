// An MTL file's statements. What they mean for a material is in material.ts.
import { quote } from '../../scene/input-error.js';
import { SLOT_ROWS } from '../../scene/materials/material-slots.js';
import type { TextureSlot } from '../../scene/scene.js';
import { decodeText } from '../files/text.js';

export interface MtlMap {
  /** As written. */
  file: string;
  /** The values of each option, by its name: `-s 2 2` gives `s: ['2', '2']`. */
  options: Map<string, string[]>;
}

/** Keywords are in lower case: files disagree on `map_Bump` and `map_bump`. */
export interface MtlMaterial {
  name: string;
  /** The MTL file, which its maps' paths start from. */
  path: string;
  numbers: Map<string, number[]>;
  maps: Map<string, MtlMap>;
  /** The keywords of its other statements. */
  others?: Set<string>;
  /** The comment that starts its file, in which exporters name themselves. */
  creator?: string;
  /** The maps' images, if another format has loaded them already. No file is then looked for. */
  slots?: Map<string, TextureSlot | undefined>;
}

const NUMBER_KEYWORDS = 'ka kd ks ke ns ni d tr tf illum pr pm ps pc pcr aniso'.split(' ');

/** Those that are read. */
export const MAP_KEYWORDS = [
  'map_d',
  ...SLOT_ROWS.flatMap(({ mtl = [], mtlChannels = [] }) => [...mtl, ...mtlChannels]),
];

/** How many values each option takes at most. After the first, only numbers count. */
const OPTION_LENGTHS = new Map([
  ...['o', 's', 't'].map((name) => [name, 3] as const),
  ['mm', 2],
  ...'blendu blendv bm boost cc clamp colorspace imfchan texres type'
    .split(' ')
    .map((name) => [name, 1] as const),
]);

/** NaN unless the word is a finite number, with a decimal point or comma. */
export function parseNumber(word: string): number {
  const value = Number(word.replace(',', '.'));
  return word !== '' && Number.isFinite(Math.fround(value)) ? value : NaN;
}

export const unquote = (text: string): string => text.replace(/^"(.*)"$/, '$1');

/** Options may stand before or after the file's name, which may hold spaces. */
function parseMap(text: string): MtlMap {
  // Even entries are words, and odd ones the blanks between them.
  const parts = text.split(/(\s+)/);
  const options = new Map<string, string[]>();
  let file = '';
  for (let i = 0; i < parts.length; i += 2) {
    const name = parts[i].slice(1).toLowerCase();
    const length = parts[i].startsWith('-') ? OPTION_LENGTHS.get(name) : undefined;
    if (!length) {
      file += parts[i] + (parts[i + 1] ?? '');
      continue;
    }
    const values: string[] = [];
    for (; values.length < length && i + 2 < parts.length; i += 2) {
      if (values.length > 0 && Number.isNaN(parseNumber(parts[i + 2]))) break;
      values.push(parts[i + 2]);
    }
    options.set(name, values);
  }
  return { file: unquote(file.trim()), options };
}

/** Each statement with its first line's number, with continued lines joined. */
function* statements(text: string): Generator<[line: number, keyword: string, rest: string]> {
  const lines = text.split(/\r{0,2}\n|\r/).map((line) => line.trim());
  for (let i = 0; i < lines.length; i++) {
    const first = i;
    if (lines[i] === '' || lines[i].startsWith('#')) continue;
    // 3ds Max writes a folder, ending in a backslash, for a map with no file.
    const continues = () => /(^|\s)\\$/.test(lines[i].slice(-2));
    while (continues() && i + 1 < lines.length) lines[i] = lines[i++].slice(0, -1).trimEnd();
    const statement = lines.slice(first, i + 1).join(' ');
    const [keyword] = statement.split(/\s/, 1);
    yield [first + 1, keyword.toLowerCase(), statement.slice(keyword.length).trim()];
  }
}

/** A faulty statement is skipped with a warning: a model is still worth seeing without it. */
export function parseMtl(
  bytes: Uint8Array,
  path: string,
  warn: (message: string, place: string) => void,
): MtlMaterial[] {
  const materials: MtlMaterial[] = [];
  const text = decodeText(bytes);
  const creator = /^#\s*(.*)/.exec(text)?.[1];
  for (const [line, keyword, rest] of statements(text)) {
    const material = materials.at(-1);
    if (keyword === 'newmtl')
      materials.push({
        name: rest,
        path,
        creator,
        numbers: new Map(),
        maps: new Map(),
        others: new Set(),
      });
    else if (/^(map_|refl$)/.test(keyword) || MAP_KEYWORDS.includes(keyword)) {
      const map = parseMap(rest.replace(/\s#(\s.*)?$/, ''));
      if (map.file) material?.maps.set(keyword, map);
    } else if (NUMBER_KEYWORDS.includes(keyword)) {
      const words = rest
        .split('#')[0]
        .replace(/^-halo/, '')
        .trim()
        .split(/\s+/);
      const values = words.map(parseNumber);
      if (!values.some(Number.isNaN)) material?.numbers.set(keyword, values);
      else if (keyword !== 'ka')
        warn(`skipped: ${quote(rest)} is not a list of numbers`, `${path}:${line}`);
    } else material?.others?.add(keyword);
  }
  return materials;
}
