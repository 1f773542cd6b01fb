/** The samples of an image whose precision or range 16 bits cannot hold. */
export interface FloatPixels {
  /** One for grey, or four for RGBA. */
  channels: 1 | 4;
  /** Top row first. 0 is black and 1 is white, and any finite value may occur. Colours are linear. */
  data: Float32Array;
  /** How many samples were NaN, infinite or marked as no data, and took a neighbour's value. */
  missing?: number;
}

/** A decoded image, exactly as stored: no colour profile or sRGB curve is applied, and alpha changes no colour. */
export interface Bitmap {
  /** What messages call it: usually its file's name. */
  name: string;
  width: number;
  height: number;
  /** RGBA, top row first. Grey is spread over RGB; missing blue is 0 and missing alpha is opaque. */
  data: Uint8Array | Uint16Array;
  /** Set when the file stores only red and green, as BC5 does. */
  twoChannel?: boolean;
  /** Set by `asNormalMap` when the file has a blue channel, but no Z in it. */
  emptyBlue?: boolean;
  /** Set when the file's compression loses detail: JPEG, lossy WebP, BC and Basis. */
  lossy?: boolean;
  /** Set when the file's colours are multiplied by its alpha, as OpenEXR's are. Colour slots undo that. */
  premultiplied?: boolean;
  /** The file's own smaller mip levels, from half size down, laid out like `data`. */
  mips?: (Uint8Array | Uint16Array)[];
  /**
   * Set for OpenEXR, Radiance HDR, and TIFF with float, signed or 32-bit samples. `data` then has
   * these values clamped to 16 bits, or as (n + 1) / 2 if they are unit vectors from −1 to 1. Drop
   * this field from a copy whose `data` you change.
   */
  float?: FloatPixels;
}

/** The value of white: 255 or 65535. */
export function maxValue(bitmap: Pick<Bitmap, 'data'>): number {
  return bitmap.data instanceof Uint16Array ? 65535 : 255;
}
