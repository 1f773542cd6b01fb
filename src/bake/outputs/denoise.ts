// Removes the noise of hemisphere rays. Each texel of a 3×3 block casts them in different directions
// (hemisphere.wgsl), so the block's mean has the quality of nine times as many.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';

/**
 * The largest difference between two texels that sampling alone explains, as a fraction of the range.
 * The error of a lattice of n points on a function with edges falls as n^−3/4.
 */
const noiseBound = (rays: number) => 2.5 * rays ** -0.75;

/**
 * A sigma filter (Lee 1983, "Digital Image Smoothing and the Sigma Filter"): in place, each covered texel takes
 * the mean of the neighbours that differ from it only by noise, so that edges stay sharp. Neighbours
 * count in opposite pairs, which leaves a gradient unchanged at the border of an island.
 *
 * @param rays The number of rays behind each texel.
 */
export function denoise(bitmap: Bitmap, covered: Uint8Array, rays: number): void {
  const { width, height, data } = bitmap;
  const bound = Math.max(1, maxValue(bitmap) * noiseBound(rays));
  const isAlike = (texel: number, other: number) =>
    covered[other] > 0 &&
    Math.abs(data[other * 4] - data[texel * 4]) <= bound &&
    Math.abs(data[other * 4 + 1] - data[texel * 4 + 1]) <= bound;
  const steps = [1, width - 1, width + 1, width];

  function filteredRow(y: number): Bitmap['data'] {
    const row = data.slice(y * width * 4, (y + 1) * width * 4);
    for (let x = 0, texel = y * width; x < width; x++, texel++) {
      if (!covered[texel]) continue;
      let red = row[x * 4];
      let green = row[x * 4 + 1];
      let blue = row[x * 4 + 2];
      let count = 1;
      // In the first and last columns, only the last step stays within the map.
      for (let i = x === 0 || x === width - 1 ? 3 : 0; i < steps.length; i++) {
        const before = texel - steps[i];
        const after = texel + steps[i];
        if (!isAlike(texel, before) || !isAlike(texel, after)) continue;
        red += data[before * 4] + data[after * 4];
        green += data[before * 4 + 1] + data[after * 4 + 1];
        blue += data[before * 4 + 2] + data[after * 4 + 2];
        count += 2;
      }
      row[x * 4] = Math.round(red / count);
      row[x * 4 + 1] = Math.round(green / count);
      row[x * 4 + 2] = Math.round(blue / count);
    }
    return row;
  }

  // A row is stored only once the next has been filtered, since that reads its old values.
  for (let y = 0, row = filteredRow(0); y < height; y++) {
    const next = y + 1 < height ? filteredRow(y + 1) : row;
    data.set(row, y * width * 4);
    row = next;
  }
}
