// ASCII FBX. A record is `Name: value, value {children}`, an array is `Name: *3 { a: 1,2,3 }`, and
// a comment runs from `;` to the end of its line.
import { formatCount } from '../../scene/format-number.js';
import { quote } from '../../scene/input-error.js';
import { parseWord, Scanner } from '../files/scanner.js';
import { decodeNarrow } from '../files/text.js';
import type { LoadContext } from '../load-context.js';
import { HEAD_BYTES } from '../model-format.js';
import { scanInSteps } from '../polygons/steps.js';
import { checkVersion, MAX_DEPTH, type FbxFile, type FbxRecord, type Value } from './records.js';

const [LF, CR, SPACE, QUOTE, STAR, COMMA, COLON, SEMICOLON, OPEN, CLOSE] = Array.from(
  '\n\r "*,:;{}',
  (character) => character.charCodeAt(0),
);
const END = -1;
const ESCAPES: Record<string, string> = { '&quot;': '"', '&cr;': '\r', '&lf;': '\n' };

const endsWord = (byte: number) =>
  byte <= SPACE ||
  byte === COMMA ||
  byte === COLON ||
  byte === SEMICOLON ||
  byte === OPEN ||
  byte === CLOSE;

/** An array that is being read. One array may be most of a file, so it is read in steps too. */
interface OpenArray {
  values: Float64Array;
  length: number;
}

class Parser {
  readonly scanner: Scanner;
  readonly root: FbxRecord = { name: '', values: [], children: [], at: 1 };
  readonly #bytes: Uint8Array;
  readonly #context: LoadContext;
  readonly #open = [this.root];
  #array?: OpenArray;

  constructor(bytes: Uint8Array, context: LoadContext) {
    this.scanner = new Scanner(bytes);
    this.#bytes = bytes;
    this.#context = context;
  }

