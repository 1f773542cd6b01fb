// A fan is the triangles around a point that share one tangent. It is stored as its ring: the
// point's neighbours in winding order, so that a shader loads each of them once.
// wgsl/tangents/fans.wgsl reads this layout.
import type { Welding } from './weld.js';

/** On a fan's centre: its triangles are MIRRORED. */
export const MIRRORED_FLAG = 1 << 30;
/** On a ring entry: there is no triangle between the entry before and this one. */
export const GAP_FLAG = 1 << 30;
export const POINT_MASK = (1 << 30) - 1;

export interface Fans {
  /** Two words a fan: its centre, and where its ring starts. A last pair marks the end. */
  headers: Int32Array;
  rings: Int32Array;
}

export const fanCount = (fans: Fans): number => fans.headers.length / 2 - 1;

/** Appends fans, one at a time. */
export class FanWriter {
  headers = new Int32Array(0);
  rings = new Int32Array(0);
  count = 0;
  ringLength = 0;

  constructor(fans: number, ringLength: number) {
    this.reserve(fans, ringLength);
  }

  /** Makes room for so many more fans and ring entries. */
  reserve(fans: number, ringLength: number): void {
    this.headers = grown(this.headers, (this.count + fans) * 2 + 2);
    this.rings = grown(this.rings, this.ringLength + ringLength);
  }

  /** Starts a fan with an empty ring, and returns its number. */
  begin(centre: number, mirrored: boolean): number {
    this.headers[this.count * 2] = mirrored ? centre | MIRRORED_FLAG : centre;
    this.headers[this.count * 2 + 1] = this.ringLength;
    return this.count++;
  }

  /** Adds the triangle (centre, from, to) to the newest fan. */
  addTriangle(from: number, to: number): void {
    const isEmpty = this.ringLength === this.headers[this.count * 2 - 1];
    if (isEmpty || this.rings[this.ringLength - 1] !== from)
      this.rings[this.ringLength++] = from | GAP_FLAG;
    this.rings[this.ringLength++] = to;
  }

  finish(): Fans {
    this.headers[this.count * 2 + 1] = this.ringLength;
    return {
      headers: this.headers.subarray(0, this.count * 2 + 2),
      rings: this.rings.subarray(0, this.ringLength),
    };
  }
}

function grown(values: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (length <= values.length) return values;
  const larger = new Int32Array(length);
  larger.set(values);
  return larger;
}

/** Appends fans `first` up to `end` of `source`, with each point renumbered. */
export function copyFans(
  target: FanWriter,
  source: Fans,
  first: number,
  end: number,
  renumber: (point: number) => number,
): void {
  const { headers, rings } = source;
  for (let fan = first; fan < end; fan++) {
    const centre = headers[fan * 2];
    target.begin(renumber(centre & POINT_MASK), (centre & MIRRORED_FLAG) !== 0);
    for (let i = headers[fan * 2 + 1]; i < headers[fan * 2 + 3]; i++) {
      target.rings[target.ringLength++] = renumber(rings[i] & POINT_MASK) | (rings[i] & GAP_FLAG);
    }
  }
}

/**
 * Makes fans name vertices instead of points, in place: a centre becomes the first vertex that the
 * fan serves. Returns a pair (that vertex, another) for each other vertex that a fan serves.
 */
export function moveFansToVertices(
  fans: Fans,
  fanOfVertex: Int32Array,
  { pointOf, pointCount }: Welding,
): Int32Array {
  const { headers, rings } = fans;
  const vertexOfPoint = new Int32Array(pointCount);
  for (let vertex = pointOf.length - 1; vertex >= 0; vertex--)
    vertexOfPoint[pointOf[vertex]] = vertex;
  for (let i = 0; i < rings.length; i++)
    rings[i] = vertexOfPoint[rings[i] & POINT_MASK] | (rings[i] & GAP_FLAG);

  const shares = new Int32Array((fanOfVertex.length - fanCount(fans)) * 2);
  const moved = new Uint8Array(fanCount(fans));
  for (let vertex = 0, at = 0; vertex < fanOfVertex.length; vertex++) {
    const fan = fanOfVertex[vertex];
    if (moved[fan]) {
      shares[at++] = headers[fan * 2] & POINT_MASK;
      shares[at++] = vertex;
    } else {
      headers[fan * 2] = vertex | (headers[fan * 2] & MIRRORED_FLAG);
      moved[fan] = 1;
    }
  }
  return shares;
}
