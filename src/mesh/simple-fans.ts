// The quick way to a fan, for the usual point: one whose triangles are all of one kind and form
// one chain or one loop. Every method makes a single fan of those.
import { GAP_FLAG, type FanWriter } from './fans.js';
import { COLLAPSED, MIRRORED, UNDECIDED } from './triangle-kinds.js';

/** In place of a fan's number: the point needs tangled-fans.ts. */
export const TANGLED = -1;

/** The triangles around each point. A wedge is a triangle's other two points, in winding order. */
export interface Wedges {
  /** Where each point's wedges start, and lastly where they all end. */
  starts: Int32Array;
  /** Two words a wedge: from, to. */
  ends: Int32Array;
  /** The kinds of each point's triangles, ORed: UPRIGHT with MIRRORED makes UNDECIDED. */
  kinds: Uint8Array;
}

export function collectWedges(
  corners: Uint32Array,
  triangleKinds: Uint8Array,
  pointCount: number,
): Wedges {
  // A counting sort. The counts sit two places up, so that filling leaves the starts in place.
  const starts = new Int32Array(pointCount + 2);
  const kinds = new Uint8Array(pointCount);
  for (let triangle = 0; triangle < triangleKinds.length; triangle++) {
    const kind = triangleKinds[triangle];
    if (kind === COLLAPSED) continue;
    for (let corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
      const point = corners[corner];
      starts[point + 2]++;
      kinds[point] |= kind;
    }
  }
  for (let i = 2; i < starts.length; i++) starts[i] += starts[i - 1];

  const ends = new Int32Array(starts[pointCount + 1] * 2);
  const add = (point: number, from: number, to: number) => {
    const wedge = starts[point + 1]++;
    ends[wedge * 2] = from;
    ends[wedge * 2 + 1] = to;
  };
  for (let triangle = 0; triangle < triangleKinds.length; triangle++) {
    if (triangleKinds[triangle] === COLLAPSED) continue;
    const a = corners[triangle * 3];
    const b = corners[triangle * 3 + 1];
    const c = corners[triangle * 3 + 2];
    add(a, b, c);
    add(b, c, a);
    add(c, a, b);
  }
  return { starts, ends, kinds };
}

/** Writes the fan of every simple point. Returns each point's fan, or TANGLED. */
export function writeSimpleFans({ starts, ends, kinds }: Wedges, writer: FanWriter): Int32Array {
  const fanOfPoint = new Int32Array(kinds.length);
  // The latest wedge that starts from each neighbour. Wedge numbers only grow, so what earlier
  // points left here needs no clearing.
  const wedgeFrom = new Int32Array(kinds.length).fill(-1);
  const { rings } = writer;

  /** Writes the ring past the writer's end, and says whether it took in every wedge once. */
  function traceRing(first: number, end: number): boolean {
    let looseEnds = 0;
    for (let wedge = first; wedge < end; wedge++) {
      const from = ends[wedge * 2];
      if (wedgeFrom[from] >= first) return false;
      wedgeFrom[from] = wedge;
      looseEnds ^= from ^ ends[wedge * 2 + 1];
    }

    // Neighbours inside a chain cancel in the XOR, which leaves its start and its tip.
    let start = ends[first * 2];
    if (looseEnds !== 0) {
      let tip = first;
      while (tip < end && wedgeFrom[ends[tip * 2 + 1]] >= first) tip++;
      if (tip === end) return false;
      start = looseEnds ^ ends[tip * 2 + 1];
    }

    let at = writer.ringLength;
    let neighbour = start;
    rings[at++] = start | GAP_FLAG;
    for (let left = end - first; left > 0; left--) {
      const wedge = wedgeFrom[neighbour];
      if (!(wedge >= first)) return false;
      neighbour = rings[at++] = ends[wedge * 2 + 1];
      if (neighbour === start) return left === 1;
    }
    return wedgeFrom[neighbour] < first;
  }

  for (let point = 0; point < kinds.length; point++) {
    const count = starts[point + 1] - starts[point];
    if (count === 0) {
      fanOfPoint[point] = writer.begin(point, true);
    } else if (kinds[point] !== UNDECIDED && traceRing(starts[point], starts[point + 1])) {
      fanOfPoint[point] = writer.begin(point, kinds[point] === MIRRORED);
      writer.ringLength += count + 1;
    } else {
      fanOfPoint[point] = TANGLED;
    }
  }
  return fanOfPoint;
}