  parseUpTo(end: number): void {
    while (this.#next() !== END && this.scanner.at < end) {
      if (this.#array) this.#items(this.#array, end);
      else if (!this.scanner.accept(CLOSE)) this.#record();
      else if (this.#open.length > 1) this.#open.pop();
      else throw new Error('this "}" closes nothing');
    }
    if (this.scanner.atEnd() && (this.#array || this.#open.length > 1))
      throw new Error(`the file is cut off in ${quote(this.#open[this.#open.length - 1].name)}`);
  }

  #record(): void {
    const { scanner } = this;
    const at = scanner.line;
    const record: FbxRecord = { name: this.#word(), values: [], children: [], at };
    this.#expect(COLON, `after ${quote(record.name)}`);
    this.#open[this.#open.length - 1].children.push(record);
    this.#context.spend('fbxValues', 1, 'records and values');

    const byte = this.#next();
    if (scanner.accept(STAR)) return this.#openArray(record);
    // The first value is on the name's line. A comma carries the list on, to other lines too.
    if (scanner.line === at && ![END, OPEN, CLOSE].includes(byte)) {
      do {
        if (this.#next() !== COMMA) record.values.push(this.#value());
        this.#context.spend('fbxValues', 1, 'records and values');
      } while (this.#next() === COMMA && scanner.accept(COMMA) && !this.#atListEnd());
    }
    if (!scanner.accept(OPEN)) return;
    if (this.#open.push(record) > MAX_DEPTH) throw new Error('its records nest too deeply');
  }

  /** After a comma: whether no value follows, as in the `Content: ,` of an empty image. */
  #atListEnd(): boolean {
    const byte = this.#next();
    if (byte === QUOTE) return false;
    let { at } = this.scanner;
    while (at < this.#bytes.length && !endsWord(this.#bytes[at])) at++;
    return [END, OPEN, CLOSE].includes(byte) || this.#bytes[at] === COLON;
  }

  #value(): Value {
    if (this.scanner.accept(QUOTE)) {
      const text = decodeNarrow(this.#bytes.subarray(this.scanner.at, this.#skipString()));
      return text.replace(/&(quot|cr|lf);/g, (escape) => ESCAPES[escape]);
    }
    const word = this.#word();
    if (/^-?\d{16,20}$/.test(word)) return BigInt(word);
    return /^[-+.\d]/.test(word) ? parseWord(word) : word;
  }

  /** Moves past a string's closing quote, and returns where that is. */
  #skipString(): number {
    const end = this.#bytes.indexOf(QUOTE, this.scanner.at);
    if (end < 0) throw new Error('the file is cut off in a string');
    this.scanner.at = end + 1;
    return end;
  }

  #openArray(record: FbxRecord): void {
    const count = this.scanner.integer();
    if (!(count >= 0)) throw new Error('this array has no length');
    if (count * 2 > this.#bytes.length - this.scanner.at)
      throw new Error(`the file is cut off: it is too short for ${formatCount(count)} numbers`);
    this.#context.spend('decodedGeometryBytes', count * 8, 'bytes of geometry');
    this.#expect(OPEN, 'before an array');
    if (this.#next() !== CLOSE) {
      this.#word();
      this.#expect(COLON, "before an array's numbers");
    }
    const values = new Float64Array(count);
    record.values.push(() => values);
    this.#array = { values, length: 0 };
  }

  #items(array: OpenArray, end: number): void {
    const { scanner } = this;
    const { values } = array;
    while (scanner.at < end) {
      const start = scanner.at;
      let value = scanner.decimal(false);
      if (Number.isNaN(value) || !scanner.accept(COMMA)) {
        scanner.at = start;
        if (this.#next() === END || scanner.accept(COMMA)) continue;
        if (scanner.accept(CLOSE)) return this.#closeArray(array);
        value = parseWord(this.#word());
      }
      if (array.length < values.length) values[array.length] = value;
      array.length++;
    }
  }

  #closeArray({ values, length }: OpenArray): void {
    this.#array = undefined;
    if (length === values.length) return;
    const [stated, found] = [values.length, length].map(formatCount);
    throw new Error(`this array should have ${stated} numbers, but has ${found}`);
  }

  #word(): string {
    const start = this.scanner.at;
    while (!endsWord(this.#peek())) this.scanner.at++;
    if (this.scanner.at > start)
      return decodeNarrow(this.#bytes.subarray(start, Math.min(this.scanner.at, start + 1000)));
    if (this.scanner.atEnd()) throw new Error('the file is cut off here');
    throw new Error(`${quote(String.fromCharCode(this.#peek()))} is out of place`);
  }

  #expect(byte: number, where: string): void {
    if (this.#next() === END) throw new Error('the file is cut off here');
    if (!this.scanner.accept(byte))
      throw new Error(`there is no "${String.fromCharCode(byte)}" ${where}`);
  }

  /** Skips blanks, line ends and comments, and returns the byte that follows. */
  #next(): number {
    for (;;) {
      const byte = this.#peek();
      if (byte === LF || byte === CR || byte === SEMICOLON) this.scanner.nextLine();
      else if (byte > SPACE || byte === END) return byte;
      else this.scanner.at++;
    }
  }

  #peek(): number {
    const { at } = this.scanner;
    return at < this.#bytes.length ? this.#bytes[at] : END;
  }
}

/** The version in the header's record, or else in the comment on the first line. */
function statedVersion(bytes: Uint8Array): number | undefined {
  const head = decodeNarrow(bytes.subarray(0, HEAD_BYTES));
  const inRecord = /^[ \t]*FBXVersion:\s*(\d{4})/m.exec(head);
  const inComment = /^; FBX (\d\.\d)/.exec(head);
  return inRecord ? Number(inRecord[1]) : inComment ? Number(inComment[1]) * 1000 : undefined;
}

export async function parseText(bytes: Uint8Array, context: LoadContext): Promise<FbxFile> {
  const version = statedVersion(bytes);
  if (version !== undefined) checkVersion(version, context.path);
  const parser = new Parser(bytes, context);
  await scanInSteps(parser, bytes.length, context.path, context.stage(0, 0.4));
  return {
    root: parser.root,
    hasFloatBits: (version ?? 7200) >= 7200,
    placeOf: ({ at }) => `${context.path}:${at}`,
  };
}
