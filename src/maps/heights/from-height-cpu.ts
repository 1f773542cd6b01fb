// The CPU engine of `fromHeight`. Its three passes are those of wgsl/maps/height-*.wgsl.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { encodeComponent } from '../../scene/images/normal-encoding.js';
import { finishedMap, heightJob, type HeightJob } from './height-job.js';
import type { FromHeightOptions } from './height-options.js';
import { readRegion, type HeightTile, type Rectangle } from './height-tiles.js';

/** Two floats a texel: the gradient rightward and downward. It is one-sided at a border. */
function gradientsOf(heights: Float32Array, { width, height }: Rectangle, side: number) {
  const gradients = new Float32Array(2 * heights.length);
  for (let y = 0, at = 0; y < height; y++) {
    const row = y * width;
    const above = y > 0 ? row - width : row;
    const below = y + 1 < height ? row + width : row;
    const rows = (below - above) / width || 1;
    for (let x = 0; x < width; x++, at += 2) {
      const left = Math.max(0, x - 1);
      const right = Math.min(width - 1, x + 1);
      const diagonal = heights[below + right] - heights[above + left];
      const antiDiagonal = heights[above + right] - heights[below + left];
      const across = (1 - 2 * side) * (heights[row + right] - heights[row + left]);
      const down = (1 - 2 * side) * (heights[below + x] - heights[above + x]);
      gradients[at] = (across + side * (diagonal + antiDiagonal)) / (right - left || 1);
      gradients[at + 1] = (down + side * (diagonal - antiDiagonal)) / rows;
    }
  }
  return gradients;
}

/** Blurs each row and transposes the result, so that two calls blur both axes along cache lines. */
function blurRows(
  from: Float32Array,
  width: number,
  weights: Float32Array,
  [first, count]: number[],
) {
  const height = from.length / 2 / width;
  const to = new Float32Array(2 * count * height);
  for (let y = 0; y < height; y++) {
    for (let x = first; x < first + count; x++) {
      const last = Math.min(weights.length - 1, width - 1 - x);
      let across = 0;
      let down = 0;
      let total = 0;
      for (let offset = -Math.min(weights.length - 1, x); offset <= last; offset++) {
        const weight = weights[Math.abs(offset)];
        const at = 2 * (y * width + x + offset);
        across += weight * from[at];
        down += weight * from[at + 1];
        total += weight;
      }
      const at = 2 * ((x - first) * height + y);
      to[at] = across / total;
      to[at + 1] = down / total;
    }
  }
  return to;
}

/** Fills in one tile of the job's normal map. */
export function runTileOnCpu(job: HeightJob, { region, target }: HeightTile): void {
  const { normalMap, blurWeights, slopeScale } = job;
  const left = target.x - region.x;
  const top = target.y - region.y;
  let gradients = gradientsOf(readRegion(job.heights, normalMap, region), region, job.sideWeight);
  let stride = region.width;
  let origin = top * stride + left;
  if (blurWeights.length > 1) {
    const columns = blurRows(gradients, region.width, blurWeights, [left, target.width]);
    gradients = blurRows(columns, region.height, blurWeights, [top, target.height]);
    stride = target.width;
    origin = 0;
  }
  const { data } = normalMap;
  const white = maxValue(normalMap);
  for (let y = 0; y < target.height; y++) {
    let from = 2 * (origin + y * stride);
    let to = 4 * ((target.y + y) * normalMap.width + target.x);
    for (let x = 0; x < target.width; x++, from += 2, to += 4) {
      const slopeX = slopeScale[0] * gradients[from];
      const slopeY = slopeScale[1] * gradients[from + 1];
      const z = 1 / Math.sqrt(slopeX * slopeX + slopeY * slopeY + 1);
      data[to] = encodeComponent(slopeX * z, white);
      data[to + 1] = encodeComponent(slopeY * z, white);
      data[to + 2] = encodeComponent(z, white);
      data[to + 3] = white;
    }
  }
}

/** `fromHeight` on the CPU, in one synchronous call. */
export function fromHeightOnCpu(image: Bitmap, options: FromHeightOptions = {}): Bitmap {
  const job = heightJob(image, options);
  for (const tile of job.tiles) runTileOnCpu(job, tile);
  return finishedMap(job);
}
