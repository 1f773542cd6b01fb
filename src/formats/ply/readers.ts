// The rows of a PLY's body, from text or from bytes.
import { Scanner } from '../files/scanner.js';
import { viewOf } from '../images/pixels.js';
import { TYPE_BYTES, type Header, type PlyType, type Property } from './header.js';

export interface Column extends Property {
  /** One for each row, or else all the lists' items. */
  values: Float64Array;
  /** For a list: each row's first item, and then the number of items. */
  starts?: Uint32Array;
}

/** A column that is being read. One that is not wanted stays empty. */
export interface Field extends Column {
  isWanted: boolean;
}

/** An element that is being read. */
interface Rows {
  fields: Field[];
  /** The row to read next, which is the one at fault after an error. */
  next: number;
  allocate: (length: number) => Float64Array;
  /** In text: each row is one line, and whatever follows the fields on it is skipped. */
  skipsRest?: boolean;
}

export interface RowReader {
  readRows(rows: Rows, end: number): void;
  /** The fewest bytes that a value can take. */
  leastBytes(type: PlyType): number;
  /** The next byte. */
  readonly at: number;
  /** In text: returns a function that goes back to here. */
  mark?(): () => void;
  /** What follows the file's name in a message: the line, if the file has lines. */
  readonly place: string;
  /** Whether anything but padding is left. */
  hasMore(): boolean;
}

const CUT_OFF = 'the file is cut off here';

/** Makes room for the next row's list, and returns where its items go. */
function startList(rows: Rows, field: Field, length: number): number {
  const { starts, values } = field;
  if (!starts) return 0;
  const start = starts[rows.next];
  if (start + length > values.length) {
    field.values = rows.allocate(Math.max(values.length * 2, start + length));
    field.values.set(values);
  }
  starts[rows.next + 1] = start + length;
  return start;
}

/** @param most How many items the rest of the file has room for. */
function checkLength(length: number, most: number): void {
  if (length !== length >>> 0) throw new Error(`a list cannot have ${length} items`);
  if (length > most) throw new Error(CUT_OFF);
}

class TextReader implements RowReader {
  readonly #scanner: Scanner;
  readonly #length: number;

  constructor(bytes: Uint8Array, { end, nextLine }: Header) {
    this.#scanner = new Scanner(bytes);
    this.#length = bytes.length;
    this.#scanner.at = end;
    this.#scanner.line = nextLine;
  }

  get at(): number {
    return this.#scanner.at;
  }

  get place(): string {
    return `:${this.#scanner.line}`;
  }

