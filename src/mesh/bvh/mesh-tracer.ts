import { SCRATCH, type Workspace } from '../tracer/workspace.js';
import { buildBvh, sharedWorkspace, storeMesh } from './bvh.js';

/** The sides of a triangle that stop rays. */
export const SOLID = { neither: 0, front: 1, back: 2, both: 3 } as const;

type Vector = ArrayLike<number>;

export interface MeshTracerOptions {
  /** By default, every three positions are a triangle. */
  indices?: Uint32Array;
  /** A value of `SOLID` for each triangle. By default both sides are. */
  solidSides?: Uint8Array;
  workspace?: Workspace;
}

/** Rays and closest points on a mesh, one at a time. Results are left in the fields, to avoid allocation. */
export class MeshTracer {
  /** The last ray's hit. `b` and `c` are the weights of the triangle's second and third corners. */
  triangle = -1;
  distance = 0;
  b = 0;
  c = 0;
  isBackFace = false;

  readonly #workspace: Workspace;
  readonly #root: number;
  readonly #sides: number;
  #results = new Float32Array();

  constructor(positions: Float32Array, options: MeshTracerOptions = {}) {
    const { indices, solidSides, workspace = sharedWorkspace() } = options;
    this.#workspace = workspace;
    this.#sides = solidSides ? workspace.upload(solidSides) : 0;
    this.#root = buildBvh(workspace, storeMesh(workspace, positions, indices));
  }

  /** Finds the closest hit, at a distance in lengths of `direction`. False for a miss. */
  cast(origin: Vector, direction: Vector, maxDistance = Infinity): boolean {
    this.triangle = this.#query(origin, direction, maxDistance, 0);
    // Memory that has grown leaves its old views empty, or out of date.
    if (this.#results.buffer !== this.#workspace.buffer)
      this.#results = this.#workspace.view(Float32Array, SCRATCH, 4);
    const results = this.#results;
    this.distance = results[0];
    this.b = results[1];
    this.c = results[2];
    this.isBackFace = results[3] > 0;
    return this.triangle >= 0;
  }

  /** Whether a ray hits anything. It is faster than `cast`, and sets no fields. */
  isBlocked(origin: Vector, direction: Vector, maxDistance = Infinity): boolean {
    return this.#query(origin, direction, maxDistance, 1) >= 0;
  }

  /** The triangle that is closest to a point, or −1 if none is within `radius`. */
  closestTriangle(point: Vector, radius = Infinity): number {
    return this.#workspace.call.queryPoint(this.#root, point[0], point[1], point[2], radius);
  }

  #query(o: Vector, d: Vector, maxDistance: number, anyHit: number): number {
    const { queryRay } = this.#workspace.call;
    return queryRay(
      this.#root,
      this.#sides,
      o[0],
      o[1],
      o[2],
      d[0],
      d[1],
      d[2],
      maxDistance,
      anyHit,
    );
  }
}
