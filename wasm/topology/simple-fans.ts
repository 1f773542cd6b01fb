// At most vertices a few triangles of one orientation form a single chain or loop,
// and every method makes one fan of those. Any other vertex is "complex": see complex-vertices.ts.
import { adjacency, COMPLEX, firstCornerOf, KIND_BITS } from './adjacency';
import { UV_DEGENERATE } from './classify';
import { inRanges, List } from '../memory';
import { mayBeComplex, mesh, Method } from '../mesh';
import { writeSimpleRing } from '../gpu/rings';
import { opposesEarlier } from './subgroups';

/** A vertex with more corners is complex. */
const MAX_CORNERS = 8;
/** The successor of a corner that has none. */
const END = MAX_CORNERS;
/** No order of eight distinct corners reads as this. */
const NO_ORDER = -1;

let hasComplex = false;

/**
 * Marks the complex vertices in `adjacency.entries`, and returns whether there are any.
 * For the GPU, it also writes the simple vertices' records.
 */
export function findSimpleFans(): bool {
  hasComplex = false;
  inRanges(mesh.weldedCount, findInRange);
  return hasComplex;
}

function findInRange(first: i32, end: i32): void {
  const entries = adjacency.entries;
  const isForGpu = mesh.isForGpu;
  const isMikkTSpace = mesh.method == Method.MikkTSpace;
  let start = firstCornerOf(first);
  for (let vertex = first; vertex < end; vertex++) {
    const entry = entries[vertex];
    // PRESERVING ORed with MIRRORED is UV_DEGENERATE, so this also finds mixed orientations.
    const kind = entry & COMPLEX;
    const count = (entry >>> KIND_BITS) - start;
    const from = adjacency.from.from(start);
    const to = adjacency.to.from(start);
    let order = NO_ORDER;
    if (kind < UV_DEGENERATE && count <= MAX_CORNERS) order = orderCorners(from, to, count);
    if (isMikkTSpace && mayBeComplex(vertex)) {
      for (let i = 0; i < count && order != NO_ORDER; i++)
        if (opposesEarlier(i, vertex, from[i], to[i])) order = NO_ORDER;
    }
    if (order == NO_ORDER) {
      entries[vertex] = entry | COMPLEX;
      hasComplex = true;
    } else if (isForGpu) writeSimpleRing(vertex, kind, from, to, order, count);
    start += count;
  }
}

/** For each corner, a bit for each corner that starts where it ends. Then a zero, for END. */
const successors = memory.data(16, 16);

/** Fills `successors`, and returns a bit for each corner that is some corner's successor. */
function findSuccessors(from: List<i32>, to: List<i32>, count: i32): i32 {
  let reached = 0;
  for (let corner = 0; corner < count; corner++) {
    let bits = 0;
    for (let other = 0; other < count; other++) bits |= i32(from[other] == to[corner]) << other;
    store<u8>(corner, bits, successors);
    reached |= bits;
  }
  return reached;
}

/** The corners in winding order, a nibble each, if they form one chain or one loop. */
function orderCorners(from: List<i32>, to: List<i32>, count: i32): i32 {
  const all = (1 << count) - 1;
  const unreached = all & ~findSuccessors(from, to, count);
  const start = ctz(unreached) & 7;
  let corner = start;
  let visited = 0;
  let order = 0;
  for (let shift = 0; shift < count * 4; shift += 4) {
    visited |= 1 << corner;
    order |= corner << shift;
    corner = ctz((<i32>load<u8>(corner, successors)) | (1 << END));
  }
  return visited == all && corner == select(END, start, unreached) ? order : NO_ORDER;
}
