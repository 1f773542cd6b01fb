// The first directory of a TIFF or BigTIFF file: its fields, by tag.
import { ByteReader } from '../byte-reader.js';
import { checkLength } from '../pixels.js';
import { TAG } from './tags.js';

type TagName = keyof typeof TAG;

const BIG_TIFF = 43;
/** The bytes of a value, by field type: BYTE, ASCII, SHORT, LONG, UNDEFINED and LONG8. */
const TYPE_BYTES: Record<number, number | undefined> = { 1: 1, 2: 1, 3: 2, 4: 4, 7: 1, 16: 8 };

export class Directory {
  readonly littleEndian: boolean;
  readonly #bytes: Uint8Array;
  readonly #fields = new Map<number, { size: number; count: number; start: number }>();

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.littleEndian = bytes[0] === 0x49;
    const reader = new ByteReader(bytes, 'the directory', this.littleEndian);
    reader.at = 2;
    const offsetBytes = reader.uint(2) === BIG_TIFF ? 8 : 4;
    reader.at = offsetBytes;
    reader.at = reader.uint(offsetBytes);
    for (let left = reader.uint(offsetBytes === 8 ? 8 : 2); left > 0; left--) {
      const tag = reader.uint(2);
      const type = reader.uint(2);
      const count = reader.uint(offsetBytes);
      const inline = reader.at;
      const offset = reader.uint(offsetBytes);
      const size = TYPE_BYTES[type];
      if (size && count > 0)
        this.#fields.set(tag, {
          size,
          count,
          start: size * count <= offsetBytes ? inline : offset,
        });
    }
  }

  /** A field's bytes. They are empty if it is missing. */
  bytes(name: TagName): Uint8Array {
    const { size = 0, count = 0, start = 0 } = this.#fields.get(TAG[name]) ?? {};
    checkLength(this.#bytes, start + size * count, `the ${name} field`);
    return this.#bytes.subarray(start, start + size * count);
  }

  /** A field's first values, up to `most` of them. */
  numbers(name: TagName, most: number): number[] {
    const { size = 0, count = 0 } = this.#fields.get(TAG[name]) ?? {};
    const reader = new ByteReader(this.bytes(name), name, this.littleEndian);
    return Array.from({ length: Math.min(count, most) }, () => reader.uint(size));
  }

  /** Throws if the field is missing and has no default. */
  number(name: TagName, byDefault?: number): number {
    const value = this.numbers(name, 1).at(0) ?? byDefault;
    if (value === undefined) throw new Error(`it has no ${name} field`);
    return value;
  }
}
