// Reads an OBJ's statements into flat lists.
import { quote } from '../../scene/input-error.js';
import { Scanner } from '../files/scanner.js';
import type { LoadContext } from '../load-context.js';
import { List } from '../polygons/lists.js';
import { fitsFloat, NONE, NOT_FINITE, undefinedElement } from '../polygons/mesh.js';
import { scanInSteps, type Advance } from '../polygons/steps.js';
import { VertexColors } from './colors.js';
import { checkIndices, type ObjData, type Run } from './data.js';

const SLASH = '/'.charCodeAt(0);
const HASH = '#'.charCodeAt(0);
const FREE_FORM = ['curv', 'curv2', 'surf'];
/** Statements that have no bearing on a still image of the polygons. */
const IGNORED =
  /^(vp|mg|lod|bevel|[cd]_interp|maplib|usemap|(shadow|trace)_obj|[cs]tech|cstype|deg|bmat|step|parm|trim|hole|scrv|sp|end|con)$/;

/** The kinds of problem that are reported once a file, and their warnings' codes. */
const NOTE_CODES = {
  curves: 'geometry-skipped',
  face: 'geometry-skipped',
  lines: 'geometry-skipped',
  normal: 'values-not-finite',
  polypaint: 'statement-skipped',
  unknown: 'statement-skipped',
  uv: 'values-not-finite',
} as const;

