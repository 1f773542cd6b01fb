// Vertex-to-triangle adjacency, by a counting sort of the corners. A corner is stored as the other
// two vertices of its triangle, in winding order: it spans from one neighbour to the next.
import { DEGENERATE, exactKindOf, uvKindOf } from './classify';
import { inRanges, List, listAt, newList, zeroedList } from '../memory';
import { mayBeComplex, mesh, Method } from '../mesh';

/** The low bits of a vertex's entry hold its triangles' kinds, ORed. */
export const KIND_BITS = 3;
const ONE_CORNER = 1 << KIND_BITS;

export namespace adjacency {
  /** For each welded vertex, where its corners end in `from` and `to`, above its kinds. */
  export let entries: List<i32> = listAt<i32>(0);
  export let from: List<i32> = listAt<i32>(0);
  export let to: List<i32> = listAt<i32>(0);
}

/** Replaces the kinds of a vertex that simple-fans.ts finds to be complex. */
export const COMPLEX = ONE_CORNER - 1;

/** The kinds of the vertex's triangles, ORed. PRESERVING with MIRRORED reads as UV_DEGENERATE. */
export function kindAt(vertex: i32): i32 {
  return adjacency.entries[vertex] & COMPLEX;
}

export function isComplex(vertex: i32): bool {
  return kindAt(vertex) == COMPLEX;
}

/** Where the vertex's corners start in `from` and `to`, which is where the previous one's end. */
export function firstCornerOf(vertex: i32): i32 {
  return vertex == 0 ? 0 : adjacency.entries[vertex - 1] >>> KIND_BITS;
}

/** Given to `buildAdjacency` in place of a kind. */
export const CLASSIFY = -1;
let givenKind = CLASSIFY;
let largestIndex: u32 = 0;

/** Sets `mesh.corners`. Returns whether every index is in range. */
export function weldCorners(): bool {
  const count = mesh.triangleCount * 3;
  mesh.corners = mesh.indices.addressOf(0) == 0 ? mesh.weldRemap : mesh.indices;
  if (mesh.indices.addressOf(0) == 0 || count == 0) return true;
  largestIndex = 0;
  inRanges(count, findLargestIndex);
  if (largestIndex >= <u32>mesh.inputCount) return false;
  if (mesh.weldedCount < mesh.inputCount) {
    mesh.corners = newList<i32>(count);
    inRanges(count, remapCorners);
  }
  return true;
}

function findLargestIndex(first: i32, end: i32): void {
  const indices = mesh.indices;
  let largest = largestIndex;
  let corner = first;
  if (ASC_FEATURE_SIMD) {
    let lanes = i32x4.splat(largest);
    for (; corner + 4 <= end; corner += 4)
      lanes = i32x4.max_u(lanes, v128.load(indices.addressOf(corner)));
    lanes = i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
    largest = max(<u32>i32x4.extract_lane(lanes, 0), <u32>i32x4.extract_lane(lanes, 1));
  }
  for (; corner < end; corner++) largest = max(largest, <u32>indices[corner]);
  largestIndex = largest;
}

function remapCorners(first: i32, end: i32): void {
  const corners = mesh.corners;
  const indices = mesh.indices;
  const remap = mesh.weldRemap;
  for (let corner = first; corner < end; corner++) corners[corner] = remap[indices[corner]];
}

/** Sets `mesh.kinds` and `adjacency`. Every triangle gets `kind`, unless that is CLASSIFY. */
export function buildAdjacency(kind: i32): void {
  givenKind = kind;
  mesh.kinds = newList<u8>(mesh.triangleCount);
  adjacency.entries = zeroedList<i32>(mesh.weldedCount);
  adjacency.from = newList<i32>(mesh.triangleCount * 3);
  adjacency.to = newList<i32>(mesh.triangleCount * 3);
  inRanges(mesh.triangleCount, countCorners);
  countsToStarts(adjacency.entries, mesh.weldedCount);
  inRanges(mesh.triangleCount, sortCorners);
}

function kindOf(indices: List<i32>): i32 {
  if (givenKind != CLASSIFY) return givenKind;
  // A triangle with no area has all its vertices rejected, so one of them is enough to ask.
  const mayLackArea = mesh.method == Method.MikkTSpace && mayBeComplex(indices[0]);
  return mayLackArea ? exactKindOf(indices) : uvKindOf(indices);
}

function countCorners(first: i32, end: i32): void {
  const corners = mesh.corners;
  const kinds = mesh.kinds;
  const entries = adjacency.entries;
  for (let triangle = first; triangle < end; triangle++) {
    const indices = corners.from(triangle * 3);
    const kind = kindOf(indices);
    kinds[triangle] = <u8>kind;
    if (kind == DEGENERATE) continue;
    const i = indices[0];
    const j = indices[1];
    const k = indices[2];
    entries[i] = (entries[i] + ONE_CORNER) | kind;
    entries[j] = (entries[j] + ONE_CORNER) | kind;
    entries[k] = (entries[k] + ONE_CORNER) | kind;
  }
}

/** An exclusive prefix sum that leaves the kinds in place. */
function countsToStarts(entries: List<i32>, count: i32): void {
  let start = 0;
  for (let vertex = 0; vertex < count; vertex++) {
    const entry = entries[vertex];
    entries[vertex] = start | (entry & (ONE_CORNER - 1));
    start += entry & -ONE_CORNER;
  }
}

function sortCorners(first: i32, end: i32): void {
  const corners = mesh.corners;
  const kinds = mesh.kinds;
  const entries = adjacency.entries;
  const from = adjacency.from;
  const to = adjacency.to;
  for (let triangle = first; triangle < end; triangle++) {
    if (kinds[triangle] == DEGENERATE) continue;
    const indices = corners.from(triangle * 3);
    const i = indices[0];
    const j = indices[1];
    const k = indices[2];
    let at = nextFree(entries, i);
    from[at] = j;
    to[at] = k;
    at = nextFree(entries, j);
    from[at] = k;
    to[at] = i;
    at = nextFree(entries, k);
    from[at] = i;
    to[at] = j;
  }
}

function nextFree(entries: List<i32>, vertex: i32): i32 {
  const entry = entries[vertex];
  entries[vertex] = entry + ONE_CORNER;
  return entry >>> KIND_BITS;
}
