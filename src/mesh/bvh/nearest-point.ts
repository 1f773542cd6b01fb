import { vec3d } from 'wgpu-matrix';
import { buildBvh, COUNT_BITS, NODE, WIDTH, type Bvh } from './bvh.js';

const clamp01 = (value: number) => (value > 0 ? Math.min(value, 1) : 0);

/** Closest-point queries on a mesh. Results are left in the fields, to avoid allocation. */
export class NearestPoint {
  triangle = 0;
  /** Barycentric coordinates: the weights of the triangle's second and third corners. */
  b = 0;
  c = 0;
  /** The vector from the closest point to the query point. */
  readonly offset = new Float64Array(3);
  #squaredDistance = Infinity;

  readonly #positions: Float32Array;
  readonly #bvh?: Bvh;
  // Scratch vectors from the first corner of the triangle being tested.
  readonly #toB = new Float64Array(3);
  readonly #toC = new Float64Array(3);
  readonly #toPoint = new Float64Array(3);

  /** @param positions Nine floats a triangle. */
  constructor(positions: Float32Array) {
    this.#positions = positions;
    this.#bvh = buildBvh(positions);
  }

  /** True if the closest point lies inside its triangle, and not on an edge. */
  get isInside(): boolean {
    return this.b > 0 && this.c > 0 && this.b + this.c < 1 - 1e-9;
  }

  /** Searches the whole mesh. False if nothing lies within `radius`. */
  find(point: Float64Array, radius: number): boolean {
    this.onLastTriangle(point);
    this.#squaredDistance = Math.min(this.#squaredDistance, radius * radius);
    if (this.#bvh) this.#search(this.#bvh, 0, point);
    return this.#squaredDistance < radius * radius;
  }

  /**
   * Tests only the previous result's triangle, which gives a tight upper bound for a nearby point.
   */
  onLastTriangle(point: Float64Array): void {
    this.#squaredDistance = Infinity;
    this.#tryTriangle(this.triangle, point);
  }

  #search(bvh: Bvh, node: number, point: Float64Array): void {
    const distances: number[] = [];
    for (let child = 0; child < WIDTH; child++)
      distances.push(squaredDistanceToChild(bvh, node, child, point));
    for (;;) {
      const child = distances.indexOf(Math.min(...distances));
      if (!(distances[child] < this.#squaredDistance)) return;
      distances[child] = Infinity;
      const link = bvh.words[node + NODE.links + child];
      const first = link >>> COUNT_BITS;
      const count = link - (first << COUNT_BITS);
      if (count === 0) this.#search(bvh, first * NODE.words, point);
      for (let i = first; i < first + count; i++) this.#tryTriangle(bvh.triangles[i], point);
    }
  }

  /**
   * The closest point is the projection onto the plane if that is inside the triangle, and
   * otherwise lies on an edge.
   */
  #tryTriangle(triangle: number, point: Float64Array): void {
    const positions = this.#positions;
    for (let axis = 0, at = triangle * 9; axis < 3; axis++, at++) {
      this.#toB[axis] = positions[at + 3] - positions[at];
      this.#toC[axis] = positions[at + 6] - positions[at];
      this.#toPoint[axis] = point[axis] - positions[at];
    }
    const bb = vec3d.dot(this.#toB, this.#toB);
    const bc = vec3d.dot(this.#toB, this.#toC);
    const cc = vec3d.dot(this.#toC, this.#toC);
    const pb = vec3d.dot(this.#toPoint, this.#toB);
    const pc = vec3d.dot(this.#toPoint, this.#toC);
    const b = (pb * cc - pc * bc) / (bb * cc - bc * bc);
    const c = (pc * bb - pb * bc) / (bb * cc - bc * bc);
    if (b >= 0 && c >= 0 && b + c <= 1) return this.#tryPoint(triangle, b, c);
    const towardsC = clamp01((pc - pb + bb - bc) / (bb - 2 * bc + cc));
    this.#tryPoint(triangle, clamp01(pb / bb), 0);
    this.#tryPoint(triangle, 0, clamp01(pc / cc));
    this.#tryPoint(triangle, 1 - towardsC, towardsC);
  }

  #tryPoint(triangle: number, b: number, c: number): void {
    const x = this.#toPoint[0] - b * this.#toB[0] - c * this.#toC[0];
    const y = this.#toPoint[1] - b * this.#toB[1] - c * this.#toC[1];
    const z = this.#toPoint[2] - b * this.#toB[2] - c * this.#toC[2];
    if (x * x + y * y + z * z >= this.#squaredDistance) return;
    this.#squaredDistance = x * x + y * y + z * z;
    this.triangle = triangle;
    this.b = b;
    this.c = c;
    vec3d.set(x, y, z, this.offset);
  }
}

/** @param node Where the node starts, in words. */
function squaredDistanceToChild(
  { floats, bytes }: Bvh,
  node: number,
  child: number,
  point: Float64Array,
): number {
  const cell = floats[node + NODE.side] / 255;
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const at = point[axis] - floats[node + NODE.origin + axis];
    const lower = cell * bytes[(node + NODE.lower + axis) * 4 + child];
    const upper = cell * bytes[(node + NODE.upper + axis) * 4 + child];
    const gap = Math.max(0, lower - at, at - upper);
    sum += gap * gap;
  }
  return sum;
}
