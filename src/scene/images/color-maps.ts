import { maxValue, type Bitmap } from './bitmap.js';
import { linearToSrgb } from './srgb.js';

function withStraightAlpha(image: Bitmap): Bitmap['data'] {
  const { data } = image;
  const white = maxValue(image);
  return data.map((value, i) => {
    const alpha = data[i | 3];
    return i % 4 === 3 || alpha === 0 ? value : Math.min((value * white) / alpha + 0.5, white);
  });
}

/**
 * An image made ready for a colour slot, which holds sRGB and straight alpha. Only float images, being
 * linear, and premultiplied ones change.
 */
export function asColorMap(image: Bitmap): Bitmap {
  if (!image.float && !image.premultiplied) return image;
  const { name, width, height, lossy } = image;
  const straight = image.premultiplied ? withStraightAlpha(image) : image.data;
  if (!image.float) return { name, width, height, data: straight, lossy };
  const codes = new Uint8Array(65536).map((_, code) => linearToSrgb(code / 65535) * 255 + 0.5);
  const data = new Uint8Array(straight.length);
  for (let i = 0; i < data.length; i++)
    data[i] = i % 4 === 3 ? straight[i] / 257 + 0.5 : codes[straight[i]];
  return { name, width, height, data, lossy };
}
