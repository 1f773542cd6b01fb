import { dotAt, facesOf, type Mesh } from '../../mesh/triangles.js';
import { barycentricGradients } from './quadrics.js';

/** Approximate closest points on single triangles. The best so far is left in the fields. */
export class TriangleSearch {
  triangle = -1;
  /** The squared distance, and the part of it that lies in the triangle's plane. */
  squaredDistance = Infinity;
  squaredOverhang = 0;
  readonly barycentrics = new Float64Array(3);
  readonly normals: Float32Array;
  /** For each triangle, the planes of its three edges, facing in, and then its own. */
  readonly #planes: Float32Array;
  /** For each corner, the inverse of its triangle's height over the opposite edge. */
  readonly #inverseHeights: Float32Array;

  constructor({ positions, indices }: Mesh) {
    const mesh = { positions, indices, ...facesOf({ positions, indices }) };
    this.normals = mesh.normals;
    const planes = (this.#planes = new Float32Array(mesh.areas.length * 16));
    this.#inverseHeights = new Float32Array(indices.length);
    const gradients = new Float64Array(9);
    for (let triangle = 0, at = 0; triangle < mesh.areas.length; triangle++, at += 4) {
      barycentricGradients(mesh, triangle, gradients);
      for (let i = 0; i < 3; i++, at += 4) {
        const length = Math.sqrt(dotAt(gradients, i, gradients, i));
        this.#inverseHeights[triangle * 3 + i] = length;
        for (let axis = 0; axis < 3; axis++) planes[at + axis] = gradients[i * 3 + axis] / length;
        planes[at + 3] =
          -dotAt(gradients, i, positions, indices[triangle * 3 + ((i + 1) % 3)]) / length;
      }
      for (let axis = 0; axis < 3; axis++) planes[at + axis] = mesh.normals[triangle * 3 + axis];
      planes[at + 3] = -dotAt(mesh.normals, triangle, positions, indices[triangle * 3]);
    }
  }

  reset(): void {
    this.triangle = -1;
    this.squaredDistance = Infinity;
  }

  /** Keeps the triangle if it is the closest yet. One with no area never is. */
  consider(triangle: number, x: number, y: number, z: number): void {
    const p = this.#planes;
    const at = triangle * 16;
    const a = p[at] * x + p[at + 1] * y + p[at + 2] * z + p[at + 3];
    const b = p[at + 4] * x + p[at + 5] * y + p[at + 6] * z + p[at + 7];
    const c = p[at + 8] * x + p[at + 9] * y + p[at + 10] * z + p[at + 11];
    const height = p[at + 12] * x + p[at + 13] * y + p[at + 14] * z + p[at + 15];
    const overhang = Math.min(0, a, b, c) ** 2;
    if (!(overhang + height * height < this.squaredDistance)) return;
    this.triangle = triangle;
    this.squaredOverhang = overhang;
    this.squaredDistance = overhang + height * height;
    const u = Math.max(0, a) * this.#inverseHeights[triangle * 3];
    const v = Math.max(0, b) * this.#inverseHeights[triangle * 3 + 1];
    const w = Math.max(0, c) * this.#inverseHeights[triangle * 3 + 2];
    this.barycentrics[0] = u / (u + v + w);
    this.barycentrics[1] = v / (u + v + w);
    this.barycentrics[2] = w / (u + v + w);
  }
}
