import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { encodeComponent } from '../../scene/images/normal-encoding.js';
import { assertBitmapSize, blankLike } from '../texels.js';
import { heightField } from './height-field.js';
import { heightSettings, SIDE_WEIGHTS, type FromHeightOptions } from './height-options.js';

/**
 * `fromHeight` with no device, and without its blur, for commands that start no browser.
 * The filter is that of wgsl/maps/height-gradient.wgsl.
 */
export function fromHeightOnCpu(
  image: Bitmap,
  options: Omit<FromHeightOptions, 'blur'> = {},
): Bitmap {
  assertBitmapSize(image);
  const settings = heightSettings(options);
  const { heights, slopeScale } = heightField(image, settings);
  const side = SIDE_WEIGHTS[settings.gradient];
  const normalMap = blankLike(image, options.bits);
  const { width, height, data } = normalMap;
  const white = maxValue(normalMap);
  const { wrap } = settings;
  const before = (at: number, side: number) => (at > 0 ? at - 1 : wrap ? side - 1 : 0);
  const after = (at: number, side: number) => (at + 1 < side ? at + 1 : wrap ? 0 : at);

  for (let y = 0, at = 0; y < height; y++) {
    const up = before(y, height);
    const down = after(y, height);
    const above = up * width;
    const row = y * width;
    const below = down * width;
    for (let x = 0; x < width; x++, at += 4) {
      const left = before(x, width);
      const right = after(x, width);
      const diagonal = heights[below + right] - heights[above + left];
      const antiDiagonal = heights[above + right] - heights[below + left];
      const across =
        (1 - 2 * side) * (heights[row + right] - heights[row + left]) +
        side * (diagonal + antiDiagonal);
      const downwards =
        (1 - 2 * side) * (heights[below + x] - heights[above + x]) +
        side * (diagonal - antiDiagonal);
      const slopeX = (slopeScale[0] * across) / (wrap ? 2 : right - left || 1);
      const slopeY = (slopeScale[1] * downwards) / (wrap ? 2 : down - up || 1);
      const z = 1 / Math.sqrt(slopeX * slopeX + slopeY * slopeY + 1);
      data[at] = encodeComponent(slopeX * z, white);
      data[at + 1] = encodeComponent(slopeY * z, white);
      data[at + 2] = encodeComponent(z, white);
      data[at + 3] = white;
    }
  }
  return normalMap;
}
