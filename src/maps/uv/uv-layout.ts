// Rasterises a mesh into its UV space. This is CPU work so that it is exact: a GPU snaps vertices to
// a grid that differs between vendors, and drops the triangles that fall between texel centres.

/** The texels to sample: a whole map, or a band of its rows. */
export interface TexelGrid {
  width: number;
  height: number;
  /** Default 0. */
  firstRow?: number;
  /** Default: down to the last row. */
  rowCount?: number;
  /** Where in each texel the sample lies. Default [0.5, 0.5], the centre. */
  sample?: readonly [x: number, y: number];
}

/**
 * Called at most once per texel. Texels are indexed from the grid's first row. `b` and `c` are the
 * barycentric weights of the triangle's second and third corners.
 */
export type TexelVisitor = (texel: number, triangle: number, b: number, c: number) => void;

/** A triangle's UVs, offset by whole UV tiles so that part of it lies in the unit square. */
interface UvTriangle {
  triangle: number;
  u: [number, number, number];
  v: [number, number, number];
}

/** The most UV tiles along an axis that one triangle is rasterised in. */
const MAX_REPEATS = 4;

/** How far past a tile's border a UV may stray by rounding. */
const BORDER_TOLERANCE = 1e-6;

/**
 * How far inside its triangle a conservative sample is placed, in texels. A point exactly on a hard
 * edge would belong equally to the face on the other side.
 */
const CONSERVATIVE_INSET = 1 / 8;

/** The UV tiles that a triangle overlaps along one axis, or whether it overlaps the `only` one. */
function tilesUnder(values: number[], only?: number): number[] {
  const first = Math.floor(Math.min(...values) + BORDER_TOLERANCE);
  const count = Math.ceil(Math.max(...values) - BORDER_TOLERANCE) - first;
  if (only !== undefined) return only >= first && only < first + Math.max(count, 1) ? [only] : [];
  const length = Math.min(Math.max(count, 1), MAX_REPEATS);
  const start = Math.max(first, Math.min(0, first + count - length));
  return Array.from({ length }, (_, i) => start + i);
}

const doubleArea = (x: number[], y: number[]) =>
  (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);

/** The coverage of each texel: by no triangle, by one, or by several. */
class Coverage {
  overlapping = 0;
  /**
   * 0 is uncovered and 1 is covered once. A value n > 1 starts a run of n − 1 overlapped texels.
   * Runs are skipped, with path compression, so that thousands of stacked faces do not each cost a
   * whole map.
   */
  readonly #states: Uint32Array;

  constructor(texelCount: number) {
    this.#states = new Uint32Array(texelCount + 1);
  }

  /** The first texel from `texel` on that is not yet known to be overlapped. */
  nextOpen(texel: number): number {
    const states = this.#states;
    while (states[texel] > 1) {
      const next = texel + states[texel] - 1;
      if (states[next] > 1) states[texel] += states[next] - 1;
      texel = next;
    }
    return texel;
  }

  /** Covers a texel that `nextOpen` returned. True if it was uncovered before. */
  cover(texel: number): boolean {
    if (this.#states[texel]++ === 0) return true;
    this.overlapping++;
    return false;
  }

  isUncovered(texel: number): boolean {
    return this.#states[texel] === 0;
  }
}

/** A triangle in raster coordinates, where samples lie on integers. */
interface RasterTriangle {
  triangle: number;
  x: number[];
  y: number[];
}

interface RasterTarget {
  width: number;
  firstRow: number;
  endRow: number;
  coverage: Coverage;
}

/**
 * Scanline fill. Spans are half-open, and each edge is evaluated from top to bottom, so that its
 * two triangles compute the same crossing: a sample on a shared edge belongs to exactly one of
 * them.
 */
function fillInside(
  { triangle, x, y }: RasterTriangle,
  target: RasterTarget,
  visit: TexelVisitor,
): void {
  const { width, firstRow, endRow, coverage } = target;
  const [top, middle, bottom] = [0, 1, 2].sort((i, j) => y[i] - y[j]);
  const crossing = (from: number, to: number, row: number) =>
    x[from] + ((x[to] - x[from]) * (row - y[from])) / (y[to] - y[from]);
  const scale = 1 / doubleArea(x, y);
  const bPerColumn = (y[2] - y[0]) * scale;
  const bPerRow = (x[0] - x[2]) * scale;
  const cPerColumn = (y[0] - y[1]) * scale;
  const cPerRow = (x[1] - x[0]) * scale;

  const end = Math.min(endRow, y[bottom]);
  for (let row = Math.max(firstRow, Math.ceil(y[top])); row < end; row++) {
    const long = crossing(top, bottom, row);
    const short = row < y[middle] ? crossing(top, middle, row) : crossing(middle, bottom, row);
    const rowStart = (row - firstRow) * width;
    const first = rowStart + Math.max(0, Math.ceil(Math.min(long, short)));
    const last = rowStart + Math.min(width, Math.ceil(Math.max(long, short)));
    for (let texel = coverage.nextOpen(first); texel < last; texel = coverage.nextOpen(texel + 1)) {
      if (!coverage.cover(texel)) continue;
      const dx = texel - rowStart - x[0];
      const dy = row - y[0];
      visit(texel, triangle, bPerColumn * dx + bPerRow * dy, cPerColumn * dx + cPerRow * dy);
    }
  }
}

/**
 * Conservative rasterisation of the edge that starts at corner `from`: a DDA along its major axis,
 * which visits the texels that are still uncovered.
 */
function rasterizeEdge(
  shape: RasterTriangle,
  from: number,
  target: RasterTarget,
  visit: TexelVisitor,
): void {
  const { triangle, x, y } = shape;
  const { width, firstRow, endRow, coverage } = target;
  const to = (from + 1) % 3;
  const dx = x[to] - x[from];
  const dy = y[to] - y[from];
  const steep = Math.abs(dy) > Math.abs(dx);
  const [start, length] = steep ? [y[from], dy] : [x[from], dx];
  const first = Math.max(steep ? firstRow : 0, Math.round(Math.min(start, start + length)));
  const end = Math.min(steep ? endRow : width, Math.max(start, start + length) + 0.5);
  const edgeLength = Math.sqrt(dx * dx + dy * dy);
  const inset = Math.min(1 / 3, (CONSERVATIVE_INSET * edgeLength) / Math.abs(doubleArea(x, y)));
  const endInset = Math.min(1 / 2, CONSERVATIVE_INSET / edgeLength);
  const weights = [inset, inset, inset];
  for (let step = first; step < end; step++) {
    const t = Math.min(1, Math.max(0, (step - start) / length));
    const across = steep ? x[from] + t * dx : y[from] + t * dy;
    const nearest = Math.round(across);
    // An edge that runs along the border between two texels enters neither.
    if (nearest - across === 0.5) continue;
    const column = steep ? nearest : step;
    const row = steep ? step : nearest;
    if (column < 0 || column >= width || row < firstRow || row >= endRow) continue;
    const texel = (row - firstRow) * width + column;
    if (!coverage.isUncovered(texel)) continue;
    coverage.cover(texel);
    const along = Math.min(1 - endInset, Math.max(endInset, t));
    weights[from] = (1 - along) * (1 - inset);
    weights[to] = along * (1 - inset);
    visit(texel, triangle, weights[1], weights[2]);
  }
}

/**
 * Where a mesh's triangles lie in its map. UVs start at the top left and repeat outside 0..1.
 *
 * Where triangles overlap, the first one wins, and those inside 0..1 come before the rest: artists
 * move a stacked copy one tile over to keep it out of the bake.
 */
export class UvLayout {
  readonly #triangles: UvTriangle[];
  /**
   * The minimum and maximum v of each triangle, in a flat array for fast culling against a band of
   * rows.
   */
  readonly #extents: Float64Array;

