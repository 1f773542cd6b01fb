// A panorama's pixels as linear radiance, ready to upload.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { srgbToLinear } from '../../scene/images/srgb.js';

/** A larger panorama is averaged down, to keep it within 128 MiB. */
const MAX_WIDTH = 4096;

export interface Radiance {
  width: number;
  height: number;
  /** RGBA. */
  data: Float32Array;
}

/** Whether an image has an equirectangular panorama's shape: twice as wide as high. */
export const hasPanoramaShape = ({ width, height }: Pick<Bitmap, 'width' | 'height'>): boolean =>
  Math.abs(width - 2 * height) <= 2;

export function panoramaWarning(image: Bitmap): string | undefined {
  if (hasPanoramaShape(image)) return undefined;
  const size = `${image.width}×${image.height}`;
  return `${image.name} is ${size}, but a panorama is twice as wide as high; it is stretched to fit`;
}

/** Reads a pixel's channel. Float images are linear, and all others sRGB. */
function channelReader(image: Bitmap): (pixel: number, channel: number) => number {
  const { data, float } = image;
  if (float?.channels === 1) return (pixel) => float.data[pixel];
  if (float) return (pixel, channel) => float.data[pixel * 4 + channel];
  const white = maxValue(image);
  const linear = new Float32Array(white + 1).map((_, code) => srgbToLinear(code / white));
  return (pixel, channel) => linear[data[pixel * 4 + channel]];
}

export function panoramaRadiance(image: Bitmap): Radiance {
  const read = channelReader(image);
  const step = Math.ceil(Math.max(image.width, 2 * image.height) / MAX_WIDTH);
  const width = Math.ceil(image.width / step);
  const height = Math.ceil(image.height / step);
  const data = new Float32Array(width * height * 4);
  // A box that overhangs the image wraps around it, or repeats its last row.
  for (let y = 0; y < height * step; y++) {
    const from = Math.min(y, image.height - 1) * image.width;
    const to = Math.floor(y / step) * width;
    for (let x = 0; x < width * step; x++) {
      const pixel = from + (x % image.width);
      const at = (to + Math.floor(x / step)) * 4;
      for (let channel = 0; channel < 3; channel++)
        data[at + channel] += Math.max(0, read(pixel, channel)) / (step * step);
    }
  }
  return { width, height, data };
}
