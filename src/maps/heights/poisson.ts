// Weighted least-squares integration of height differences, which is a Poisson equation. It is solved
// by conjugate gradients with a multigrid V-cycle as the preconditioner. Unlike a Fourier solver, that
// takes weights, and so masks, and any size.

/**
 * The weight of the edge from each texel to the next on its right, and to the one below. Edges wrap
 * around, so those of the last column and row are zero unless the map tiles.
 */
export interface EdgeWeights {
  width: number;
  height: number;
  right: Float32Array;
  down: Float32Array;
}

/** Of the preconditioned residual's norm, relative to its first value. */
const TOLERANCE = 3e-4;
const MAX_ITERATIONS = 60;

/** Writes one row of the weighted Laplacian of `values` to `into`, from `offset` on. */
function laplacianRow(
  edges: EdgeWeights,
  values: Float32Array,
  y: number,
  into: Float32Array,
  offset: number,
): void {
  const { width, height, right, down } = edges;
  const row = y * width;
  const above = ((y + height - 1) % height) * width;
  const below = ((y + 1) % height) * width;
  for (let x = 0; x < width; x++) {
    const west = row + (x > 0 ? x : width) - 1;
    const east = row + (x + 1 < width ? x + 1 : 0);
    const value = values[row + x];
    into[offset + x] =
      right[west] * (value - values[west]) +
      right[row + x] * (value - values[east]) +
      down[above + x] * (value - values[above + x]) +
      down[row + x] * (value - values[below + x]);
  }
}

/** One grid of the multigrid hierarchy. */
class Level {
  readonly #edges: EdgeWeights;
  readonly #coarser?: { level: Level; rhs: Float32Array; solution: Float32Array };

  constructor(edges: EdgeWeights) {
    this.#edges = edges;
    if (edges.right.length <= 4) return;
    const coarse = coarsened(edges);
    const [rhs, solution] = [0, 1].map(() => new Float32Array(coarse.right.length));
    this.#coarser = { level: new Level(coarse), rhs, solution };
  }

  /** One Gauss-Seidel sweep. Sweeps in opposite directions keep the V-cycle symmetric. */
  #relax(values: Float32Array, rhs: Float32Array, step: 1 | -1): void {
    const { width, height, right, down } = this.#edges;
    for (let y = step > 0 ? 0 : height - 1; y >= 0 && y < height; y += step) {
      const row = y * width;
      const above = ((y + height - 1) % height) * width;
      const below = ((y + 1) % height) * width;
      for (let x = step > 0 ? 0 : width - 1; x >= 0 && x < width; x += step) {
        const west = row + (x > 0 ? x : width) - 1;
        const east = row + (x + 1 < width ? x + 1 : 0);
        const scale = 1 / (right[west] + right[row + x] + down[above + x] + down[row + x] || 1);
        const vertical = down[above + x] * values[above + x] + down[row + x] * values[below + x];
        const horizontal = right[west] * values[west] + right[row + x] * values[east];
        values[row + x] = (rhs[row + x] + vertical + horizontal) * scale;
      }
    }
  }

  /** Writes an approximate solution for `rhs` to `values`. */
  vCycle(rhs: Float32Array, values: Float32Array): void {
    const { width, height } = this.#edges;
    this.#relax(values.fill(0), rhs, 1);
    if (this.#coarser) {
      const { level, rhs: residuals, solution } = this.#coarser;
      const row = new Float32Array(width);
      const coarseWidth = (width + 1) >> 1;
      residuals.fill(0);
      for (let y = 0; y < height; y++) {
        laplacianRow(this.#edges, values, y, row, 0);
        const first = (y >> 1) * coarseWidth;
        for (let x = 0; x < width; x++) residuals[first + (x >> 1)] += rhs[y * width + x] - row[x];
      }
      level.vCycle(residuals, solution);
      for (let y = 0; y < height; y++) {
        const first = (y >> 1) * coarseWidth;
        for (let x = 0; x < width; x++) values[y * width + x] += solution[first + (x >> 1)];
      }
    }
    this.#relax(values, rhs, -1);
  }
}

/** Merges texels 2×2. An edge has the mean weight of the two that it replaces. */
function coarsened({ width, height, right, down }: EdgeWeights): EdgeWeights {
  const columns = (width + 1) >> 1;
  const rows = (height + 1) >> 1;
  const [coarseRight, coarseDown] = [0, 1].map(() => new Float32Array(columns * rows));
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = y * width + x;
      const to = (y >> 1) * columns + (x >> 1);
      if (columns > 1 && (x % 2 === 1 || x === width - 1)) coarseRight[to] += right[at] / 2;
      if (rows > 1 && (y % 2 === 1 || y === height - 1)) coarseDown[to] += down[at] / 2;
    }
  }
  return { width: columns, height: rows, right: coarseRight, down: coarseDown };
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Heights are known only up to a constant, which rounding would otherwise let grow. */
function removeMean(values: Float32Array): void {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  for (let i = 0, mean = sum / values.length; i < values.length; i++) values[i] -= mean;
}

/** The values whose weighted Laplacian is `rhs`, which is overwritten. */
export function solvePoisson(edges: EdgeWeights, rhs: Float32Array): Float32Array {
  const finest = new Level(edges);
  const [solution, direction, scratch] = [0, 1, 2].map(() => new Float32Array(rhs.length));
  const residual = rhs;
  let first = 0;
  let previous = Infinity;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    finest.vCycle(residual, scratch);
    removeMean(scratch);
    const norm = dot(residual, scratch);
    first ||= norm;
    if (!(norm > TOLERANCE ** 2 * first)) break;
    const kept = norm / previous;
    for (let i = 0; i < rhs.length; i++) direction[i] = scratch[i] + kept * direction[i];
    for (let y = 0; y < edges.height; y++)
      laplacianRow(edges, direction, y, scratch, y * edges.width);
    const step = norm / dot(direction, scratch);
    for (let i = 0; i < rhs.length; i++) {
      solution[i] += step * direction[i];
      residual[i] -= step * scratch[i];
    }
    previous = norm;
  }
  return solution;
}
