// The fallback: charts that are projected onto a plane. It takes linear time on any mesh, and makes
// more charts than xatlas.
import { getOrAdd } from '../../scene/cache.js';
import { triangleOf } from '../../scene/geometry.js';
import { dotAt, planeAxes, type Faces, type Mesh } from '../../mesh/triangles.js';
import type { Chart } from './charts.js';

/** A chart takes faces within 55° of its plane, which are drawn at least this densely. */
const MIN_COSINE = 0.57;

/** Whether an edge of `a` has all of `b` outside it. Each is three uv pairs, anticlockwise. */
function separates(a: number[], b: number[]): boolean {
  return [0, 2, 4].some((from) => {
    const dx = a[(from + 2) % 6] - a[from];
    const dy = a[(from + 3) % 6] - a[from + 1];
    const tolerance = 1e-6 * (dx * dx + dy * dy);
    return [0, 2, 4].every(
      (at) => dx * (b[at + 1] - a[from + 1]) - dy * (b[at] - a[from]) <= tolerance,
    );
  });
}

/** The triangles of a chart, in a uniform grid. A ramp or a screw thread would wind over itself. */
class OverlapGrid {
  readonly #cells = new Map<number, number[][]>();
  readonly #cellSize: number;

  constructor(cellSize: number) {
    this.#cellSize = cellSize;
  }

  /** Adds the triangle, unless it overlaps one that is there. */
  tryAdd(uvs: number[]): boolean {
    const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
      [Math.min, Math.max].map((pick) =>
        Math.floor(pick(uvs[axis], uvs[axis + 2], uvs[axis + 4]) / this.#cellSize),
      ),
    );
    const cells = [];
    for (let y = top; y <= bottom; y++)
      for (let x = left; x <= right; x++)
        cells.push(getOrAdd(this.#cells, y * 65536 + x, () => []));
    if (
      cells.some((cell) => cell.some((other) => !separates(uvs, other) && !separates(other, uvs)))
    )
      return false;
    for (const cell of cells) cell.push(uvs);
    return true;
  }
}

function meanEdgeLength({ positions, indices }: Mesh, triangles: number[]) {
  let total = 0;
  let longest = 0;
  for (const triangle of triangles) {
    for (const other of [1, 2]) {
      const a = indices[triangle * 3] * 3;
      const b = indices[triangle * 3 + other] * 3;
      const length = Math.hypot(
        ...[0, 1, 2].map((axis) => positions[a + axis] - positions[b + axis]),
      );
      total += length;
      longest = Math.max(longest, length);
    }
  }
  // No triangle may span very many cells.
  return Math.max(total / (2 * triangles.length), longest / 64) || 1;
}

/** Grows a chart from each of the largest triangles that are left. */
export function projectedCharts(
  mesh: Mesh,
  { normals, areas }: Faces,
  twins: Int32Array,
  triangles: number[],
): Chart[] {
  const { positions, indices } = mesh;
  const cellSize = meanEdgeLength(mesh, triangles);
  const isFree = new Uint8Array(areas.length);
  for (const triangle of triangles) isFree[triangle] = 1;

  function grow(seed: number): Chart {
    const axes = planeAxes(areas[seed] > 0 ? normals.subarray(seed * 3, seed * 3 + 3) : [0, 0, 1]);
    const project = (triangle: number) =>
      [0, 1, 2].flatMap((i) =>
        axes.map((axis) => dotAt(positions, indices[triangle * 3 + i], axis, 0)),
      );
    const grid = new OverlapGrid(cellSize);
    const members = [seed];
    const corners = [project(seed)];
    grid.tryAdd(corners[0]);
    isFree[seed] = 0;
    for (const member of members) {
      for (const twin of twins.subarray(member * 3, member * 3 + 3)) {
        const next = triangleOf(twin);
        if (twin < 0 || !isFree[next]) continue;
        const uvs = project(next);
        if (
          areas[next] > 0 &&
          (dotAt(normals, seed, normals, next) < MIN_COSINE || !grid.tryAdd(uvs))
        )
          continue;
        isFree[next] = 0;
        members.push(next);
        corners.push(uvs);
      }
    }
    return { triangles: Uint32Array.from(members), uvs: Float64Array.from(corners.flat()) };
  }

  return triangles
    .toSorted((a, b) => areas[b] - areas[a])
    .flatMap((seed) => (isFree[seed] ? grow(seed) : []));
}
