// Quadric error metrics with attributes (Garland and Heckbert 1997; Hoppe 1999, "New Quadric Metric for
// Simplifying Meshes with Appearance Attributes").
//
// An attribute is a linear function of position over each triangle. A wedge keeps the weighted mean of
// its triangles' functions, which is the best value wherever its point goes. Their scatter about that
// mean is a quadric in position alone, so it is added to the point's, and only a 3×3 system is solved.
import { dotAt } from '../../mesh/triangles.js';
import { nextCorner } from '../../scene/geometry.js';
import type { PlacedMesh } from './placed-mesh.js';
import type { Channel, Weights } from './weights.js';

/** The upper triangle of a symmetric 4×4 matrix: xx xy xz xw yy yz yw zz zw ww. */
export const QUADRIC = 10;
/** As a share of a quadric's trace. Directions that are flatter than this count as free. */
const DAMPING = 3e-4;
/** The most that a normal or a colour is extrapolated to change over a pixel. */
const MAX_SLOPE = 0.5;

/** Adds `weight` times the square of the linear function (x, y, z, w)·(p, 1). */
export function addSquare(
  q: Float64Array,
  at: number,
  weight: number,
  x: number,
  y: number,
  z: number,
  w: number,
): void {
  const wx = weight * x;
  const wy = weight * y;
  const wz = weight * z;
  q[at] += wx * x;
  q[at + 1] += wx * y;
  q[at + 2] += wx * z;
  q[at + 3] += wx * w;
  q[at + 4] += wy * y;
  q[at + 5] += wy * z;
  q[at + 6] += wy * w;
  q[at + 7] += wz * z;
  q[at + 8] += wz * w;
  q[at + 9] += weight * w * w;
}

/**
 * Moves `point` to the quadric's minimum, and returns the error there. Along directions in which the
 * quadric is flat, the point stays where it was.
 */
export function minimize(q: Float64Array, point: Float64Array): number {
  const damping = DAMPING * (q[0] + q[4] + q[7]) + 1e-30;
  const xx = q[0] + damping;
  const yy = q[4] + damping;
  const zz = q[7] + damping;
  const cxx = yy * zz - q[5] * q[5];
  const cxy = q[2] * q[5] - q[1] * zz;
  const cxz = q[1] * q[5] - q[2] * yy;
  const cyy = xx * zz - q[2] * q[2];
  const cyz = q[1] * q[2] - xx * q[5];
  const czz = xx * yy - q[1] * q[1];
  const inverse = 1 / (xx * cxx + q[1] * cxy + q[2] * cxz);
  let x = point[0];
  let y = point[1];
  let z = point[2];
  // The later steps remove the damping's bias where the quadric is not flat.
  for (let step = 0; ; step++) {
    const gx = q[0] * x + q[1] * y + q[2] * z + q[3];
    const gy = q[1] * x + q[4] * y + q[5] * z + q[6];
    const gz = q[2] * x + q[5] * y + q[7] * z + q[8];
    if (step === 3) {
      point[0] = x;
      point[1] = y;
      point[2] = z;
      return Math.max(0, (gx + q[3]) * x + (gy + q[6]) * y + (gz + q[8]) * z + q[9]);
    }
    x -= (cxx * gx + cxy * gy + cxz * gz) * inverse;
    y -= (cxy * gx + cyy * gy + cyz * gz) * inverse;
    z -= (cxz * gx + cyz * gy + czz * gz) * inverse;
  }
}

/** One attribute's wedges, as they are merged. */
export class Wedges {
  readonly size: number;
  /** For each corner. */
  readonly ofCorner: Uint32Array;
  /** For each wedge: its weight, then a function (x, y, z, w) for each component. The last is spare. */
  readonly records: Float32Array;
  readonly stride: number;

  constructor({ size, wedges }: Channel, count: number) {
    this.size = size;
    this.stride = 1 + 4 * size;
    this.ofCorner = wedges.slice();
    this.records = new Float32Array((count + 1) * this.stride);
  }

  /** Adds the error of giving two wedges one value to the quadric at `at`. */
  addMergeError(a: number, b: number, quadrics: Float64Array, at: number): void {
    const { records: r, stride } = this;
    let i = a * stride;
    let j = b * stride;
    const weight = (r[i] * r[j]) / (r[i] + r[j]);
    if (!(weight > 0)) return;
    for (let left = this.size; left > 0; left--, i += 4, j += 4)
      addSquare(
        quadrics,
        at,
        weight,
        r[i + 1] - r[j + 1],
        r[i + 2] - r[j + 2],
        r[i + 3] - r[j + 3],
        r[i + 4] - r[j + 4],
      );
  }

  /** Merges wedge `b` into wedge `a`. */
  merge(a: number, b: number): void {
    const { records, stride } = this;
    const total = records[a * stride] + records[b * stride];
    const share = total > 0 ? records[b * stride] / total : 1;
    records[a * stride] = total;
    for (let i = 1; i < stride; i++)
      records[a * stride + i] += share * (records[b * stride + i] - records[a * stride + i]);
  }

