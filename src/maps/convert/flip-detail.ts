// Flips the green of a detail, such as a stamp, and keeps the slope of the surface that it lies on.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { backgroundTest } from '../background.js';
import { assertMaskSize, MIN_SLOPE_Z, NormalTexels } from '../texels.js';

/** Gauss-Seidel sweeps, which smooth the streaks that interpolating along rows and columns leaves. */
const SWEEPS = 24;

const greenSlope = (normal: Float64Array) => normal[1] / Math.max(MIN_SLOPE_Z, normal[2]);

/**
 * Interpolates `slopes` into the mask from its border, in place. NaN marks texels with no slope.
 * Each masked texel starts as the mean of the four ends of its row and column, weighted by nearness.
 */
function inpaint(slopes: Float32Array, mask: Uint8Array, width: number): void {
  const height = mask.length / width;
  const [sums, weights] = [0, 1].map(() => new Float32Array(mask.length));
  const carry = (first: number, step: number, count: number) => {
    for (let i = 0, at = first, end = NaN, distance = 0; i < count; i++, at += step, distance++) {
      if (!mask[at]) {
        end = slopes[at];
        distance = 0;
      } else if (!Number.isNaN(end)) {
        sums[at] += end / distance;
        weights[at] += 1 / distance;
      }
    }
  };
  for (let y = 0; y < height; y++) {
    carry(y * width, 1, width);
    carry((y + 1) * width - 1, -1, width);
  }
  for (let x = 0; x < width; x++) {
    carry(x, width, height);
    carry((height - 1) * width + x, -width, height);
  }
  const inner: number[] = [];
  mask.forEach((isMasked, texel) => {
    if (!isMasked) return;
    slopes[texel] = sums[texel] / (weights[texel] || 1);
    if (texel % width > 0 && texel % width < width - 1) inner.push(texel);
  });
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const at of inner) {
      const sum = slopes[at - 1] + slopes[at + 1] + slopes[at - width] + slopes[at + width];
      if (!Number.isNaN(sum)) slopes[at] = sum / 4;
    }
  }
}

/** Mirrors each masked texel's slope along green about the slope around the mask, in place. */
export function flipDetail(map: Bitmap, mask: Uint8Array): void {
  assertMaskSize(map, mask);
  const texels = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  const base = new Float32Array(mask.length).map((_, texel) =>
    isBackground(texel) ? NaN : greenSlope(texels.read(texel)),
  );
  inpaint(base, mask, map.width);
  mask.forEach((isMasked, texel) => {
    if (!isMasked || isBackground(texel)) return;
    const normal = texels.read(texel);
    normal[1] = 2 * base[texel] * Math.max(MIN_SLOPE_Z, normal[2]) - normal[1];
    texels.writeUnit(texel, normal);
  });
}
