// An image's mip levels on the CPU: fitting them to the device's limits, and uploading them.

/** Top row first: RGBA integers, or one float a texel. */
export type Texels = Uint8Array | Uint16Array | Float32Array;

const channelsOf = (texels: Texels) => (texels instanceof Float32Array ? 1 : 4);

export interface MipChain {
  width: number;
  height: number;
  /** From full size down. The chain may stop early. */
  levels: Texels[];
}

/** WebGPU stages a whole write in memory at once, so large images are written in bands of rows. */
const BAND_BYTES = 32 << 20;

const mipSize = (size: number, level: number): number => Math.max(1, size >> level);

export const mipCount = ({ width, height }: MipChain): number =>
  32 - Math.clz32(Math.max(width, height));

/** Drops or downsamples the top levels until the first is at most `maxSize` texels each way. */
export function fitChain(chain: MipChain, maxSize: number): MipChain {
  const { width, height, levels } = chain;
  if (Math.max(width, height) <= maxSize) return chain;
  const smaller = levels.length > 1 ? levels.slice(1) : [halve(chain)];
  return fitChain(
    { width: mipSize(width, 1), height: mipSize(height, 1), levels: smaller },
    maxSize,
  );
}

function halve({ width, height, levels: [texels] }: MipChain): Texels {
  const columns = mipSize(width, 1);
  const rows = mipSize(height, 1);
  const channels = channelsOf(texels);
  const rounding = texels instanceof Float32Array ? 0 : 0.5;
  const result = texels.slice(0, columns * rows * channels);
  const right = width > 1 ? channels : 0;
  const down = height > 1 ? width * channels : 0;
  for (let y = 0, to = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      for (let channel = 0; channel < channels; channel++) {
        const at = (y * width + x) * 2 * channels + channel;
        const sum = texels[at] + texels[at + right] + texels[at + down] + texels[at + down + right];
        result[to++] = sum / 4 + rounding;
      }
    }
  }
  return result;
}

export function toEightBits(texels: Texels): Texels {
  if (texels.BYTES_PER_ELEMENT === 1) return texels;
  const bytes = new Uint8Array(texels.length);
  for (let i = 0; i < texels.length; i++) bytes[i] = Math.round(texels[i] / 257);
  return bytes;
}

export function writeLevels(device: GPUDevice, texture: GPUTexture, levels: Texels[]): void {
  levels.forEach((texels, mipLevel) => {
    const width = mipSize(texture.width, mipLevel);
    const height = mipSize(texture.height, mipLevel);
    const rowLength = width * channelsOf(texels);
    const bytesPerRow = rowLength * texels.BYTES_PER_ELEMENT;
    const bandRows = Math.floor(BAND_BYTES / bytesPerRow);
    for (let y = 0; y < height; y += bandRows) {
      const rows = Math.min(bandRows, height - y);
      device.queue.writeTexture(
        { texture, mipLevel, origin: [0, y] },
        texels.subarray(y * rowLength, (y + rows) * rowLength) as GPUAllowSharedBufferSource,
        { bytesPerRow },
        [width, rows],
      );
    }
  });
}