  valueAt(wedge: number, component: number, positions: Float32Array, point: number): number {
    const { records } = this;
    const at = wedge * this.stride + 1 + 4 * component;
    return (
      records[at] * positions[point * 3] +
      records[at + 1] * positions[point * 3 + 1] +
      records[at + 2] * positions[point * 3 + 2] +
      records[at + 3]
    );
  }
}

/** Sets `out` to the xyz gradient of each corner's barycentric coordinate. It is zero with no area. */
export function barycentricGradients(
  {
    positions,
    indices,
    normals,
    areas,
  }: Pick<PlacedMesh, 'positions' | 'indices' | 'normals' | 'areas'>,
  triangle: number,
  out: Float64Array,
): void {
  const at = triangle * 3;
  const scale = areas[triangle] > 0 ? 0.5 / areas[triangle] : 0;
  for (let corner = 0; corner < 3; corner++) {
    const from = indices[at + ((corner + 1) % 3)] * 3;
    const to = indices[at + ((corner + 2) % 3)] * 3;
    const x = (positions[to] - positions[from]) * scale;
    const y = (positions[to + 1] - positions[from + 1]) * scale;
    const z = (positions[to + 2] - positions[from + 2]) * scale;
    out[corner * 3] = normals[at + 1] * z - normals[at + 2] * y;
    out[corner * 3 + 1] = normals[at + 2] * x - normals[at] * z;
    out[corner * 3 + 2] = normals[at] * y - normals[at + 1] * x;
  }
}

/** Each point's quadric: the planes of its triangles, and those that stand on its borders and seams. */
export function planeQuadrics(mesh: PlacedMesh, { planes, edges }: Weights): Float64Array {
  const { positions, indices, normals } = mesh;
  const quadrics = new Float64Array((positions.length / 3) * QUADRIC);
  const gradients = new Float64Array(9);
  function addPlane(point: number, weight: number, vectors: ArrayLike<number>, i: number): void {
    const offset = -dotAt(vectors, i, positions, point);
    addSquare(
      quadrics,
      point * QUADRIC,
      weight,
      vectors[i * 3],
      vectors[i * 3 + 1],
      vectors[i * 3 + 2],
      offset,
    );
  }
  for (let triangle = 0; triangle < planes.length; triangle++) {
    for (let corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
      addPlane(indices[corner], planes[triangle] / 3, normals, triangle);
      if (edges[corner] === 0) continue;
      barycentricGradients(mesh, triangle, gradients);
      const opposite = (corner + 2) % 3;
      const weight = edges[corner] / 2 / dotAt(gradients, opposite, gradients, opposite);
      addPlane(indices[corner], weight, gradients, opposite);
      addPlane(indices[nextCorner(corner)], weight, gradients, opposite);
    }
  }
  return quadrics;
}

/** Fills a channel's wedges from their triangles, and adds their scatter to `quadrics`. */
export function createWedges(mesh: PlacedMesh, channel: Channel, quadrics: Float64Array): Wedges {
  const { positions, indices, vertices, areas } = mesh;
  const { attributes, layout, sources } = mesh.work;
  const wedges = new Wedges(channel, sources.length);
  const { records, size } = wedges;
  const spare = sources.length;
  const first = spare * wedges.stride;
  const gradients = new Float64Array(9);
  const maxSlope = channel.kind === 'normal' || channel.kind === 'color' ? MAX_SLOPE : Infinity;
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const at = triangle * 3;
    barycentricGradients(mesh, triangle, gradients);
    const a = vertices[at] * layout.stride + channel.column;
    const b = vertices[at + 1] * layout.stride + channel.column;
    const c = vertices[at + 2] * layout.stride + channel.column;
    let squaredSlope = 0;
    for (let i = 0; i < size; i++) {
      const toB = attributes[b + i] - attributes[a + i];
      const toC = attributes[c + i] - attributes[a + i];
      for (let axis = 0; axis < 3; axis++) {
        const slope = toB * gradients[3 + axis] + toC * gradients[6 + axis];
        records[first + 1 + 4 * i + axis] = slope;
        squaredSlope += slope * slope;
      }
    }
    // A narrow bevel's normal turns quickly, but does not go on turning beyond the bevel.
    if (squaredSlope > maxSlope * maxSlope) {
      const shrink = maxSlope / Math.sqrt(squaredSlope);
      for (let i = 1; i < wedges.stride; i++) records[first + i] *= shrink;
    }
    records[first] = channel.weights[triangle] / 3;
    for (let corner = at; corner < at + 3; corner++) {
      const value = vertices[corner] * layout.stride + channel.column;
      for (let i = 0; i < size; i++) {
        records[first + 4 + 4 * i] = 0;
        records[first + 4 + 4 * i] =
          attributes[value + i] - wedges.valueAt(spare, i, positions, indices[corner]);
      }
      wedges.addMergeError(channel.wedges[corner], spare, quadrics, indices[corner] * QUADRIC);
      wedges.merge(channel.wedges[corner], spare);
    }
  }
  return wedges;
}
