// The traversal stack that rays and closest-point searches share. An entry is a link and its distance.
import { scratch } from '../trace/memory';
import { LINKS } from './layout';

export const ENTRY_BYTES: usize = 8;
export const DISTANCE: usize = 4;

/** Where the stack starts. Under it is room to read the lanes of four vectors by number. */
export function stackBottom(): usize {
  return scratch + 64;
}

/** Pushes the children in `mask` so that the nearest is on top, and returns the new top. */
export function pushSorted(top: usize, node: usize, mask: i32, distances: v128): usize {
  const bottom = top;
  v128.store(scratch, distances);
  for (; mask !== 0; mask &= mask - 1, top += ENTRY_BYTES) {
    const lane = ctz(mask) * 4;
    const distance = f32.load(scratch + lane);
    let at = top;
    for (; at > bottom && f32.load(at - ENTRY_BYTES, DISTANCE) < distance; at -= ENTRY_BYTES) {
      i32.store(at, i32.load(at - ENTRY_BYTES));
      f32.store(at, f32.load(at - ENTRY_BYTES, DISTANCE), DISTANCE);
    }
    i32.store(at, i32.load(node + lane, LINKS));
    f32.store(at, distance, DISTANCE);
  }
  return top;
}
