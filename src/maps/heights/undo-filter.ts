// The inverse of `fromHeight`'s gradient filter, which gives back even single-texel detail.
//
// The filter is a central difference, smoothed across its direction. With the smoothing undone, each
// slope joins the two texels either side of it. Those joins form closed chains along a row or column:
// 0, 2, 4 … 5, 3, 1 and back to 0, since the difference at a border is one-sided. In that order the
// texels make an ordinary Poisson problem that wraps.
import { solvePoisson } from './poisson.js';
import { shifted, type Slopes } from './slopes.js';

/** After this many texels, what the recursive filter started from has faded below rounding. */
const RUN_IN = 16;

/** Undoes the kernel [side, 1 − 2·side, side] along every row or column, in place. */
function unsmooth(
  values: Float32Array,
  count: number,
  stride: number,
  side: number,
  wrap: boolean,
) {
  if (side === 0) return;
  // The inverse is a first-order recursive filter, run in both directions.
  const pole = (2 * side - 1 + Math.sqrt(1 - 4 * side)) / (2 * side);
  const period = wrap ? count : 2 * count;
  const offsets = Int32Array.from({ length: count + 2 * RUN_IN }, (_, i) => {
    const at = (i - RUN_IN + RUN_IN * period) % period;
    return (at < count ? at : period - 1 - at) * stride;
  });
  const line = new Float64Array(offsets.length);
  for (let first = 0, lines = values.length / count; lines > 0; lines--) {
    for (let i = 0, state = 0; i < line.length; i++)
      line[i] = state = (1 - pole) * values[first + offsets[i]] + pole * state;
    for (let i = line.length - 1, state = 0; i >= RUN_IN; i--) {
      state = (1 - pole) * line[i] + pole * state;
      if (i < RUN_IN + count) values[first + offsets[i]] = state;
    }
    first += stride === 1 ? count : 1;
  }
}

/** Columns or rows in a closed chain. The step from each to the next is `spans` times the slope at `links`. */
type Chain = Record<'nodes' | 'links' | 'spans', number[]>;

/** An even count that wraps has two chains, which nothing joins. */
function chainsOf(count: number, wrap: boolean): Chain[] {
  const all = Array.from({ length: count }, (_, at) => at);
  const [evens, odds] = [0, 1].map((parity) => all.filter((at) => at % 2 === parity));
  if (wrap) {
    return (count % 2 === 0 ? [evens, odds] : [[...evens, ...odds]]).map((nodes) => ({
      nodes,
      links: nodes.map((at) => (at + 1) % count),
      spans: nodes.map(() => 2),
    }));
  }
  const nodes = [...evens, ...odds.reverse()];
  const spans = nodes.map((at, i) => nodes[(i + 1) % count] - at);
  const links = nodes.map((at, i) =>
    Math.abs(spans[i]) === 2 ? at + spans[i] / 2 : at === 1 ? 0 : count - 1,
  );
  return [{ nodes, links, spans }];
}

function solveChains({ width, across, down, z }: Slopes, columns: Chain, rows: Chain) {
  const columnCount = columns.nodes.length;
  const rowCount = rows.nodes.length;
  const [right, below, rhs] = [0, 1, 2].map(() => new Float32Array(columnCount * rowCount));
  const addEdge = (from: number, to: number, texel: number, rise: number) => {
    // A steep slope is coarsely rounded.
    const weight = z[texel] * z[texel];
    rhs[from] -= weight * rise;
    rhs[to] += weight * rise;
    return weight;
  };
  for (let y = 0, at = 0; y < rowCount; y++) {
    for (let x = 0; x < columnCount; x++, at++) {
      const beside = rows.nodes[y] * width + columns.links[x];
      const under = rows.links[y] * width + columns.nodes[x];
      const east = x + 1 < columnCount ? at + 1 : at - x;
      const south = y + 1 < rowCount ? at + columnCount : x;
      right[at] = addEdge(at, east, beside, columns.spans[x] * across[beside]);
      below[at] = addEdge(at, south, under, rows.spans[y] * down[under]);
    }
  }
  return solvePoisson({ width: columnCount, height: rowCount, right, down: below }, rhs);
}

/** The median height of some texels above the two beside each that are in the first chains. */
function offsetOf(heights: Float32Array, { width, height }: Slopes, columns: Chain, rows: Chain) {
  const [left, right] = [-1, 1].map((sign) => shifted(width, sign * columns.nodes[0], true));
  const [up, down] = [-1, 1].map((sign) => shifted(height, sign * rows.nodes[0], true));
  const few = ({ nodes }: Chain) => nodes.filter((_, i) => i % Math.ceil(nodes.length / 127) === 0);
  const offsets = few(rows).flatMap((y) =>
    few(columns).map((x) => {
      const beside = heights[up[y] * width + left[x]] + heights[down[y] * width + right[x]];
      return heights[y * width + x] - beside / 2;
    }),
  );
  return Float32Array.from(offsets).sort()[offsets.length >> 1];
}

/** White noise steps three times as far between texels as its filtered slopes say. */
const MAX_STEP_RATIO = 4;

/** The sum of the absolute steps from each texel to the next, across and down. */
function totalVariation(heights: Float32Array, width: number): number {
  let sum = 0;
  for (let texel = 0; texel < heights.length - width; texel++) {
    if ((texel + 1) % width !== 0) sum += Math.abs(heights[texel + 1] - heights[texel]);
    sum += Math.abs(heights[texel + width] - heights[texel]);
  }
  return sum;
}

/**
 * The heights that gave these slopes, which are overwritten. Each side must be at least four texels.
 * Undefined if they come out striped, as they do from slopes that fit the filter only by chance.
 *
 * @param side The filter's outer smoothing weight. It must be under a quarter.
 */
export function undoFilter(slopes: Slopes, side: number, wrap: boolean): Float32Array | undefined {
  const { width, height, across, down } = slopes;
  let totalSlope = 0;
  for (let i = 0; i < across.length; i++) totalSlope += Math.abs(across[i]) + Math.abs(down[i]);
  unsmooth(across, height, width, side, wrap);
  unsmooth(down, width, 1, side, wrap);
  const heights = new Float32Array(width * height);
  for (const rows of chainsOf(height, wrap)) {
    for (const columns of chainsOf(width, wrap)) {
      const solved = solveChains(slopes, columns, rows);
      const store = (offset: number) => {
        let at = 0;
        for (const y of rows.nodes)
          for (const x of columns.nodes) heights[y * width + x] = solved[at++] - offset;
      };
      store(0);
      const offset = offsetOf(heights, slopes, columns, rows);
      if (offset !== 0) store(offset);
    }
  }
  return totalVariation(heights, width) < MAX_STEP_RATIO * totalSlope ? heights : undefined;
}