  /** @param tile The top left corner of a UDIM tile. The map then shows only that, with no wrapping. */
  constructor(
    { uvs, indices }: { uvs: Float32Array; indices: Uint16Array | Uint32Array },
    tile?: [u: number, v: number],
  ) {
    const inUnitTile: UvTriangle[] = [];
    const wrapped: UvTriangle[] = [];
    const moved = (values: number[], by: number) => values.map((at) => at - by) as UvTriangle['u'];
    for (let triangle = 0; triangle < indices.length / 3; triangle++) {
      const corners = [0, 1, 2].map((corner) => indices[triangle * 3 + corner] * 2);
      const u = corners.map((at) => uvs[at]);
      const v = corners.map((at) => uvs[at + 1]);
      if (!doubleArea(u, v)) continue;
      for (const tileV of tilesUnder(v, tile?.[1])) {
        for (const tileU of tilesUnder(u, tile?.[0])) {
          const shape = { triangle, u: moved(u, tileU), v: moved(v, tileV) };
          (tileU === 0 && tileV === 0 ? inUnitTile : wrapped).push(shape);
        }
      }
    }
    this.#triangles = inUnitTile.concat(wrapped);
    this.#extents = new Float64Array(this.#triangles.length * 2);
    this.#triangles.forEach(({ v }, i) =>
      this.#extents.set([Math.min(...v), Math.max(...v)], i * 2),
    );
  }

  /** True if no triangle has any UV area. */
  get isEmpty(): boolean {
    return this.#triangles.length === 0;
  }

  /**
   * Visits each texel whose sample lies inside a triangle. `visitConservative` then gets the
   * remaining texels that an edge passes through, each with a point just inside the triangle, so
   * that islands thinner than a texel are not lost.
   *
   * @returns The number of samples that lie inside more than one triangle.
   */
  rasterize(grid: TexelGrid, visitInside: TexelVisitor, visitConservative?: TexelVisitor): number {
    const { width, height, firstRow = 0, rowCount = height - firstRow } = grid;
    const [sampleX, sampleY] = grid.sample ?? [0.5, 0.5];
    const endRow = firstRow + rowCount;
    const target = { width, firstRow, endRow, coverage: new Coverage(width * rowCount) };

    const inBand: RasterTriangle[] = [];
    const top = (firstRow - 1) / height;
    const bottom = (endRow + 1) / height;
    for (let i = 0; i < this.#triangles.length; i++) {
      if (this.#extents[i * 2] > bottom || this.#extents[i * 2 + 1] < top) continue;
      const { triangle, u, v } = this.#triangles[i];
      const x = u.map((at) => at * width - sampleX);
      const y = v.map((at) => at * height - sampleY);
      if (doubleArea(x, y) !== 0) inBand.push({ triangle, x, y });
    }

    for (const shape of inBand) fillInside(shape, target, visitInside);
    if (visitConservative) {
      for (const shape of inBand) {
        for (let corner = 0; corner < 3; corner++)
          rasterizeEdge(shape, corner, target, visitConservative);
      }
    }
    return target.coverage.overlapping;
  }
}