class Parser {
  readonly scanner: Scanner;
  readonly #context: LoadContext;
  readonly #positions = new List(Float64Array);
  readonly #colors = new VertexColors();
  readonly #uvs = new List(Float32Array);
  readonly #normals = new List(Float32Array);
  readonly #corners = new List(Uint32Array);
  readonly #uvIndices = new List(Uint32Array);
  readonly #normalIndices = new List(Uint32Array);
  readonly #faceStarts = new List(Uint32Array);
  readonly #faceLines = new List(Uint32Array);
  readonly #faceSmoothing = new List(Uint32Array);
  readonly #runs: Run[] = [{ object: '', group: '', material: '', firstFace: 0 }];
  readonly #libraries = new Set<string>();
  readonly #smoothingGroups = new Map([
    ['', 0],
    ['0', 0],
    ['off', 0],
  ]);
  readonly #numbers = new Float64Array(7);
  readonly #noted = new Set<string>();
  #smoothing = 0;

  constructor(bytes: Uint8Array, context: LoadContext) {
    this.scanner = new Scanner(bytes);
    this.#context = context;
  }

  parseUpTo(end: number): void {
    const { scanner } = this;
    for (; scanner.at < end; scanner.nextLine()) {
      if (scanner.hasMore()) this.#statement(scanner.word());
      else if (scanner.accept(HASH) && scanner.acceptWord('mrgb')) this.#polypaint();
    }
  }

  finish(): ObjData {
    const context = this.#context;
    const corners = this.#corners.view();
    const faceLines = this.#faceLines.view();
    const colors = this.#colors.finish(this.#positions.length / 3, (message) =>
      context.warn('statement-skipped', message),
    );
    this.#faceStarts.push(corners.length);
    return {
      positions: this.#positions.view(),
      colors: colors && { values: colors, size: 4, indices: corners },
      uvs: { values: this.#uvs.view(), size: 2, indices: this.#uvIndices.view() },
      normals: { values: this.#normals.view(), size: 3, indices: this.#normalIndices.view() },
      corners,
      faceStarts: this.#faceStarts.view(),
      placeOf: (face) => `${context.path}:${faceLines[face]}`,
      faceSmoothing: this.#faceSmoothing.view(),
      runs: this.#runs,
      libraries: [...this.#libraries],
    };
  }

  #statement(keyword: string): void {
    switch (keyword) {
      case 'v':
        return this.#position();
      case 'vt':
        return this.#uv();
      case 'vn':
        return this.#normal();
      case 'f':
      case 'fo':
        return this.#face();
      case 's':
        return this.#smoothingGroup();
      case 'o':
        return this.#startRun({ object: this.scanner.rest() });
      case 'g':
        return this.#startRun({ group: this.scanner.rest() });
      case 'usemtl':
        return this.#startRun({ material: this.scanner.rest() });
      case 'mtllib':
        return void this.#libraries.add(this.scanner.rest());
      default:
        return this.#other(keyword);
    }
  }

  #other(keyword: string): void {
    const plain = keyword.toLowerCase();
    if (plain !== keyword) return this.#statement(plain);
    // Files that were joined end to end have a byte-order mark before a comment in the middle.
    if (keyword === '' || keyword.startsWith('#')) return;
    if (keyword === 'p' || keyword === 'l') this.#note('lines', 'points and lines were skipped');
    else if (FREE_FORM.includes(keyword)) this.#note('curves', 'curves and NURBS were skipped');
    else if (!IGNORED.test(keyword))
      this.#note('unknown', `unknown statements were skipped, starting with ${quote(keyword)}`);
    this.scanner.rest();
  }

  /** Warns at the first line with each kind of problem. */
  #note(kind: keyof typeof NOTE_CODES, message: string): void {
    if (this.#noted.has(kind)) return;
    this.#noted.add(kind);
    this.#context.warn(NOTE_CODES[kind], message, {
      place: `${this.#context.path}:${this.scanner.line}`,
    });
  }

  /** Reads the statement's numbers into `#numbers`, and returns how many there are. */
  #readNumbers(least: number, element: string): number {
    let count = 0;
    while (count < this.#numbers.length && this.scanner.hasMore())
      this.#numbers[count++] = this.scanner.number();
    if (count < least)
      throw new Error(`a ${element} needs ${least} numbers, but this has ${count}`);
    return count;
  }

  #isFinite(count: number): boolean {
    for (let i = 0; i < count; i++) if (!fitsFloat(this.#numbers[i])) return false;
    return true;
  }

  #position(): void {
    const count = this.#readNumbers(3, 'vertex');
    if (!this.#isFinite(count)) throw new Error(`this vertex ${NOT_FINITE}`);
    if (count >= 6) this.#colors.addInline(this.#positions.length / 3, this.#numbers, 3);
    for (let i = 0; i < 3; i++) this.#positions.push(this.#numbers[i]);
  }

  /** To other readers this is a comment, so a damaged one does not stop the model. */
  #polypaint(): void {
    const text = this.scanner.rest();
    if (this.#colors.addPolypaint(text, this.#positions.length / 3)) return;
    this.#note('polypaint', `#MRGB needs eight hex digits a vertex, but has ${quote(text)}`);
  }

  #uv(): void {
    if (this.#readNumbers(1, 'UV') === 1) this.#numbers[1] = 0;
    if (!this.#isFinite(2)) {
      this.#note('uv', 'UVs that are not numbers were set to 0');
      this.#numbers.fill(0);
    }
    this.#uvs.push(this.#numbers[0]);
    this.#uvs.push(1 - this.#numbers[1]);
  }

  #normal(): void {
    this.#readNumbers(3, 'normal');
    if (!this.#isFinite(3)) {
      this.#note('normal', 'normals that are not numbers were made from the faces');
      this.#numbers.fill(0);
    }
    for (let i = 0; i < 3; i++) this.#normals.push(this.#numbers[i]);
  }

  #face(): void {
    const { scanner } = this;
    const line = scanner.line;
    const first = this.#corners.length;
    while (scanner.hasMore()) {
      const start = scanner.at;
      const position = scanner.integer();
      const uv = scanner.accept(SLASH) ? scanner.integer() : NaN;
      const normal = scanner.accept(SLASH) ? scanner.integer() : NaN;
      scanner.expectWordEnd(
        start,
        !Number.isNaN(position),
        'a face corner such as 1, 1/2 or 1/2/3',
      );
      if (position === 0) throw new Error('face uses vertex 0, but OBJ counts from 1');
      this.#pushIndex(this.#corners, position, this.#positions.length / 3, 'vertex');
      this.#pushIndex(this.#uvIndices, uv, this.#uvs.length / 2, 'UV');
      this.#pushIndex(this.#normalIndices, normal, this.#normals.length / 3, 'normal');
    }
    const count = this.#corners.length - first;
    if (count < 3) return this.#dropFace(first, count);
    this.#faceStarts.push(first);
    this.#faceLines.push(line);
    this.#faceSmoothing.push(this.#smoothing);
  }

  #dropFace(first: number, count: number): void {
    if (this.scanner.atEnd())
      throw new Error(`the file is cut off in a face with ${count} corners`);
    this.#note('face', 'faces with fewer than 3 corners were skipped');
    this.#corners.length = this.#uvIndices.length = this.#normalIndices.length = first;
  }

  /** A negative index counts back from the `defined` so far. Some exporters write 0 for none. */
  #pushIndex(list: List<Uint32Array>, index: number, defined: number, element: string): void {
    if (index < -defined || index >= 2 ** 32)
      throw new Error(undefinedElement(element, index, defined));
    list.push(index < 0 ? defined + index : index ? index - 1 : NONE);
  }

  #smoothingGroup(): void {
    const name = this.scanner.hasMore() ? this.scanner.word().toLowerCase() : '';
    this.#smoothing = this.#smoothingGroups.get(name) ?? this.#smoothingGroups.size;
    this.#smoothingGroups.set(name, this.#smoothing);
  }

  #startRun(change: Partial<Run>): void {
    const last = this.#runs[this.#runs.length - 1];
    const firstFace = this.#faceStarts.length;
    if (last.firstFace === firstFace) Object.assign(last, change);
    else this.#runs.push({ ...last, ...change, firstFace });
  }
}

export async function parseObj(bytes: Uint8Array, context: LoadContext, advance: Advance) {
  const parser = new Parser(bytes, context);
  await scanInSteps(parser, bytes.length, context.path, advance);
  const data = parser.finish();
  checkIndices(data);
  return data;
}
