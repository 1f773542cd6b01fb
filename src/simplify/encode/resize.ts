// An image at a smaller size, in the 8 bits that encoders take.
import type { Rgba8 } from '../../formats/images/compress.js';
import { cached } from '../../scene/cache.js';
import { encodeComponent } from '../../scene/images/normal-encoding.js';
import { linearToSrgb } from '../../scene/images/srgb.js';
import type { MapKind } from '../../scene/materials/material-slots.js';
import { ONE, type TextureStore } from '../../trace/textures.js';
import type { MapUsage } from './map-usage.js';

/**
 * How much of each neighbour is taken from a texel. A mip is a box mean, and bilinear magnification blurs it
 * again; undoing that fully would take 0.17, but would also show where the texture is minified.
 */
const SHARPENING = 0.08;

/** The code for each stored value, from −ONE up. */
const codesFor = cached((kind: MapKind) =>
  new Uint8ClampedArray(2 * ONE + 1).map((_, i) => {
    const value = i / ONE - 1;
    if (kind === 'normal') return encodeComponent(value, 255);
    return 255 * (kind === 'color' ? linearToSrgb(value) : value);
  }),
);

/**
 * The image's largest mip that fits `maxSide`. Channels that nothing reads repeat one that is read, since
 * grey costs JPEG and WebP no chroma.
 */
export function resized(
  textures: TextureStore,
  { image, kind, channels }: MapUsage,
  maxSide: number,
): Rgba8 {
  const { width, height, texels } = textures.mip(image, kind, maxSide);
  const weight = width < image.width ? SHARPENING : 0;
  const data = new Uint8Array(texels.length).fill(255);
  const spare = channels.has(1) ? 1 : Math.min(...channels);
  for (let channel = 0; channel < (channels.has(3) ? 4 : 3); channel++) {
    const codes = codesFor(channel === 3 ? 'data' : kind);
    const shift = (channels.has(channel) ? channel : spare) - channel;
    for (let y = 0, at = channel; y < height; y++) {
      const up = y > 0 ? 4 * width : 0;
      const down = y < height - 1 ? 4 * width : 0;
      for (let x = 0; x < width; x++, at += 4) {
        const from = at + shift;
        const beside = texels[x > 0 ? from - 4 : from] + texels[x < width - 1 ? from + 4 : from];
        const value =
          texels[from] +
          weight * (4 * texels[from] - beside - texels[from - up] - texels[from + down]);
        data[at] = codes[(value > ONE ? ONE : value < -ONE ? -ONE : value | 0) + ONE];
      }
    }
  }
  return { name: image.name, width, height, data };
}

/** Stretched to whole 4×4 blocks, which KHR_texture_basisu requires. */
export function inWholeBlocks(image: Rgba8): Rgba8 {
  const [width, height] = [image.width, image.height].map((side) => 4 * Math.ceil(side / 4));
  if (width === image.width && height === image.height) return image;
  /** The two source texels around a target texel, and the weight of the second. */
  const taps = (at: number, from: number, to: number) => {
    const place = Math.max(0, ((at + 0.5) * from) / to - 0.5);
    return [Math.floor(place), Math.min(from - 1, Math.floor(place) + 1), place % 1];
  };
  const columns = Array.from({ length: width }, (_, x) => taps(x, image.width, width));
  const data = new Uint8Array(width * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    const [top, bottom, down] = taps(y, image.height, height);
    for (const [left, right, across] of columns) {
      const inRow = (row: number, channel: number) =>
        (1 - across) * image.data[(row * image.width + left) * 4 + channel] +
        across * image.data[(row * image.width + right) * 4 + channel];
      for (let channel = 0; channel < 4; channel++)
        data[at++] = (1 - down) * inRow(top, channel) + down * inRow(bottom, channel) + 0.5;
    }
  }
  return { ...image, width, height, data };
}
