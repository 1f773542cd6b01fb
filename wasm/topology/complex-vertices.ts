// The corners at complex vertices, which may need several fans: on mirror seams, at bow ties and
// non-manifold edges, beside triangles with no area, and where tangents point opposite ways. A vertex
// that a fast path could not judge comes here too, and may get just one.
import { adjacency, COMPLEX, isComplex } from './adjacency';
import { exactKindOf, SLIVER } from './classify';
import { allocate, inRanges, List, listAt, newList, resize, zeroedList } from '../memory';
import { mesh } from '../mesh';
import { computeComplexFan } from '../cpu/fan-tangent';
import { writeComplexRing } from '../gpu/rings';

export const NO_FAN = -1;

@unmanaged
export class Corner {
  /** Its place in the mesh's index list. */
  index: i32;
  /** Welded vertices: its own, and its triangle's other two in winding order. */
  vertex: i32;
  from: i32;
  to: i32;
  /** Its triangle's kind, without the SLIVER flag. */
  kind: u8;
  isSliver: bool;
  isGrouped: bool;
  fan: i32;
  /** The next corner at the same vertex, in the mesh's order. */
  next: Corner | null;
  /** The corners across its two edges. */
  before: Corner | null;
  after: Corner | null;
  /** The next corner in a temporary queue. */
  queued: Corner | null;
}

const CORNER_BYTES = <i32>offsetof<Corner>();

export namespace complex {
  export let cornerCount = 0;
  export let corners: usize = 0;
  /** Each welded vertex's first corner, or null if the vertex is simple. */
  export let firstCorners: List<Corner | null> = listAt<Corner | null>(0);
  /** Room for a list of corners, which `addFan` reads. */
  export let members: List<Corner> = listAt<Corner>(0);
}

/** They are in the mesh's order. */
export function cornerAt(i: i32): Corner {
  return changetype<Corner>(complex.corners + <usize>i * CORNER_BYTES);
}

let isClassified = false;

/** @param hasKinds False if `mesh.kinds` is still to be set, for the triangles that need it. */
export function collectComplexCorners(hasKinds: bool): void {
  isClassified = hasKinds;
  if (!hasKinds) mesh.kinds = newList<u8>(mesh.triangleCount);
  complex.cornerCount = 0;
  complex.corners = allocate(0, CORNER_BYTES);
  inRanges(mesh.triangleCount, collectRange);

  const firstCorners = zeroedList<Corner | null>(mesh.weldedCount);
  for (let i = complex.cornerCount - 1; i >= 0; i--) {
    const corner = cornerAt(i);
    corner.next = firstCorners[corner.vertex];
    firstCorners[corner.vertex] = corner;
  }
  complex.firstCorners = firstCorners;
  complex.members = newList<Corner>(complex.cornerCount);
}

function collectRange(first: i32, end: i32): void {
  const corners = mesh.corners;
  const entries = adjacency.entries;
  for (let triangle = first; triangle < end; triangle++) {
    const vertices = corners.from(triangle * 3);
    // Only a complex vertex has the SLIVER bit among its kinds.
    if (!((entries[vertices[0]] | entries[vertices[1]] | entries[vertices[2]]) & SLIVER)) continue;
    if (!isClassified) mesh.kinds[triangle] = <u8>exactKindOf(vertices);
    resize(complex.corners, complex.cornerCount + 3, CORNER_BYTES);
    for (let i = 0; i < 3; i++) {
      if (!isComplex(vertices[i])) continue;
      const corner = cornerAt(complex.cornerCount++);
      corner.index = triangle * 3 + i;
      corner.vertex = vertices[i];
      corner.from = vertices[i == 2 ? 0 : i + 1];
      corner.to = vertices[i == 0 ? 2 : i - 1];
      corner.kind = <u8>(mesh.kinds[triangle] & ~SLIVER);
      corner.isSliver = (mesh.kinds[triangle] & SLIVER) != 0;
      corner.isGrouped = false;
      corner.fan = NO_FAN;
      corner.before = corner.after = null;
    }
  }
}

/** A complex vertex loses its mark when it gets its first fan. */
export function hasFan(vertex: i32): bool {
  return !isComplex(vertex);
}

/** Makes a fan of the first `count` corners in `members`, and returns its number. */
export function addFan(vertex: i32, kind: i32, members: List<Corner>, count: i32): i32 {
  const fan = hasFan(vertex) ? mesh.fanCount++ : vertex;
  adjacency.entries[vertex] &= ~COMPLEX;
  if (ASC_FEATURE_SIMD && !mesh.isForGpu) computeComplexFan(fan, vertex, kind, members, count);
  else writeComplexRing(fan, vertex, kind, members, count);
  return fan;
}