  mark(): () => void {
    const { at, line } = this.#scanner;
    return () => void Object.assign(this.#scanner, { at, line });
  }

  readRows(rows: Rows, end: number): void {
    const { fields, skipsRest } = rows;
    for (; rows.next < end; rows.next++) {
      if (skipsRest) this.#scanner.findWord();
      const { line } = this.#scanner;
      for (let i = 0; i < fields.length; i++) {
        const field = fields[i];
        let start = rows.next;
        let length = 1;
        if (field.lengthType) {
          length = this.#read();
          checkLength(length, this.#length - this.at);
          start = startList(rows, field, length);
        }
        for (let item = 0; item < length; item++) {
          const value = this.#read();
          if (field.isWanted) field.values[start + item] = value;
        }
      }
      // A row may span lines, but must end with one, or a missing value would shift all the rest.
      if (skipsRest ? this.#scanner.line !== line : this.#scanner.hasMore())
        throw new Error('its values do not match the properties that the header declares');
      if (skipsRest) this.#scanner.rest();
    }
  }

  #read(): number {
    if (!this.#scanner.findWord()) throw new Error(CUT_OFF);
    return this.#scanner.number();
  }

  leastBytes(): number {
    return 1;
  }

  hasMore(): boolean {
    return this.#scanner.findWord();
  }
}

function valueAt(view: DataView, type: PlyType, at: number, isLittleEndian: boolean): number {
  switch (type) {
    case 'float32':
      return view.getFloat32(at, isLittleEndian);
    case 'int32':
      return view.getInt32(at, isLittleEndian);
    case 'uint8':
      return view.getUint8(at);
    case 'uint32':
      return view.getUint32(at, isLittleEndian);
    case 'float64':
      return view.getFloat64(at, isLittleEndian);
    case 'uint16':
      return view.getUint16(at, isLittleEndian);
    case 'int16':
      return view.getInt16(at, isLittleEndian);
    case 'int8':
      return view.getInt8(at);
    case 'int64':
    case 'uint64':
      return Number(view.getBigInt64(at, isLittleEndian));
  }
}

/** Copies `count` values that lie `stride` bytes apart into every `step`th place of `values`. */
function copyColumn(
  view: DataView,
  { type, values }: Field,
  isLittleEndian: boolean,
  source: { at: number; stride: number },
  target: { start: number; step: number; count: number },
): void {
  const { stride } = source;
  const { start, step, count } = target;
  const end = start + step * count;
  let { at } = source;
  // The usual types get loops of their own, with no choice left inside them.
  if (type === 'float32')
    for (let i = start; i < end; i += step, at += stride)
      values[i] = view.getFloat32(at, isLittleEndian);
  else if (type === 'int32')
    for (let i = start; i < end; i += step, at += stride)
      values[i] = view.getInt32(at, isLittleEndian);
  else
    for (let i = start; i < end; i += step, at += stride)
      values[i] = valueAt(view, type, at, isLittleEndian);
}

class BinaryReader implements RowReader {
  at: number;
  readonly place = '';
  readonly #view: DataView;
  readonly #length: number;
  readonly #isLittleEndian: boolean;

  constructor(bytes: Uint8Array, { end, format }: Header) {
    this.at = end;
    this.#view = viewOf(bytes);
    this.#length = bytes.length;
    this.#isLittleEndian = format === 'binary_little_endian';
  }

  readRows(rows: Rows, end: number): void {
    const layout = this.#commonLayout(rows, end - rows.next);
    if (!layout) return this.#readRowByRow(rows, end);
    const { stride, places } = layout;
    const count = end - rows.next;
    rows.fields.forEach((field, i) => {
      if (!field.isWanted) return;
      const { at, length } = places[i];
      const { starts } = field;
      const start = starts ? startList(rows, field, length * count) : rows.next;
      for (let row = 1; starts && row <= count; row++)
        starts[rows.next + row] = start + row * length;
      for (let item = 0; item < length; item++) {
        const source = { at: at + item * TYPE_BYTES[field.type], stride };
        const target = { start: start + item, step: length, count };
        copyColumn(this.#view, field, this.#isLittleEndian, source, target);
      }
    });
    this.at += stride * count;
    rows.next = end;
  }

  /**
   * If the next `count` rows are whole and their lists equally long, as in a mesh of triangles: a
   * row's size, and where each field's values are in the first. They can then be read by columns.
   */
  #commonLayout({ fields }: Rows, count: number) {
    const view = this.#view;
    const little = this.#isLittleEndian;
    let at = this.at;
    const places = [];
    for (const { type, lengthType } of fields) {
      const lengthAt = at;
      if (lengthType) at += TYPE_BYTES[lengthType];
      if (at > this.#length) return undefined;
      const length = lengthType ? valueAt(view, lengthType, lengthAt, little) : 1;
      if (length !== length >>> 0) return undefined;
      places.push({ at, length, lengthAt, lengthType });
      at += length * TYPE_BYTES[type];
    }
    const stride = at - this.at;
    if (this.at + stride * count > this.#length) return undefined;
    for (const { length, lengthAt, lengthType } of places) {
      for (let row = 1; lengthType && row < count; row++)
        if (valueAt(view, lengthType, lengthAt + row * stride, little) !== length) return undefined;
    }
    return { stride, places };
  }

  #readRowByRow(rows: Rows, end: number): void {
    const { fields } = rows;
    const view = this.#view;
    const little = this.#isLittleEndian;
    const size = this.#length;
    const itemBytes = fields.map(({ type }) => TYPE_BYTES[type]);
    const leadBytes = fields.map(({ type, lengthType }) => TYPE_BYTES[lengthType ?? type]);
    let { at } = this;
    for (; rows.next < end; rows.next++) {
      for (let i = 0; i < fields.length; i++) {
        const field = fields[i];
        if (at + leadBytes[i] > size) throw new Error(CUT_OFF);
        const lead = valueAt(view, field.lengthType ?? field.type, at, little);
        at += leadBytes[i];
        if (!field.lengthType) {
          if (field.isWanted) field.values[rows.next] = lead;
          continue;
        }
        checkLength(lead, (size - at) / itemBytes[i]);
        const length = lead | 0;
        const start = startList(rows, field, length);
        for (let item = 0; field.isWanted && item < length; item++)
          field.values[start + item] = valueAt(view, field.type, at + item * itemBytes[i], little);
        at += length * itemBytes[i];
      }
    }
    this.at = at;
  }

  leastBytes(type: PlyType): number {
    return TYPE_BYTES[type];
  }

  /** Some writers end the file with a line break. */
  hasMore(): boolean {
    return this.#length - this.at > 2;
  }
}

export const createReader = (bytes: Uint8Array, header: Header): RowReader =>
  header.format === 'ascii' ? new TextReader(bytes, header) : new BinaryReader(bytes, header);
