// Reads a photograph as linear light, divided by its lamp's colour.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { heightRange } from '../../scene/images/heights.js';
import { srgbToLinear } from '../../scene/images/srgb.js';
import type { Vector3 } from '../../scene/scene.js';

/** Rec. 601's weights, whose luma is what a JPEG keeps at full resolution. */
export const LUMA = [0.299, 0.587, 0.114];

/** Marks a pixel that is brighter than the file can hold. Must equal the shader's. */
const CLIPPED_CODE = 65535;
/** Compression rings below white in a clipped area. */
const LOSSY_WHITE = 0.99;
/** A pixel darker than this fraction of white is too noisy to give a colour its full vote. */
const DIM = 0.02;

/** The code of a brightness from 0 to 1. It is a square root, which keeps the shadows' precision. */
export const codeOf = (brightness: number): number =>
  brightness < 0 ? CLIPPED_CODE : (CLIPPED_CODE - 1) * Math.sqrt(brightness) + 0.5;

/** Linear light by stored value. Every photograph of a set needs the same one. */
const curves = new Map<string, Float32Array>();

function curveOf(white: number, isLinear: boolean): Float32Array {
  const key = `${white} ${isLinear}`;
  const decode = (_: number, code: number) =>
    isLinear ? code / white : srgbToLinear(code / white);
  const curve = curves.get(key) ?? new Float32Array(white + 1).map(decode);
  curves.set(key, curve);
  return curve;
}

export class Brightness {
  /** The brightness of the largest code. */
  readonly scale: number;
  readonly #values: Bitmap['data'] | Float32Array;
  /** From one pixel's values to the next's, and from one channel to the next. */
  readonly #pixelStride: number;
  readonly #channelStride: number;
  /** Floats have none. */
  readonly #curve?: Float32Array;
  readonly #gains: Float64Array;
  readonly #lumaWeights: Float64Array;
  readonly #clipsAt: number;

  constructor(photo: Bitmap, intensity: Vector3, isLinear: boolean) {
    const { float } = photo;
    const white = maxValue(photo);
    this.#values = float?.data ?? photo.data;
    this.#pixelStride = float?.channels ?? 4;
    this.#channelStride = float?.channels === 1 ? 0 : 1;
    this.#curve = float ? undefined : curveOf(white, isLinear);
    this.#gains = Float64Array.from(intensity, (value) => 1 / value);
    this.#lumaWeights = this.#gains.map((gain, i) => gain * LUMA[i]);
    this.#clipsAt = float ? Infinity : white * (photo.lossy ? LOSSY_WHITE : 1);
    const greatest = float ? Math.max(1e-30, heightRange(float.data)[1]) : 1;
    this.scale = greatest * this.#lumaWeights.reduce((sum, weight) => sum + weight);
  }

  #linear(stored: number): number {
    return this.#curve ? this.#curve[stored] : Math.max(0, stored);
  }

  /** A pixel's brightness, negated if it is clipped to white. */
  read(pixel: number): number {
    const at = pixel * this.#pixelStride;
    const red = this.#values[at];
    const green = this.#values[at + this.#channelStride];
    const blue = this.#values[at + 2 * this.#channelStride];
    const weights = this.#lumaWeights;
    const luma =
      weights[0] * this.#linear(red) +
      weights[1] * this.#linear(green) +
      weights[2] * this.#linear(blue);
    // A pixel with only one channel clipped is far from white, and its luma is the best guess.
    return luma > 0.5 * this.scale && Math.max(red, green, blue) >= this.#clipsAt ? -luma : luma;
  }

  /** Fills `codes` from `firstPixel` on. */
  encode(firstPixel: number, codes: Uint16Array, mask?: Uint8Array): void {
    const unit = 1 / this.scale;
    for (let i = 0, pixel = firstPixel; i < codes.length; i++, pixel++)
      codes[i] = mask?.[pixel] === 0 ? 0 : codeOf(this.read(pixel) * unit);
  }

  /** Adds each pixel's colour to `sums`, at a brightness of 1 so that a highlight has only one vote. */
  addColors(sums: Float32Array): void {
    for (let pixel = 0; pixel < sums.length / 3; pixel++) {
      const luma = this.read(pixel);
      const weight = (luma < 0 ? 0.01 : 1) / Math.max(Math.abs(luma), DIM * this.scale);
      for (let channel = 0; channel < 3; channel++) {
        const stored = this.#values[pixel * this.#pixelStride + channel * this.#channelStride];
        sums[pixel * 3 + channel] += weight * this.#gains[channel] * this.#linear(stored);
      }
    }
  }
}
