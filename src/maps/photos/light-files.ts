// Text files with a line for each photograph: its light's direction, or its light's colour.
import { counted } from '../../scene/format-number.js';
import { InputError, quote } from '../../scene/input-error.js';
import type { Vector3 } from '../../scene/scene.js';
import { baseName, stemOf, usableLights } from './lights.js';

interface Line {
  /** The file and the line's number. */
  place: string;
  text: string;
}

/** The lines that hold data: not comments, empty spreadsheet rows or a row of column names. */
function linesOf(text: string, file: string): Line[] {
  const cleaned = (line: string) =>
    line
      .replace(/^\s*#.*|(?<=\d)\s+#\s.*|"/g, '')
      .replace(/^[\s,;]+|[\s,;]+$/g, '')
      .replaceAll('−', '-');
  return text
    .split(/\r\n?|\n/)
    .map((line, i) => ({ place: `${file}:${i + 1}`, text: cleaned(line) }))
    .filter((line) => line.text !== '')
    .filter((line, i) => i > 0 || !/^(x\W+y\W+z|r\W+g\W+b)$/i.test(line.text));
}

/** Three numbers that end a line. A comma is a decimal point if something else separates them. */
function splitLine(text: string): { name: string; numbers: number[] } {
  const readings = [/[\s;]+/, /[\s,;]+/].map((separator) => {
    const parts = text.split(new RegExp(`(${separator.source})`));
    const words = parts.filter((_, i) => i % 2 === 0).slice(-3);
    const numbers = words.map((word) => Number(word.replace(/(?<=\d),(?=\d)/, '.')));
    return { name: parts.slice(0, -6).join(''), numbers };
  });
  const isVector = (numbers: number[]) => numbers.length === 3 && numbers.every(Number.isFinite);
  return readings.find(({ numbers }) => isVector(numbers)) ?? { name: text, numbers: [] };
}

const notAVector = ({ place, text }: Line, form: string) =>
  new InputError(place, `expected three numbers, ${form}, but found ${quote(text)}`);

function vectorOf(line: Line, form: string): Vector3 {
  const { name, numbers } = splitLine(line.text);
  if (name !== '') throw notAVector(line, form);
  return numbers as Vector3;
}

function assertCount(file: string, count: number, photos: number): void {
  if (count === photos) return;
  throw new InputError(
    file,
    `it lists ${counted(count, 'light')} for ${counted(photos, 'photograph')}`,
  );
}

/** RTI's light positions: a count, then a file's name and x y z on each line. */
function readLp([header, ...lines]: Line[], file: string, photos: string[]) {
  if (Number(header.text) !== lines.length)
    throw new InputError(
      header.place,
      `it promises ${header.text} lights, but ${lines.length} follow`,
    );
  const entries = lines.map((line) => {
    // A name may hold spaces, and is often a path on another machine.
    const { name, numbers } = splitLine(line.text);
    if (numbers.length === 0) throw notAVector(line, 'x y z, after a name');
    return { name, direction: numbers as Vector3 };
  });
  const folded = (name: string) => name.normalize().toLowerCase();
  const matches = photos.map((photo) => {
    const by = (key: (path: string) => string) =>
      entries.filter(({ name }) => folded(key(name)) === folded(key(photo)));
    return [baseName, stemOf].map(by).find((found) => found.length === 1)?.[0];
  });
  const directions = matches.flatMap((entry) => (entry ? [entry.direction] : []));
  if (directions.length === photos.length) return { directions, byName: true };
  if (directions.length > 0)
    throw new InputError(file, `it has no light for ${photos[matches.indexOf(undefined)]}`);
  assertCount(file, entries.length, photos.length);
  return { directions: entries.map(({ direction }) => direction), byName: false };
}

/**
 * The direction of each photograph's light, from `x y z` lines or an RTI .lp file. The latter is
 * matched by name, or by order if it has none of the names.
 */
export function readLights(text: string, file: string, photos: string[]) {
  const lines = linesOf(text, file);
  const { directions, byName } = /^\d+$/.test(lines.at(0)?.text ?? '')
    ? readLp(lines, file, photos)
    : { directions: lines.map((line) => vectorOf(line, 'x y z')), byName: false };
  assertCount(file, directions.length, photos.length);
  return { directions: usableLights(directions, file), byName };
}

/** The colour of each photograph's light, from `r g b` lines. One number stands for all three. */
export function readIntensities(text: string, file: string, photos: number): Vector3[] {
  const colors = linesOf(text, file).map(({ place, text }) => {
    const isGrey = /^\d+,\d+$/.test(text) || Number.isFinite(Number(text));
    const color = vectorOf({ place, text: isGrey ? `${text} ${text} ${text}` : text }, 'r g b');
    if (Math.min(...color) > 0) return color;
    throw new InputError(place, 'an intensity must be above 0');
  });
  assertCount(file, colors.length, photos);
  return colors;
}
