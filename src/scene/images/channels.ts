import { maxValue, type Bitmap } from './bitmap.js';

interface ChannelSource {
  image: Bitmap;
  channel: number;
}

/**
 * An 8-bit image whose red, green, blue and alpha come from other images, or are 255 where none is
 * given. It has the size of the largest; smaller ones are stretched, by their nearest texels.
 */
export function combineChannels(sources: (ChannelSource | undefined)[]): Bitmap {
  const images = [...new Set(sources.flatMap((source) => source?.image ?? []))];
  const width = Math.max(...images.map((image) => image.width));
  const height = Math.max(...images.map((image) => image.height));
  const data = new Uint8Array(width * height * 4).fill(255);
  sources.forEach((source, target) => {
    if (!source) return;
    const { image, channel } = source;
    const scale = 255 / maxValue(image);
    for (let y = 0, at = target; y < height; y++) {
      const row = Math.floor(((y + 0.5) * image.height) / height) * image.width;
      for (let x = 0; x < width; x++, at += 4) {
        const column = Math.floor(((x + 0.5) * image.width) / width);
        data[at] = Math.round(image.data[(row + column) * 4 + channel] * scale);
      }
    }
  });
  return { name: images.map((image) => image.name).join(' + '), width, height, data };
}
