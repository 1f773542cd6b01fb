// Fans at the points where the methods differ: mirror seams, bow ties, non-manifold edges and
// triangles with no UV area.
import { bucketBy, type Buckets } from './buckets.js';
import type { FanWriter } from './fans.js';
import { COLLAPSED, MIRRORED, UNDECIDED, UPRIGHT } from './triangle-kinds.js';

const NONE = -1;

/** The corners at tangled points. Below, a "wedge" is a place in that list. */
export class Tangle {
  readonly byPoint: Buckets;

  /**
   * @param list The corners' numbers, ascending.
   * @param corners The point of every corner in the mesh.
   */
  constructor(
    readonly list: Int32Array,
    readonly corners: Uint32Array,
    readonly triangleKinds: Uint8Array,
    readonly pointCount: number,
  ) {
    this.byPoint = bucketBy(list.length, pointCount, (wedge) => this.point(wedge));
  }

  /** The wedge's own point, or the one `step` corners further round its triangle. */
  point(wedge: number, step = 0): number {
    const corner = this.list[wedge];
    return this.corners[corner - (corner % 3) + ((corner + step) % 3)];
  }

  triangle(wedge: number): number {
    return (this.list[wedge] / 3) | 0;
  }

  kind(wedge: number): number {
    return this.triangleKinds[this.triangle(wedge)];
  }

  /** Calls `visit` with each tangled point and its wedges, in the order of their triangles. */
  forEachPoint(visit: (point: number, wedges: Int32Array) => void): void {
    const { starts, items } = this.byPoint;
    for (let point = 0; point < this.pointCount; point++) {
      if (starts[point] < starts[point + 1])
        visit(point, items.subarray(starts[point], starts[point + 1]));
    }
  }
}

/** Writes the fans of a tangle, and returns the fan of each wedge. */
export type Grouping = (tangle: Tangle, writer: FanWriter) => Int32Array;

/** At most two fans a point, upright and mirrored. The other triangles join the first. */
export const groupByHandedness: Grouping = (tangle, writer) => {
  const fanOf = new Int32Array(tangle.list.length).fill(NONE);
  tangle.forEachPoint((point, wedges) => {
    const firstFan = writer.count;
    for (const side of [UPRIGHT, MIRRORED]) {
      let fan = NONE;
      for (const wedge of wedges) {
        if (tangle.kind(wedge) !== side) continue;
        if (fan === NONE) fan = writer.begin(point, side === MIRRORED);
        writer.addTriangle(tangle.point(wedge, 1), tangle.point(wedge, 2));
        fanOf[wedge] = fan;
      }
    }
    if (writer.count === firstFan) writer.begin(point, true);
    for (const wedge of wedges) if (fanOf[wedge] === NONE) fanOf[wedge] = firstFan;
  });
  return fanOf;
};

/** MikkTSpace's rule: a fan is the triangles of one side that shared edges join. */
export const groupByEdges: Grouping = (tangle, writer) => {
  const { before, after } = linkWedges(tangle);
  const fanOf = new Int32Array(tangle.list.length).fill(NONE);

  // An undecided triangle takes the side of the first fan to reach it, at any of its corners. So
  // fans must be grown in the order of the mesh's corners, not point by point.
  const sides = tangle.triangleKinds.slice();
  function claim(wedge: number, fan: number, side: number): boolean {
    if (wedge === NONE || fanOf[wedge] !== NONE) return false;
    const triangle = tangle.triangle(wedge);
    if (sides[triangle] === UNDECIDED) sides[triangle] = side;
    if (sides[triangle] === side) fanOf[wedge] = fan;
    return sides[triangle] === side;
  }

  for (let seed = 0; seed < fanOf.length; seed++) {
    const side = tangle.kind(seed);
    if (fanOf[seed] !== NONE || side === UNDECIDED || side === COLLAPSED) continue;
    const fan = (fanOf[seed] = writer.begin(tangle.point(seed), side === MIRRORED));
    let first = seed;
    let last = seed;
    while (claim(before[first], fan, side)) first = before[first];
    while (claim(after[last], fan, side)) last = after[last];
    for (let wedge = first; ; wedge = after[wedge]) {
      if (tangle.kind(wedge) === side)
        writer.addTriangle(tangle.point(wedge, 1), tangle.point(wedge, 2));
      if (wedge === last) break;
    }
  }

  tangle.forEachPoint((point, wedges) => {
    let emptyFan = NONE;
    let lender = NONE;
    for (const wedge of wedges) {
      if (tangle.kind(wedge) === COLLAPSED) continue;
      if (lender === NONE) lender = wedge;
      if (fanOf[wedge] !== NONE) continue;
      // MikkTSpace leaves a corner that no fan reached with w = −1.
      if (emptyFan === NONE) emptyFan = writer.begin(point, true);
      fanOf[wedge] = emptyFan;
    }
    for (const wedge of wedges) if (fanOf[wedge] === NONE) fanOf[wedge] = fanOf[lender];
  });
  return fanOf;
};

/**
 * Each wedge's neighbours round its point. Where more than two triangles share an edge, the n-th
 * to run along it one way is paired with the n-th to run along it the other way.
 */
function linkWedges(tangle: Tangle): { before: Int32Array; after: Int32Array } {
  const count = tangle.list.length;
  const before = new Int32Array(count).fill(NONE);
  const after = new Int32Array(count).fill(NONE);
  // For each neighbour, a queue of the unpaired wedges that start from it.
  const queueFront = new Int32Array(tangle.pointCount).fill(NONE);
  const queueNext = new Int32Array(count);

  tangle.forEachPoint((_, wedges) => {
    for (let i = wedges.length - 1; i >= 0; i--) {
      if (tangle.kind(wedges[i]) === COLLAPSED) continue;
      const from = tangle.point(wedges[i], 1);
      queueNext[wedges[i]] = queueFront[from];
      queueFront[from] = wedges[i];
    }
    for (const wedge of wedges) {
      const to = tangle.point(wedge, 2);
      const partner = queueFront[to];
      if (partner === NONE || tangle.kind(wedge) === COLLAPSED) continue;
      queueFront[to] = queueNext[partner];
      after[wedge] = partner;
      before[partner] = wedge;
    }
    for (const wedge of wedges) queueFront[tangle.point(wedge, 1)] = NONE;
  });
  return { before, after };
}
