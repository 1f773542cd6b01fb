// How each method groups the corners of a complex vertex into fans. Both engines use these rules.
import { DEGENERATE, MIRRORED, PRESERVING, SLIVER, UV_DEGENERATE } from './classify';
import { addFan, complex, Corner, cornerAt, hasFan, NO_FAN } from './complex-vertices';
import { List, zeroedList } from '../memory';
import { mesh } from '../mesh';
import { addSubgroups, MAX_GROUP, opposesEarlier } from './subgroups';

function isFirstAtVertex(corner: Corner): bool {
  return complex.firstCorners[corner.vertex] == corner;
}

/** `summed` and `averaged`: a fan for each orientation. Other triangles join the vertex's first. */
export function groupByOrientation(): void {
  const members = complex.members;
  for (let vertex = 0; vertex < mesh.weldedCount; vertex++) {
    const first = complex.firstCorners[vertex];
    if (!first) continue;
    for (let corner: Corner | null = first; corner; corner = corner.next) corner.fan = vertex;
    for (let kind = PRESERVING; kind <= MIRRORED; kind++) {
      let count = 0;
      for (let corner: Corner | null = first; corner; corner = corner.next)
        if (corner.kind == kind) members[count++] = corner;
      if (count == 0) continue;
      const fan = addFan(vertex, kind, members, count);
      for (let i = 0; i < count; i++) members[i].fan = fan;
    }
    if (!hasFan(vertex)) addFan(vertex, MIRRORED, members, 0);
  }
}

/** MikkTSpace: a fan is the triangles of one orientation that shared edges connect. */
export function groupByEdges(): void {
  const queues = zeroedList<Corner | null>(mesh.weldedCount);
  for (let i = 0; i < complex.cornerCount; i++)
    if (isFirstAtVertex(cornerAt(i))) pairEdges(cornerAt(i), queues);

  // A UV-degenerate triangle takes the orientation of the first group to reach any of its corners,
  // so groups grow in the order of the mesh's corners, and not vertex by vertex.
  for (let i = 0; i < complex.cornerCount; i++) {
    const seed = cornerAt(i);
    if (!seed.isGrouped && seed.kind != UV_DEGENERATE && seed.kind != DEGENERATE) growGroup(seed);
  }

  for (let vertex = 0; vertex < mesh.weldedCount; vertex++) {
    const first = complex.firstCorners[vertex];
    if (first) assignLeftovers(first);
    if (!hasFan(vertex)) addFan(vertex, MIRRORED, complex.members, 0);
  }
}

/**
 * Links the corners of one vertex across their shared edges. Where more than two triangles share
 * an edge, the n-th that runs along it one way pairs with the n-th that runs the other way.
 *
 * @param queues For each neighbour, the unpaired corners that start from it. Left empty.
 */
function pairEdges(first: Corner, queues: List<Corner | null>): void {
  const corners = complex.members;
  let count = 0;
  for (let corner: Corner | null = first; corner; corner = corner.next)
    if (corner.kind != DEGENERATE) corners[count++] = corner;

  for (let i = count - 1; i >= 0; i--) {
    corners[i].queued = queues[corners[i].from];
    queues[corners[i].from] = corners[i];
  }
  for (let i = 0; i < count; i++) {
    const corner = corners[i];
    const partner = queues[corner.to];
    if (!partner) continue;
    queues[corner.to] = partner.queued;
    corner.after = partner;
    partner.before = corner;
  }
  for (let i = 0; i < count; i++) queues[corners[i].from] = null;
}

/** Takes the corner into a group of orientation `kind`, if it may join one. */
function claim(corner: Corner | null, kind: i32): bool {
  if (!corner || corner.isGrouped) return false;
  const triangle = corner.index / 3;
  if (mesh.kinds[triangle] == UV_DEGENERATE) mesh.kinds[triangle] = <u8>kind;
  return (corner.isGrouped = (mesh.kinds[triangle] & ~SLIVER) == kind);
}

/** Grows a group both ways round the vertex. It is one fan, unless subgroups.ts divides it. */
function growGroup(seed: Corner): void {
  const kind = seed.kind;
  let size = 0;
  for (let corner: Corner | null = seed; claim(corner, kind); corner = corner.after) size++;
  let first = seed;
  for (; claim(first.before, kind); size++) first = first.before!;

  const contributors = complex.members;
  let count = 0;
  let hasSliver = false;
  let mayDivide = false;
  let corner = first;
  for (let i = 0; i < size; i++, corner = corner.after!) {
    if (corner.kind != kind) continue;
    if (!mayDivide && count < MAX_GROUP)
      mayDivide = opposesEarlier(count, corner.vertex, corner.from, corner.to);
    contributors[count++] = corner;
    hasSliver = hasSliver || corner.isSliver;
  }
  if ((hasSliver || mayDivide) && count <= MAX_GROUP) {
    addSubgroups(first, size, contributors, count, hasSliver);
    return;
  }
  const fan = addFan(seed.vertex, kind, contributors, count);
  corner = first;
  for (let i = 0; i < size; i++, corner = corner.after!) corner.fan = fan;
}

/** Gives a fan to each corner of the vertex that no group reached. */
function assignLeftovers(first: Corner): void {
  let emptyFan = NO_FAN;
  let borrowedFan = NO_FAN;
  for (let corner: Corner | null = first; corner; corner = corner.next) {
    if (corner.kind == DEGENERATE) continue;
    if (corner.fan == NO_FAN) {
      // MikkTSpace leaves these with w = −1.
      if (emptyFan == NO_FAN) emptyFan = addFan(corner.vertex, MIRRORED, complex.members, 0);
      corner.fan = emptyFan;
    }
    if (borrowedFan == NO_FAN) borrowedFan = corner.fan;
  }
  // A degenerate triangle borrows from the first other triangle at the vertex.
  for (let corner: Corner | null = first; corner; corner = corner.next)
    if (corner.fan == NO_FAN) corner.fan = borrowedFan == NO_FAN ? corner.vertex : borrowedFan;
}
