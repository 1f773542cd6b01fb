// Integrates slopes of any origin. Each pair of neighbouring texels asks for the rise that the slopes
// around it give, and poisson.ts finds the closest fit.
import { solvePoisson, type EdgeWeights } from './poisson.js';
import { shifted, type Slopes } from './slopes.js';

/** Below this z, a slope is mostly rounding error or an occluding edge, and counts for less. */
const TRUSTED_Z = 0.25;
/** The weight of an edge into the background: enough to level separate islands, but not to bend them. */
const BACKGROUND_WEIGHT = 1e-4;

interface IntegrateOptions {
  wrap: boolean;
  /** Whether the slopes came from a gradient filter, and not from the surface itself. */
  isFiltered: boolean;
}

/** Adds the edges along one axis to `rhs`, and returns their weights. */
function addEdges(
  slopes: Slopes,
  axis: 'across' | 'down',
  options: IntegrateOptions,
  rhs: Float32Array,
) {
  const { wrap, isFiltered } = options;
  const { width, height, z, [axis]: slope } = slopes;
  const [count, stride] = axis === 'across' ? [width, 1] : [height, width];
  const [toBefore, toNext, toAfter] = [-1, 1, 2].map((offset) =>
    shifted(count, offset, wrap).map((to, from) => (to - from) * stride),
  );
  const weights = new Float32Array(rhs.length);
  for (let y = 0, texel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, texel++) {
      const along = axis === 'across' ? x : y;
      const before = texel + toBefore[along];
      const next = texel + toNext[along];
      const after = texel + toAfter[along];
      if (next === texel) continue;
      const weight = Math.min(1, Math.min(z[texel], z[next]) / TRUSTED_Z);
      const inner = slope[texel] + slope[next];
      // The integral of the cubic through four slopes, or else of the line through two.
      const isSmooth =
        weight === 1 &&
        before !== texel &&
        after !== next &&
        Math.min(z[before], z[after]) > TRUSTED_Z;
      let rise = isSmooth ? (13 * inner - slope[before] - slope[after]) / 24 : inner / 2;
      // A filter's slope at a border is already the rise to the next texel.
      if (isFiltered && before === texel) rise = slope[texel];
      else if (isFiltered && after === next) rise = slope[next];
      rhs[texel] -= weight * rise;
      rhs[next] += weight * rise;
      weights[texel] = weight || BACKGROUND_WEIGHT;
    }
  }
  return weights;
}

/** For each column or row, the three around it. One on a border takes those of its neighbour. */
function triples(count: number, wrap: boolean): Int32Array[] {
  const middles = shifted(count, 0, wrap).map((at) =>
    wrap || count < 3 ? at : Math.min(count - 2, Math.max(1, at)),
  );
  return [-1, 0, 1].map((offset) => middles.map((at) => (at + offset + count) % count));
}

/** Undoes the blur of a central difference, to second order: an unsharp mask that stops at edges. */
function sharpened(
  heights: Float32Array,
  { width, height, right, down }: EdgeWeights,
  wrap: boolean,
) {
  const [west, column, east] = triples(width, wrap);
  const [north, row, south] = triples(height, wrap);
  const result = new Float32Array(heights.length);
  const bend = (weights: Float32Array, before: number, texel: number, after: number) =>
    Math.min(weights[before], weights[texel]) *
    (2 * heights[texel] - heights[before] - heights[after]);
  for (let y = 0; y < height; y++) {
    for (let x = 0, first = y * width; x < width; x++) {
      const across = bend(right, first + west[x], first + column[x], first + east[x]);
      const downward = bend(down, north[y] * width + x, row[y] * width + x, south[y] * width + x);
      result[first + x] = heights[first + x] + (across + downward) / 6;
    }
  }
  return result;
}

export function integrate(slopes: Slopes, options: IntegrateOptions): Float32Array {
  const { width, height } = slopes;
  const rhs = new Float32Array(width * height);
  const right = addEdges(slopes, 'across', options, rhs);
  const down = addEdges(slopes, 'down', options, rhs);
  const edges = { width, height, right, down };
  const heights = solvePoisson(edges, rhs);
  return options.isFiltered ? sharpened(heights, edges, options.wrap) : heights;
}
