// One-ring records, on their way to the GPU. A fan is the triangles around a welded vertex that share
// one tangent. Its record is the centre vertex, the fan's number, and then its neighbours in an even
// number of slots. wasm/gpu/rings.ts defines the layout, and wgsl/tangents/rings.wgsl reads it.
import { scratch } from './scratch.js';

export const FAN_WORD = 1;
export const HEADER_WORDS = 2;
/** Above the vertex number, a word has a flag. */
export const VERTEX_MASK = (1 << 30) - 1;

/** The slots of the records in each list. Each size has a shader with no loop. 0 is any larger size. */
export const RING_SIZES = [4, 6, 8, 0];
const LARGE = RING_SIZES.length - 1;

const listFor = (slots: number) => Math.min((slots - 4) / 2, LARGE);

export interface Rings {
  fanCount: number;
  /** The records of each of RING_SIZES. */
  lists: Uint32Array[];
  /** The first word of each large record, and lastly the length of their list. */
  largeStarts: Uint32Array;
}

export const ringWords = ({ lists }: Rings): number =>
  lists.reduce((sum, list) => sum + list.length, 0);

/** Calls `visit` with each record, which is words `start` up to `end` of `list`. */
export function forEachRing(
  { lists, largeStarts }: Rings,
  visit: (list: Uint32Array, start: number, end: number) => void,
): void {
  for (let size = 0; size < LARGE; size++) {
    const list = lists[size];
    const words = HEADER_WORDS + RING_SIZES[size];
    for (let start = 0; start < list.length; start += words) visit(list, start, start + words);
  }
  for (let i = 1; i < largeStarts.length; i++)
    visit(lists[LARGE], largeStarts[i - 1], largeStarts[i]);
}

/** A growing list of words in scratch memory. */
export class WordList {
  words: Uint32Array;
  length = 0;

  constructor(readonly purpose: string) {
    this.words = scratch(purpose, Uint32Array, 0);
  }

  /** Adds `count` words, and returns where they start. `words` may be a new array afterwards. */
  extend(count: number): number {
    if (this.length + count > this.words.length) {
      const larger = scratch(this.purpose, Uint32Array, (this.length + count) * 2);
      if (larger.buffer !== this.words.buffer) larger.set(this.words);
      this.words = larger;
    }
    return (this.length += count) - count;
  }

  view(): Uint32Array {
    return this.words.subarray(0, this.length);
  }
}

/** Collects records, in any order. The result lasts until `purpose` is next used. */
export class RingWriter {
  wordCount = 0;
  #fanCount = 0;
  readonly #lists: WordList[];
  readonly #largeStarts: WordList;

  constructor(purpose: string) {
    this.#lists = RING_SIZES.map((slots) => new WordList(`${purpose} ${slots}`));
    this.#largeStarts = new WordList(`${purpose} starts`);
  }

  /** Adds a run of records of one size. Large ones come one at a time. */
  add(records: Uint32Array, slots: number): void {
    const list = this.#listFor(slots, records.length);
    const at = list.extend(records.length);
    list.words.set(records, at);
  }

  addAll({ lists, largeStarts }: Rings): void {
    for (let size = 0; size < LARGE; size++) this.add(lists[size], RING_SIZES[size]);
    for (let i = 1; i < largeStarts.length; i++) {
      const record = lists[LARGE].subarray(largeStarts[i - 1], largeStarts[i]);
      this.add(record, record.length - HEADER_WORDS);
    }
  }

  /** Adds a record that `forEachRing` gave, with a new fan number and its vertices renumbered. */
  copy(
    source: Uint32Array,
    start: number,
    end: number,
    fan: number,
    renumber: (vertex: number) => number,
  ): void {
    const list = this.#listFor(end - start - HEADER_WORDS, end - start);
    const shift = list.extend(end - start) - start;
    const { words } = list;
    for (let i = start; i < end; i++) {
      words[i + shift] =
        i === start + FAN_WORD
          ? fan
          : renumber(source[i] & VERTEX_MASK) | (source[i] & ~VERTEX_MASK);
    }
  }

  finish(): Rings {
    this.#markLargeStart();
    return {
      fanCount: this.#fanCount,
      lists: this.#lists.map((list) => list.view()),
      largeStarts: this.#largeStarts.view(),
    };
  }

  /** The list that is about to get `words` more words. */
  #listFor(slots: number, words: number): WordList {
    this.wordCount += words;
    this.#fanCount += words / (HEADER_WORDS + slots);
    if (listFor(slots) === LARGE) this.#markLargeStart();
    return this.#lists[listFor(slots)];
  }

  #markLargeStart(): void {
    const at = this.#largeStarts.extend(1);
    this.#largeStarts.words[at] = this.#lists[LARGE].length;
  }
}
