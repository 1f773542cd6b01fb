// Finds how well each triangle can be seen from outside, by drawing depth buffers from all around.
import { boxOf, dotAt, facesOf, planeAxes, type Mesh } from '../../mesh/triangles.js';

/** The six axes, which look down the holes of machined parts, and a Fibonacci spiral. */
function viewDirections(count: number): number[][] {
  const axes = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign) => [0, 1, 2].map((i) => (i === axis ? sign : 0))),
  );
  const spiral = Array.from({ length: count }, (_, i) => {
    const y = 1 - (2 * i + 1) / count;
    const radius = Math.sqrt(1 - y * y);
    const angle = i * Math.PI * (3 - Math.sqrt(5));
    return [radius * Math.cos(angle), y, radius * Math.sin(angle)];
  });
  return [...axes, ...spiral];
}

/** In pixels. A point this little behind the surface still counts as seen. */
const DEPTH_TOLERANCE = 0.25;

/** An orthographic depth and triangle buffer. A larger depth is nearer. */
class DepthBuffer {
  readonly triangles: Int32Array;
  readonly #depths: Float32Array;
  readonly #mesh: Mesh;
  readonly #side: number;
  readonly #box: ReturnType<typeof boxOf>;
  /** x, y and depth of each vertex, in pixels. */
  readonly #screen: Float32Array;

  constructor(mesh: Mesh, side: number) {
    this.#mesh = mesh;
    this.#side = side;
    this.#box = boxOf(mesh);
    this.#screen = new Float32Array(mesh.positions.length);
    this.#depths = new Float32Array(side * side);
    this.triangles = new Int32Array(side * side);
  }

  lookFrom(direction: number[]): void {
    const { positions } = this.#mesh;
    const scale = (this.#side - 4) / (this.#box.diagonal || 1);
    [...planeAxes(direction), direction].forEach((axis, i) => {
      const offset = this.#side / 2 - scale * dotAt(this.#box.center, 0, axis, 0);
      const [x, y, z] = axis.map((value) => value * scale);
      for (let at = 0; at < positions.length; at += 3)
        this.#screen[at + i] =
          positions[at] * x + positions[at + 1] * y + positions[at + 2] * z + offset;
    });
    this.#depths.fill(-Infinity);
    this.triangles.fill(-1);
  }

  /** Pixel centres lie at whole coordinates. */
  draw(triangle: number, isDoubleSided: boolean): void {
    const screen = this.#screen;
    const { indices } = this.#mesh;
    const a = indices[triangle * 3] * 3;
    const b = indices[triangle * 3 + 1] * 3;
    const c = indices[triangle * 3 + 2] * 3;
    const ux = screen[b] - screen[a];
    const uy = screen[b + 1] - screen[a + 1];
    const vx = screen[c] - screen[a];
    const vy = screen[c + 1] - screen[a + 1];
    const area = ux * vy - uy * vx;
    if (area === 0 || (area < 0 && !isDoubleSided)) return;
    const left = Math.ceil(Math.min(screen[a], screen[b], screen[c]));
    const right = Math.max(screen[a], screen[b], screen[c]);
    const bottom = Math.max(screen[a + 1], screen[b + 1], screen[c + 1]);
    const inverse = 1 / area;
    for (
      let y = Math.ceil(Math.min(screen[a + 1], screen[b + 1], screen[c + 1]));
      y <= bottom;
      y++
    ) {
      const dy = y - screen[a + 1];
      for (let x = left, wasInside = false; x <= right; x++) {
        const dx = x - screen[a];
        const u = (dx * vy - dy * vx) * inverse;
        const v = (ux * dy - uy * dx) * inverse;
        if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6) {
          if (wasInside) break;
          continue;
        }
        wasInside = true;
        const depth = screen[a + 2] * (1 - u - v) + screen[b + 2] * u + screen[c + 2] * v;
        const pixel = y * this.#side + x;
        if (depth <= this.#depths[pixel]) continue;
        this.#depths[pixel] = depth;
        this.triangles[pixel] = triangle;
      }
    }
  }

  /** Whether a triangle's centroid is in front at any of the four pixels around it. */
  showsCentroid(triangle: number): boolean {
    const screen = this.#screen;
    const depths = this.#depths;
    const { indices } = this.#mesh;
    const a = indices[triangle * 3] * 3;
    const b = indices[triangle * 3 + 1] * 3;
    const c = indices[triangle * 3 + 2] * 3;
    const above =
      Math.floor((screen[a + 1] + screen[b + 1] + screen[c + 1]) / 3) * this.#side +
      Math.floor((screen[a] + screen[b] + screen[c]) / 3);
    const below = above + this.#side;
    const farthest = Math.min(depths[above], depths[above + 1], depths[below], depths[below + 1]);
    return (screen[a + 2] + screen[b + 2] + screen[c + 2]) / 3 + DEPTH_TOLERANCE >= farthest;
  }
}

/** What a triangle hides. */
export const HIDES = { nothing: 0, fromFront: 1, fromBothSides: 2 } as const;

/**
 * For each triangle: 1 if one side of it is open to the whole sky, and 0 only if no view shows any of
 * it. One that hides nothing is never 0.
 *
 * @param hides A value of `HIDES` for each triangle.
 * @param side The width of a view, in pixels.
 */
export function exposureOf(
  mesh: Mesh,
  hides: Uint8Array,
  views: number,
  side: number,
): Float32Array {
  const { normals } = facesOf(mesh);
  const directions = viewDirections(views);
  const buffer = new DepthBuffer(mesh, side);
  const exposure = Float32Array.from(hides, (kind) => (kind === HIDES.nothing ? 1e-6 : 0));
  for (const direction of directions) {
    buffer.lookFrom(direction);
    for (let triangle = 0; triangle < hides.length; triangle++)
      if (hides[triangle]) buffer.draw(triangle, hides[triangle] === HIDES.fromBothSides);
    const { triangles } = buffer;
    for (let pixel = 0; pixel < triangles.length; pixel++)
      if (triangles[pixel] >= 0) exposure[triangles[pixel]] ||= 1e-6;
    // The mean of the cosine over all directions, where it is positive, is a quarter.
    for (let triangle = 0; triangle < hides.length; triangle++)
      if (buffer.showsCentroid(triangle))
        exposure[triangle] +=
          (4 * Math.abs(dotAt(normals, triangle, direction, 0))) / directions.length;
  }
  return exposure;
}
