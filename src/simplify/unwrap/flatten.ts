// Parameterises one chart: a projection onto its mean plane, relaxed towards an isometry by the
// as-rigid-as-possible energy (Liu et al. 2008, "A Local/Global Approach to Mesh Parameterization").
import { groupBy } from '../../mesh/group-by.js';
import { distanceAt, dotAt, facesOf, planeAxes, sum, type Mesh } from '../../mesh/triangles.js';
import { nextCorner, triangleOf, uvArea } from '../../scene/geometry.js';

/** Gauss-Seidel sweeps. They even out steep faces; stretch that is shared is removed beforehand. */
const SWEEPS = 8;
/** No step shrinks a triangle below this share of its true area, so none turns over. */
const MIN_AREA = 0.3;

/** For each corner, the gradient of its barycentric coordinate, in axes that lie in its triangle. */
function cornerGradients({ positions, indices }: Mesh, areas: Float32Array): Float64Array {
  const gradients = new Float64Array(indices.length * 2);
  for (let at = 0; at < indices.length; at += 3) {
    if (areas[at / 3] === 0) continue;
    const base = distanceAt(positions, indices[at], indices[at + 1]);
    const left = distanceAt(positions, indices[at], indices[at + 2]);
    const right = distanceAt(positions, indices[at + 1], indices[at + 2]);
    // The triangle is (0, 0), (base, 0), (x, y).
    const x = (base * base + left * left - right * right) / (2 * base);
    const y = (2 * areas[at / 3]) / base;
    gradients[at * 2] = -1 / base;
    gradients[at * 2 + 1] = (x / base - 1) / y;
    gradients[at * 2 + 2] = 1 / base;
    gradients[at * 2 + 3] = -x / base / y;
    gradients[at * 2 + 5] = 1 / y;
  }
  return gradients;
}

class Parameterization {
  readonly uvs: Float64Array;
  readonly #indices: Uint32Array;
  readonly #areas: Float32Array;
  readonly #gradients: Float64Array;
  /** du/dx, du/dy, dv/dx and dv/dy of one triangle. */
  readonly #jacobian = new Float64Array(4);

  constructor(mesh: Mesh) {
    const { normals, areas } = facesOf(mesh);
    this.#indices = mesh.indices;
    this.#areas = areas;
    this.#gradients = cornerGradients(mesh, areas);
    const mean = [0, 0, 0];
    for (let i = 0; i < normals.length; i++) mean[i % 3] += normals[i] * areas[triangleOf(i)];
    const length = Math.hypot(...mean);
    const axes = planeAxes(length > 0 ? mean.map((value) => value / length) : [0, 0, 1]);
    this.uvs = new Float64Array((mesh.positions.length / 3) * 2);
    for (let i = 0; i < this.uvs.length; i++)
      this.uvs[i] = dotAt(mesh.positions, i >> 1, axes[i & 1], 0);
  }

  #jacobianOf(triangle: number): Float64Array {
    const { uvs } = this;
    const gradients = this.#gradients;
    const at = triangle * 3;
    for (let row = 0; row < 2; row++) {
      const origin = uvs[this.#indices[at] * 2 + row];
      const toB = uvs[this.#indices[at + 1] * 2 + row] - origin;
      const toC = uvs[this.#indices[at + 2] * 2 + row] - origin;
      this.#jacobian[row * 2] = toB * gradients[at * 2 + 2];
      this.#jacobian[row * 2 + 1] = toB * gradients[at * 2 + 3] + toC * gradients[at * 2 + 5];
    }
    return this.#jacobian;
  }

  #uvArea(triangle: number): number {
    const indices = this.#indices;
    const at = triangle * 3;
    return uvArea(this.uvs, indices[at], indices[at + 1], indices[at + 2]);
  }

  /** Undoes the mean stretch, by the inverse Cholesky factor of J·Jᵀ, and restores the true area. */
  normalize(): void {
    const { uvs } = this;
    let uu = 0;
    let uv = 0;
    let vv = 0;
    let flatArea = 0;
    this.#areas.forEach((area, triangle) => {
      const j = this.#jacobianOf(triangle);
      uu += area * (j[0] * j[0] + j[1] * j[1]);
      uv += area * (j[0] * j[2] + j[1] * j[3]);
      vv += area * (j[2] * j[2] + j[3] * j[3]);
      flatArea += this.#uvArea(triangle);
    });
    const ratio = Math.sqrt(Math.sqrt(vv - (uv * uv) / uu) / Math.sqrt(uu));
    const scale = Math.sqrt(sum(this.#areas) / flatArea);
    if (!(scale * ratio > 0 && scale * ratio < Infinity)) return;
    for (let at = 0; at < uvs.length; at += 2) {
      uvs[at + 1] = ((uvs[at + 1] - (uvs[at] * uv) / uu) * scale) / ratio;
      uvs[at] *= scale * ratio;
    }
  }

  /** Moves a vertex to where its triangles are closest to rotated copies of their true shapes. */
  relax(vertex: number, corners: Uint32Array, from: number, to: number): void {
    const { uvs } = this;
    const gradients = this.#gradients;
    let du = 0;
    let dv = 0;
    let stiffness = 0;
    for (let i = from; i < to; i++) {
      const area = this.#areas[triangleOf(corners[i])];
      const j = this.#jacobianOf(triangleOf(corners[i]));
      const scale = 1 / (Math.sqrt((j[0] + j[3]) ** 2 + (j[2] - j[1]) ** 2) || 1);
      const cos = (j[0] + j[3]) * scale;
      const sin = (j[2] - j[1]) * scale;
      const x = gradients[corners[i] * 2];
      const y = gradients[corners[i] * 2 + 1];
      du += area * ((cos - j[0]) * x - (sin + j[1]) * y);
      dv += area * ((sin - j[2]) * x + (cos - j[3]) * y);
      stiffness += area * (x * x + y * y);
    }
    if (!(stiffness > 0)) return;
    // A triangle's area is linear in the step, so the longest safe step is known exactly.
    let step = 1 / stiffness;
    for (let i = from; i < to; i++) {
      const b = this.#indices[nextCorner(corners[i])] * 2;
      const c = this.#indices[nextCorner(nextCorner(corners[i]))] * 2;
      const shrinks = (du * (uvs[c + 1] - uvs[b + 1]) - dv * (uvs[c] - uvs[b])) / 2;
      if (shrinks <= 0) continue;
      const triangle = triangleOf(corners[i]);
      const spare = this.#uvArea(triangle) - MIN_AREA * this.#areas[triangle];
      step = Math.min(step, Math.max(0, spare) / shrinks);
    }
    uvs[vertex * 2] += step * du;
    uvs[vertex * 2 + 1] += step * dv;
  }
}

/**
 * A UV for each vertex, in the mesh's units, with triangles anticlockwise. No triangle is folded if all
 * face the mean normal, but distant parts of the chart may overlap.
 */
export function flatten(mesh: Mesh): Float64Array {
  const { positions, indices } = mesh;
  const chart = new Parameterization(mesh);
  if (indices.length === 3) return chart.uvs;
  chart.normalize();
  const vertexCount = positions.length / 3;
  const { starts, items } = groupBy(indices.length, vertexCount, (corner) => indices[corner]);
  for (let sweep = 0; sweep < SWEEPS; sweep++)
    for (let vertex = 0; vertex < vertexCount; vertex++)
      chart.relax(vertex, items, starts[vertex], starts[vertex + 1]);
  chart.normalize();
  return chart.uvs;
}
