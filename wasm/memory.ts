// Linear memory: a bump allocator that is reset for each mesh, and unchecked arrays over it.
import { memoryGrew, outOfMemory } from './host';

const PAGE_BYTES: f64 = 65536;
/** Memory grows by at least this many pages, since each growth replaces the host's views of it. */
const GROWTH_PAGES = 16;
/** Vector loads and stores may overrun the last array by this many bytes. */
const SLACK_BYTES = 64;
/** The JavaScript build has signed addresses. */
const MAX_PAGES = ASC_FEATURE_SIMD ? 65535 : 32767;

let top: usize = 0;

export function freeAll(): void {
  top = __heap_base;
}

/** Makes the newest allocation, which starts at `start`, hold `count` items of `size` bytes. */
export function resize(start: usize, count: i32, size: i32): void {
  const end = <f64>start + <f64>count * size;
  const pages = <i32>((end + SLACK_BYTES) / PAGE_BYTES) + 1;
  if (pages > memory.size()) {
    const wanted = min(MAX_PAGES, max(pages, memory.size() + (memory.size() >> 2) + GROWTH_PAGES));
    if (pages > MAX_PAGES || memory.grow(wanted - memory.size()) < 0) outOfMemory();
    memoryGrew();
  }
  top = start + <usize>count * size;
}

/** Room for `count` items of `size` bytes, aligned to 16, with arbitrary contents. */
export function allocate(count: i32, size: i32): usize {
  const start = (top + 15) & ~15;
  resize(start, count, size);
  return start;
}

/** `allocate`, but the room lasts only until the next allocation. */
export function borrow(count: i32, size: i32): usize {
  return (top = allocate(count, size));
}

/** An array that is only an address: it has no length and no bounds checks. */
@unmanaged
export class List<T> {
  [key: number]: T;

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.addressOf(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.addressOf(index), value);
  }

  @inline
  addressOf(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<T>());
  }

  @inline
  from(index: i32): List<T> {
    return listAt<T>(this.addressOf(index));
  }
}

export function listAt<T>(address: usize): List<T> {
  return changetype<List<T>>(address);
}

export function newList<T>(length: i32): List<T> {
  return listAt<T>(allocate(length, <i32>sizeof<T>()));
}

export function zeroedList<T>(length: i32): List<T> {
  const list = newList<T>(length);
  memory.fill(list.addressOf(0), 0, <usize>length * sizeof<T>());
  return list;
}

/**
 * Calls `work` on 0 to `count` in short ranges. An engine swaps in optimised code only between
 * calls, so a single long loop would run unoptimised to its end on the first mesh.
 */
export function inRanges(count: i32, work: (first: i32, end: i32) => void): void {
  for (let first = 0; first < count; first += 2048) work(first, min(first + 2048, count));
}
