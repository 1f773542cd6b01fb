import { vec3d } from 'wgpu-matrix';
import { buildBvh, CHILD, NODE_WORDS, type Bvh } from './bvh.js';

const clamp01 = (value: number) => (value > 0 ? Math.min(value, 1) : 0);

/** Finds the point of a mesh that is nearest to another. The answer stays in its fields. */
export class NearestPoint {
  triangle = 0;
  /** The weights of the triangle's second and third corners. */
  b = 0;
  c = 0;
  /** From the mesh to the point that was asked about. */
  readonly offset = new Float64Array(3);
  #squaredDistance = Infinity;

  readonly #positions: Float32Array;
  readonly #bvh?: Bvh;
  // Of the triangle under test, from its first corner.
  readonly #toB = new Float64Array(3);
  readonly #toC = new Float64Array(3);
  readonly #toPoint = new Float64Array(3);

  /** @param positions Nine floats a triangle. */
  constructor(positions: Float32Array) {
    this.#positions = positions;
    this.#bvh = buildBvh(positions);
  }

  /** Searches the whole mesh. False if nothing lies within `radius`. */
  find(point: Float64Array, radius: number): boolean {
    this.onLastTriangle(point);
    this.#squaredDistance = Math.min(this.#squaredDistance, radius * radius);
    if (this.#bvh) this.#search(this.#bvh, 0, point);
    return this.#squaredDistance < radius * radius;
  }

  /** Looks only at the triangle of the last answer, which is a good guess for a nearby point. */
  onLastTriangle(point: Float64Array): void {
    this.#squaredDistance = Infinity;
    this.#tryTriangle(this.triangle, point);
  }

  #search(bvh: Bvh, node: number, point: Float64Array): void {
    const left = node * NODE_WORDS;
    const right = left + CHILD.words;
    const toLeft = squaredDistanceToBox(bvh.bounds, left, point);
    const toRight = squaredDistanceToBox(bvh.bounds, right, point);
    this.#enter(bvh, toLeft < toRight ? left : right, Math.min(toLeft, toRight), point);
    this.#enter(bvh, toLeft < toRight ? right : left, Math.max(toLeft, toRight), point);
  }

  #enter(bvh: Bvh, child: number, squaredDistance: number, point: Float64Array): void {
    if (squaredDistance >= this.#squaredDistance) return;
    const link = bvh.links[child + CHILD.link];
    const count = bvh.links[child + CHILD.count];
    if (count === 0) this.#search(bvh, link, point);
    for (let i = link; i < link + count; i++) this.#tryTriangle(bvh.triangles[i], point);
  }

  /** The nearest point is the foot of the perpendicular if that is inside, and else on an edge. */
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

function squaredDistanceToBox(bounds: Float32Array, child: number, point: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const under = bounds[child + CHILD.min + axis] - point[axis];
    const over = point[axis] - bounds[child + CHILD.max + axis];
    const gap = Math.max(0, under, over);
    sum += gap * gap;
  }
  return sum;
}
