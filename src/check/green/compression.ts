// Artefacts of lossy compression that mislead the curl test. JPEG and WebP keep fine detail only in
// luma, which adds the same error to all three channels, and so looks like a diagonal slope. Even a
// PNG may once have been such a file.
import { vec3d } from 'wgpu-matrix';
import { lengthOf, NormalTexels } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { TexelSample } from '../map/sample.js';
import { quantile } from '../numbers.js';

/**
 * Subtracts from all three components the common offset that makes the normal's length differ from
 * 1.
 */
export function removeLumaError(normal: Float64Array): void {
  const sum = normal[0] + normal[1] + normal[2];
  const excess = vec3d.lengthSq(normal) - 1;
  // Skip errors as small as quantisation, and normals nearly perpendicular to (1, 1, 1), whose
  // length says little about the offset.
  if (Math.abs(excess) < 0.015 || sum < 0.4) return;
  const error = (sum - Math.sqrt(Math.max(0, sum * sum - 3 * excess))) / 3;
  for (let axis = 0; axis < 3; axis++) normal[axis] -= error;
}

/**
 * The structure tensor of red and green at a scale of one texel, their sum of squares (`power`), and
 * how much each normal's length differs from the next one's (`jitters`).
 */
function structureTensor(map: Bitmap, { texels }: TexelSample) {
  const { width, height } = map;
  const normals = new NormalTexels(map);
  const [a, b, c, d] = [0, 1, 2, 3].map(() => new Float64Array(3));
  let xx = 0;
  let xy = 0;
  let yy = 0;
  let power = 0;
  const jitters: number[] = [];
  for (const texel of texels) {
    if (texel % width === width - 1 || texel >= width * (height - 1)) continue;
    normals.read(texel, a);
    normals.read(texel + 1, b);
    normals.read(texel + width, c);
    normals.read(texel + width + 1, d);
    jitters.push(Math.max(...[b, c].map((next) => Math.abs(lengthOf(next) - lengthOf(a)))));
    for (let axis = 0; axis < 2; axis++) {
      const right = (b[axis] - a[axis] + d[axis] - c[axis]) / 2;
      const down = (c[axis] - a[axis] + d[axis] - b[axis]) / 2;
      xx += right * right;
      xy += right * down;
      yy += down * down;
      power += a[axis] * a[axis];
    }
  }
  return { xx, xy, yy, power, jitters };
}

/**
 * True if the map is compressed and mostly parallel ridges under about 8 texels apart, as in a
 * twill. Compression mixes their red and green and may alias their direction, so they can pass for
 * either convention.
 */
export function isCompressedGrain(map: Bitmap, sample: TexelSample): boolean {
  const { xx, xy, yy, power, jitters } = structureTensor(map, sample);
  if (!map.lossy && quantile(jitters, 0.75) < 0.03) return false;
  const isAnisotropic = Math.hypot(xx - yy, 2 * xy) > 0.75 * (xx + yy);
  return isAnisotropic && xx + yy > 0.6 * power;
}
