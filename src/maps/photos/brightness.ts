// Reads a photograph as linear light, less the ambient light, divided by its lamp's colour.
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
/** A pixel darker than this fraction of white is too noisy to count fully towards the albedo's colour. */
const DIM = 0.02;

/** The code of a brightness from 0 to 1. It is a square root, which keeps the shadows' precision. */
export const codeOf = (brightness: number): number =>
  brightness < 0 ? CLIPPED_CODE : (CLIPPED_CODE - 1) * Math.sqrt(brightness) + 0.5;

/** Linear light by stored value. Cached, since a set's photographs share one. */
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
  /** The transfer curve to undo. Float images have none. */
  readonly #curve?: Float32Array;
  readonly #gains: Float64Array;
  readonly #lumaWeights: Float64Array;
  readonly #clipsAt: number;
  readonly #ambient?: Brightness;

  /** @param ambient The same view with the lamp off. */
  constructor(photo: Bitmap, intensity: Vector3, isLinear: boolean, ambient?: Bitmap) {
    const { float } = photo;
    const white = maxValue(photo);
    this.#values = float?.data ?? photo.data;
    this.#pixelStride = float?.channels ?? 4;
    this.#channelStride = float?.channels === 1 ? 0 : 1;
    this.#curve = float ? undefined : curveOf(white, isLinear);
    this.#gains = Float64Array.from(intensity, (value) => 1 / value);
    this.#lumaWeights = this.#gains.map((gain, i) => gain * LUMA[i]);
    this.#clipsAt = float ? Infinity : white * (photo.lossy ? LOSSY_WHITE : 1);
    this.#ambient = ambient && new Brightness(ambient, intensity, isLinear);
    const greatest = float ? Math.max(1e-30, heightRange(float.data)[1]) : 1;
    this.scale = greatest * this.#lumaWeights.reduce((sum, weight) => sum + weight);
  }

  #stored(pixel: number, channel: number): number {
    return this.#values[pixel * this.#pixelStride + channel * this.#channelStride];
  }

  #linear(pixel: number, channel: number): number {
    const stored = this.#stored(pixel, channel);
    return this.#curve ? this.#curve[stored] : Math.max(0, stored);
  }

  /** With the ambient light still in it. */
  #luma(pixel: number): number {
    const weights = this.#lumaWeights;
    return (
      weights[0] * this.#linear(pixel, 0) +
      weights[1] * this.#linear(pixel, 1) +
      weights[2] * this.#linear(pixel, 2)
    );
  }

  /** A pixel's brightness, negated if it is clipped to white. */
  read(pixel: number): number {
    const luma = this.#luma(pixel);
    const direct = this.#ambient ? Math.max(0, luma - this.#ambient.#luma(pixel)) : luma;
    // A dark pixel with one channel clipped is far from white, and its luma is the best guess.
    if (luma <= 0.5 * this.scale) return direct;
    const most = Math.max(this.#stored(pixel, 0), this.#stored(pixel, 1), this.#stored(pixel, 2));
    return most >= this.#clipsAt ? -direct : direct;
  }

  /** True if a pixel is darker than with the lamp off, by more than noise explains. */
  isBelowAmbient(pixel: number): boolean {
    return (
      !!this.#ambient && this.#luma(pixel) < 0.9 * this.#ambient.#luma(pixel) - 0.005 * this.scale
    );
  }

  /** Fills `codes` from `firstPixel` on. */
  encode(firstPixel: number, codes: Uint16Array, mask?: Uint8Array): void {
    const unit = 1 / this.scale;
    for (let i = 0, pixel = firstPixel; i < codes.length; i++, pixel++)
      codes[i] = mask?.[pixel] === 0 ? 0 : codeOf(this.read(pixel) * unit);
  }

  /** Adds each pixel's colour to `sums`, normalised so that a highlight cannot dominate. */
  addColors(sums: Float32Array): void {
    for (let pixel = 0; pixel < sums.length / 3; pixel++) {
      const luma = this.read(pixel);
      const weight = (luma < 0 ? 0.01 : 1) / Math.max(Math.abs(luma), DIM * this.scale);
      for (let channel = 0; channel < 3; channel++) {
        const ambient = this.#ambient ? this.#ambient.#linear(pixel, channel) : 0;
        const direct = Math.max(0, this.#linear(pixel, channel) - ambient);
        sums[pixel * 3 + channel] += weight * this.#gains[channel] * direct;
      }
    }
  }
}
