// Tells whether a normal map was made from heights by one of `fromHeight`'s gradient filters. The
// slopes that a filter gives have no curl when that same filter measures it, but for rounding.
import { GRADIENTS, SIDE_WEIGHTS } from './height-options.js';
import { MIN_Z, shifted, type Slopes } from './slopes.js';

type Gradient = (typeof GRADIENTS)[number];

/**
 * Each column's or row's three taps: where they are, and what turns their slopes into a smoothed
 * difference. At a border the difference spans one texel, and the tap outside mirrors it.
 */
function taps(count: number, side: number, wrap: boolean) {
  const [before, after] = [-1, 1].map((offset) => shifted(count, offset, wrap));
  const places = new Int32Array(3 * count);
  const weights = new Float64Array(3 * count);
  for (let at = 0; at < count; at++) {
    [before[at], at, after[at]].forEach((place, tap) => {
      const smoothing = tap === 1 ? 1 - 2 * side : place === at ? -side : side;
      places[3 * at + tap] = place;
      weights[3 * at + tap] = smoothing * (wrap ? 2 : after[place] - before[place]);
    });
  }
  return { places, weights };
}

/** @param rounding The most that rounding changed a component of a normal. */
function hasNoCurl(slopes: Slopes, gradient: Gradient, wrap: boolean, rounding: number): boolean {
  const { width, height, across, down, z } = slopes;
  const [columns, rows] = [width, height].map((side) => taps(side, SIDE_WEIGHTS[gradient], wrap));
  const errorAt = (texel: number) =>
    z[texel] > MIN_Z ? (rounding * (z[texel] + 1)) / (z[texel] * (z[texel] - rounding)) : Infinity;
  for (let y = 0; y < height; y++) {
    const [above, below] = [0, 2].map((tap) => rows.places[3 * y + tap] * width);
    for (let x = 0; x < width; x++) {
      const left = columns.places[3 * x];
      const right = columns.places[3 * x + 2];
      let curl = 0;
      for (let tap = 0; tap < 3; tap++) {
        const column = columns.places[3 * x + tap];
        const row = rows.places[3 * y + tap] * width;
        curl += columns.weights[3 * x + tap] * (across[below + column] - across[above + column]);
        curl -= rows.weights[3 * y + tap] * (down[row + right] - down[row + left]);
      }
      // The taps' weights add up to 8, and a flat texel has the least error, of twice the rounding.
      if (Math.abs(curl) <= 16 * rounding) continue;
      let error = 0;
      for (const row of [above, y * width, below])
        error = Math.max(error, errorAt(row + left), errorAt(row + x), errorAt(row + right));
      if (Math.abs(curl) > 8 * error) return false;
    }
  }
  return true;
}

/**
 * The filters that could have made the slopes, and whether they wrapped. A smooth map fits them all,
 * and a baked or photographed one none.
 *
 * @param wrap What to try first.
 */
export function findFilters(slopes: Slopes, maxCode: number, wrap: boolean) {
  const fitting = (wrapped: boolean) => ({
    gradients: GRADIENTS.filter((gradient) => hasNoCurl(slopes, gradient, wrapped, 1 / maxCode)),
    wrapped,
  });
  const first = fitting(wrap);
  return first.gradients.length > 0 ? first : fitting(!wrap);
}
