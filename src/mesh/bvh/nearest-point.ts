import { vec3d } from 'wgpu-matrix';
import { MeshTracer } from './mesh-tracer.js';

const clamp01 = (value: number) => (value > 0 ? Math.min(value, 1) : 0);

/**
 * Closest-point queries on a mesh. The tracer finds the triangle, and the point on it is worked out in
 * doubles. Results are left in the fields, to avoid allocation.
 */
export class NearestPoint {
  triangle = 0;
  /** Barycentric coordinates: the weights of the triangle's second and third corners. */
  b = 0;
  c = 0;
  /** The vector from the closest point to the query point. */
  readonly offset = new Float64Array(3);
  #squaredDistance = Infinity;

  readonly #positions: Float32Array;
  readonly #tracer: MeshTracer;
  // Scratch vectors from the first corner of the triangle being tested.
  readonly #toB = new Float64Array(3);
  readonly #toC = new Float64Array(3);
  readonly #toPoint = new Float64Array(3);

  /** @param positions Nine floats a triangle. */
  constructor(positions: Float32Array) {
    this.#positions = positions;
    this.#tracer = new MeshTracer(positions);
  }

  /** True if the closest point lies inside its triangle, and not on an edge. */
  get isInside(): boolean {
    return this.b > 0 && this.c > 0 && this.b + this.c < 1 - 1e-9;
  }

  /** Searches the whole mesh. False if nothing lies within `radius`. */
  find(point: Float64Array, radius: number): boolean {
    this.onLastTriangle(point);
    const bound = Math.min(Math.sqrt(this.#squaredDistance), radius);
    const closer = this.#tracer.closestTriangle(point, bound);
    if (closer >= 0) this.#tryTriangle(closer, point);
    return this.#squaredDistance < radius * radius;
  }

  /**
   * Tests only the previous result's triangle, which gives a tight upper bound for a nearby point.
   */
  onLastTriangle(point: Float64Array): void {
    this.#squaredDistance = Infinity;
    this.#tryTriangle(this.triangle, point);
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
