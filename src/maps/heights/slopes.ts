// A normal map as slopes, in texels of height for each texel along.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { backgroundTest } from '../background.js';
import { NormalTexels } from '../texels.js';

export interface Slopes {
  width: number;
  height: number;
  /** Rightward. */
  across: Float32Array;
  down: Float32Array;
  /** The normal's z, at least `MIN_Z`, or 0 where the map holds no surface. */
  z: Float32Array;
}

/** A slope of 50. */
export const MIN_Z = Math.fround(0.02);

export function readSlopes(map: Bitmap, isGreenDown: boolean, mask?: Uint8Array): Slopes {
  const { width, height } = map;
  const normals = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  const [across, down, z] = [0, 1, 2].map(() => new Float32Array(width * height));
  for (let texel = 0; texel < z.length; texel++) {
    if (mask?.[texel] === 0 || isBackground(texel)) continue;
    const normal = normals.read(texel);
    z[texel] = Math.max(MIN_Z, normal[2]);
    across[texel] = -normal[0] / z[texel];
    down[texel] = (isGreenDown ? -normal[1] : normal[1]) / z[texel];
  }
  return { width, height, across, down, z };
}

/** For each column or row, the one `offset` further on. Without `wrap`, it stops at the border. */
export const shifted = (count: number, offset: number, wrap: boolean): Int32Array =>
  Int32Array.from({ length: count }, (_, at) =>
    wrap ? (at + offset + 2 * count) % count : Math.min(count - 1, Math.max(0, at + offset)),
  );
