// Binary FBX. A record is its end offset, a count of values, their size, its name, the values, and
// then its children, which a record of zeros ends. From version 7.5 the first three have 64 bits.
import { formatCount } from '../../scene/format-number.js';
import { InputError, quote } from '../../scene/input-error.js';
import { swapBytes } from '../files/swap-bytes.js';
import { decodeNarrow } from '../files/text.js';
import { inflate } from '../images/inflate.js';
import { viewOf } from '../images/pixels.js';
import type { LoadContext } from '../load-context.js';
import {
  checkVersion,
  MAX_DEPTH,
  type FbxFile,
  type FbxRecord,
  type NumberArray,
  type Value,
} from './records.js';

const BYTE_ORDER_AT = 22;
const VERSION_AT = 23;

/** By their type codes. 64-bit integers become doubles. */
const ARRAY_TYPES = {
  d: Float64Array,
  f: Float32Array,
  i: Int32Array,
  l: BigInt64Array,
  b: Uint8Array,
  c: Uint8Array,
};
type ArrayCode = keyof typeof ARRAY_TYPES;

class Parser {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #context: LoadContext;
  readonly #isLittleEndian: boolean;
  readonly #hasWideOffsets: boolean;
  #at = VERSION_AT;

  constructor(bytes: Uint8Array, context: LoadContext) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#context = context;
    this.#isLittleEndian = !bytes[BYTE_ORDER_AT];
    const version = this.#uint32();
    checkVersion(version, context.path);
    this.#hasWideOffsets = version >= 7500;
  }

  placeOf(at: number): string {
    return `${this.#context.path}: byte ${formatCount(at)}`;
  }

  /** The records up to `end`, or up to a record of zeros. */
  async records(end: number, depth: number): Promise<FbxRecord[]> {
    const records: FbxRecord[] = [];
    while (this.#at < end) {
      const at = this.#at;
      const recordEnd = this.#offset();
      const valueCount = this.#offset();
      const valueBytes = this.#offset();
      const name = decodeNarrow(this.#slice(this.#bytes[this.#take(1)]));
      if (recordEnd === 0 && name === '' && valueCount === 0) break;
      const valuesEnd = this.#at + valueBytes;
      if (depth === 0 && recordEnd > end) this.#fail(at, `the file is cut off in ${quote(name)}`);
      if (recordEnd > end || valuesEnd > recordEnd || valueCount > valueBytes || depth > MAX_DEPTH)
        this.#fail(at, `the record ${quote(name)} is damaged`);

      const record: FbxRecord = { name, values: [], children: [], at };
      this.#context.spend('fbxValues', 1 + valueCount, 'records and values');
      for (let i = 0; i < valueCount; i++) record.values.push(this.#value());
      if (this.#at > valuesEnd) this.#fail(at, `the values of ${quote(name)} overrun their record`);
      this.#at = valuesEnd;
      if (valuesEnd < recordEnd) {
        await this.#context.advance((0.1 * at) / this.#bytes.length);
        record.children = await this.records(recordEnd, depth + 1);
      }
      this.#at = recordEnd;
      records.push(record);
    }
    return records;
  }

  #value(): Value {
    const view = this.#view;
    const little = this.#isLittleEndian;
    const code = String.fromCharCode(this.#bytes[this.#take(1)]);
    switch (code) {
      case 'S':
        return decodeNarrow(this.#slice(this.#uint32()));
      case 'R':
        return this.#slice(this.#uint32());
      case 'D':
        return view.getFloat64(this.#take(8), little);
      case 'F':
        return view.getFloat32(this.#take(4), little);
      case 'L':
        return view.getBigInt64(this.#take(8), little);
      case 'I':
        return view.getInt32(this.#take(4), little);
      case 'Y':
        return view.getInt16(this.#take(2), little);
      case 'B':
      case 'C':
      case 'Z':
        return view.getInt8(this.#take(1));
      default:
        if (Object.hasOwn(ARRAY_TYPES, code)) return this.#array(code as ArrayCode);
        return this.#fail(this.#at - 1, `${quote(code)} is not a type of value`);
    }
  }

  #array(code: ArrayCode): () => NumberArray {
    const at = this.#at;
    const count = this.#uint32();
    const encoding = this.#uint32();
    const stored = this.#slice(this.#uint32());
    const Type = ARRAY_TYPES[code];
    const length = count * Type.BYTES_PER_ELEMENT;
    const damaged = () => this.#fail(at, `an array of ${formatCount(count)} numbers is damaged`);
    if (encoding > 1 || (encoding === 0 && stored.length < length)) damaged();
    return () => {
      this.#context.spend('decodedGeometryBytes', length, 'bytes of geometry');
      let bytes: Uint8Array;
      try {
        // A copy, since the file's bytes are not aligned.
        bytes = encoding ? inflate(stored, length) : new Uint8Array(stored.subarray(0, length));
      } catch {
        return damaged();
      }
      if (!this.#isLittleEndian) swapBytes(bytes, Type.BYTES_PER_ELEMENT);
      const array = new Type(bytes.buffer as ArrayBuffer, bytes.byteOffset, count);
      return array instanceof BigInt64Array ? Float64Array.from(array, Number) : array;
    };
  }

  #offset(): number {
    if (!this.#hasWideOffsets) return this.#uint32();
    return Number(this.#view.getBigUint64(this.#take(8), this.#isLittleEndian));
  }

  #uint32(): number {
    return this.#view.getUint32(this.#take(4), this.#isLittleEndian);
  }

  #slice(length: number): Uint8Array {
    return this.#bytes.subarray(this.#take(length), this.#at);
  }

  /** Steps over `size` bytes, and returns where they start. */
  #take(size: number): number {
    if (this.#at + size > this.#bytes.length) this.#fail(this.#at, 'the file is cut off here');
    this.#at += size;
    return this.#at - size;
  }

  #fail(at: number, problem: string): never {
    throw new InputError(this.placeOf(at), problem);
  }
}

export async function parseBinary(bytes: Uint8Array, context: LoadContext): Promise<FbxFile> {
  const parser = new Parser(bytes, context);
  const root = { name: '', values: [], children: await parser.records(bytes.length, 0), at: 0 };
  return { root, hasFloatBits: false, placeOf: ({ at }) => parser.placeOf(at) };
}
