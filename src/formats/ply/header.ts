// A PLY's header, which declares the elements that follow and the properties of each.
import { InputError, quote } from '../../scene/input-error.js';
import { decodeNarrow } from '../files/text.js';

export const TYPE_BYTES = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float32: 4,
  float64: 8,
};
export type PlyType = keyof typeof TYPE_BYTES;

const OLD_TYPE_NAMES = new Map<string, PlyType>([
  ['char', 'int8'],
  ['uchar', 'uint8'],
  ['short', 'int16'],
  ['ushort', 'uint16'],
  ['int', 'int32'],
  ['uint', 'uint32'],
  ['float', 'float32'],
  ['double', 'float64'],
]);
const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;
const MAX_HEADER_BYTES = 2 ** 20;
const LF = 10;
const CR = 13;

export interface Property {
  /** In lower case. */
  name: string;
  type: PlyType;
  /** The type of its length, if it is a list. */
  lengthType?: PlyType;
}

export interface Element {
  /** In lower case. */
  name: string;
  count: number;
  properties: Property[];
}

export interface Header {
  format: (typeof FORMATS)[number];
  elements: Element[];
  /** The files of MeshLab's `comment TextureFile` lines. */
  textures: string[];
  /** The byte and the line at which the data starts. */
  end: number;
  nextLine: number;
}

function typeNamed(word = ''): PlyType {
  const type = OLD_TYPE_NAMES.get(word) ?? Object.keys(TYPE_BYTES).find((name) => name === word);
  if (type) return type as PlyType;
  throw new Error(`${quote(word)} is not a PLY type`);
}

function parseProperty(words: string[]): Property {
  const isList = words[0] === 'list';
  const [type, name = ''] = words.slice(isList ? 2 : 0);
  return { name, type: typeNamed(type), lengthType: isList ? typeNamed(words[1]) : undefined };
}

/** Adds one line's declaration to the header. Comments and lines of other tools are skipped. */
function declare(header: Partial<Header> & Pick<Header, 'elements' | 'textures'>, text: string) {
  const [keyword, ...words] = text.toLowerCase().split(/\s+/);
  const texture = /^(?:comment|obj_info)\s+texturefile\s+(.+)/is.exec(text)?.[1];
  if (texture) header.textures.push(texture.replace(/^"(.*)"$/s, '$1'));
  else if (keyword === 'format') {
    header.format = FORMATS.find((format) => format === words[0]);
    if (!header.format) throw new Error(`${quote(words.join(' '))} is not a PLY format`);
  } else if (keyword === 'element') {
    const [name, count = ''] = words;
    if (!/^\d{1,15}$/.test(count)) throw new Error(`${quote(count)} is not a count of elements`);
    header.elements.push({ name, count: Number(count), properties: [] });
  } else if (keyword === 'property') {
    const element = header.elements.at(-1);
    if (!element) throw new Error('a property comes before any element');
    element.properties.push(parseProperty(words));
  }
}

export function parseHeader(bytes: Uint8Array, path: string): Header {
  const header: Parameters<typeof declare>[0] = { elements: [], textures: [] };
  const limit = Math.min(bytes.length, MAX_HEADER_BYTES);
  let hasLoneCr = false;
  for (let start = 0, line = 1; start < limit; line++) {
    let end = start;
    while (end < limit && bytes[end] !== LF && bytes[end] !== CR) end++;
    const text = decodeNarrow(bytes.subarray(start, end)).trim();
    // Binary data may begin with the byte of LF, so CR LF is one line end only if the first was.
    if (line === 1) hasLoneCr = bytes[end] === CR && bytes[end + 1] !== LF;
    start = end + (!hasLoneCr && bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    try {
      if (text.toLowerCase() !== 'end_header') declare(header, text);
      else if (!header.format) throw new Error('the header has no "format" line');
      else return { ...header, format: header.format, end: start, nextLine: line + 1 };
    } catch (cause) {
      throw new InputError(`${path}:${line}`, (cause as Error).message, { cause });
    }
  }
  const where = limit < bytes.length ? 'in the first MiB' : 'before the file ends';
  throw new InputError(path, `its header has no "end_header" ${where}`);
}
