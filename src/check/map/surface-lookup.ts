// A lookup from each texel of a map to its point on the mesh: the triangle, tangent frame and
// position derivatives.
import { vec3d } from 'wgpu-matrix';
import { hasMapUvs, mapSurface, mapUvs, type MapSurface } from '../../maps/uv/map-surface.js';
import { SurfaceFrame } from '../../maps/uv/surface-frame.js';
import { UvLayout } from '../../maps/uv/uv-layout.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { Primitive } from '../../scene/scene.js';

/** How far outside its triangle, in barycentric weight, rounding may leave a texel's centre. */
const BARYCENTRIC_TOLERANCE = 1e-3;

/**
 * True if the primitive's wrap modes agree with the rasteriser, which always repeats. Mirroring and
 * clamping do so only inside the unit square.
 */
export function samplesAsRasterised(primitive: Primitive): boolean {
  const { wrapU, wrapV } = primitive.material.normalMap ?? {};
  const repeats = [wrapU, wrapV].map((mode) => mode === 'repeat');
  return mapUvs(primitive).every((value, i) => repeats[i % 2] || Math.abs(value - 0.5) < 0.51);
}

export class SurfaceLookup {
  /** The frame at the texel last moved to. */
  readonly frame: SurfaceFrame;
  /** The derivatives of the surface position per texel, rightward and downward, at that texel. */
  readonly perColumn = new Float64Array(3);
  readonly perRow = new Float64Array(3);
  /** False if a texture transform rotates or mirrors the map relative to the tangents. */
  readonly followsTangents: boolean;
  readonly surface: MapSurface;
  readonly #width: number;
  readonly #height: number;
  /** Each texel's triangle index plus one, or zero if no triangle covers it. */
  readonly #triangleIds: Uint32Array;
  #triangle = -1;
  /** The current triangle's first corner, centroid and barycentric derivatives, in texels. */
  #setup = { x: 0, y: 0, middleX: 0, middleY: 0, bX: 0, bY: 0, cX: 0, cY: 0 };

  /**
   * The primitives must have tangents. Undefined if they cover no texel, or their wrap modes cannot
   * be rasterised.
   */
  static of(map: Bitmap, primitives: readonly Primitive[]): SurfaceLookup | undefined {
    const withUvs = primitives.filter(hasMapUvs);
    if (!withUvs.every(samplesAsRasterised)) return undefined;
    const lookup = new SurfaceLookup(map, withUvs);
    return lookup.#triangleIds.some((id) => id > 0) ? lookup : undefined;
  }

  private constructor({ width, height }: Bitmap, withUvs: Primitive[]) {
    this.surface = mapSurface(withUvs);
    this.frame = new SurfaceFrame(this.surface);
    this.followsTangents = withUvs.every(({ material }) => {
      const { rotation = 0, scale = [1, 1] } = material.normalMap?.transform ?? {};
      return rotation === 0 && Math.min(...scale) > 0;
    });
    this.#width = width;
    this.#height = height;
    const triangleIds = (this.#triangleIds = new Uint32Array(width * height));
    new UvLayout(this.surface).rasterize({ width, height }, (texel, triangle) => {
      triangleIds[texel] = triangle + 1;
    });
  }

  covers(texel: number): boolean {
    return this.#triangleIds[texel] > 0;
  }

  /**
   * Moves to a texel. Returns false, leaving the frame invalid, if the texel maps to no single
   * point on the mesh.
   */
  moveTo(texel: number): boolean {
    const triangle = this.#triangleIds[texel] - 1;
    if (triangle < 0) return false;
    if (triangle !== this.#triangle) this.#setUpTriangle(triangle);
    const { x, y, middleX, middleY, bX, bY, cX, cY } = this.#setup;
    const nearestCopy = (at: number, middle: number, side: number) =>
      at + side * Math.round((middle - at) / side);
    const dx = nearestCopy((texel % this.#width) + 0.5, middleX, this.#width) - x;
    const dy = nearestCopy(Math.floor(texel / this.#width) + 0.5, middleY, this.#height) - y;
    const b = bX * dx + bY * dy;
    const c = cX * dx + cY * dy;
    this.frame.moveTo(triangle, b, c);
    return (
      b > -BARYCENTRIC_TOLERANCE && c > -BARYCENTRIC_TOLERANCE && b + c < 1 + BARYCENTRIC_TOLERANCE
    );
  }

  #setUpTriangle(triangle: number): void {
    const { positions, uvs, indices } = this.surface;
    const corners = indices.subarray(triangle * 3, triangle * 3 + 3);
    const [x, xB, xC] = [0, 1, 2].map((i) => uvs[corners[i] * 2] * this.#width);
    const [y, yB, yC] = [0, 1, 2].map((i) => uvs[corners[i] * 2 + 1] * this.#height);
    const scale = 1 / ((xB - x) * (yC - y) - (xC - x) * (yB - y));
    const [bX, bY, cX, cY] = [yC - y, x - xC, y - yB, xB - x].map((value) => value * scale);
    for (let axis = 0; axis < 3; axis++) {
      const toB = positions[corners[1] * 3 + axis] - positions[corners[0] * 3 + axis];
      const toC = positions[corners[2] * 3 + axis] - positions[corners[0] * 3 + axis];
      this.perColumn[axis] = bX * toB + cX * toC;
      this.perRow[axis] = bY * toB + cY * toC;
    }
    const middleX = (x + xB + xC) / 3;
    const middleY = (y + yB + yC) / 3;
    this.#setup = { x, y, middleX, middleY, bX, bY, cX, cY };
    this.#triangle = triangle;
  }

  /** The size on the surface of the texel last moved to. */
  get texelSize(): number {
    return Math.sqrt(vec3d.length(this.perColumn) * vec3d.length(this.perRow));
  }
}
