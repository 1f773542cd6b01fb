// Compares two models' samples of one view. Each pixel averages the samples that both models cover,
// so that a change of outline does not also count as a change of normal or colour.
import { linearToSrgb, srgbToLinear } from '../scene/images/srgb.js';
import type { Samples } from './draw-views.js';
import { SAMPLES_PER_SIDE } from './views.js';

/** One value for each pixel of a view. */
export interface ViewDifference {
  /** How many of its samples both models cover, and how many only one does. */
  both: Uint8Array;
  onlyA: Uint8Array;
  onlyB: Uint8Array;
  /** In degrees. */
  angles: Float32Array;
  /** The mean absolute difference of the three sRGB channels, from 0 to 1. */
  colors: Float32Array;
}

/** The running sums of one model's samples in a pixel. */
class PixelSums {
  readonly normal = new Float64Array(3);
  readonly color = new Float64Array(3);
  readonly #samples: Samples;
  readonly #linear = Float64Array.from({ length: 256 }, (_, code) => srgbToLinear(code / 255));

  constructor(samples: Samples) {
    this.#samples = samples;
  }

  add(at: number): void {
    const { normals, colors } = this.#samples;
    for (let i = 0; i < 3; i++) {
      this.normal[i] += normals[at + i];
      this.color[i] += this.#linear[colors[at + i]];
    }
  }

  clear(): void {
    for (let i = 0; i < 3; i++) this.normal[i] = this.color[i] = 0;
  }
}

/** By atan2, which needs no unit vectors and keeps small angles. */
function degreesBetween(a: Float64Array, b: Float64Array): number {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  const dot = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  return (Math.atan2(Math.sqrt(x * x + y * y + z * z), dot) * 180) / Math.PI;
}

function colorDifference(a: Float64Array, b: Float64Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < 3; i++)
    if (a[i] !== b[i]) sum += Math.abs(linearToSrgb(a[i] / count) - linearToSrgb(b[i] / count));
  return sum / 3;
}

/** @param size The number of pixels across the view. */
export function measureView(a: Samples, b: Samples, size: number): ViewDifference {
  const [both, onlyA, onlyB] = [0, 1, 2].map(() => new Uint8Array(size * size));
  const [angles, colors] = [0, 1].map(() => new Float32Array(size * size));
  const sumsA = new PixelSums(a);
  const sumsB = new PixelSums(b);
  const side = size * SAMPLES_PER_SIDE;
  for (let y = 0, pixel = 0; y < side; y += SAMPLES_PER_SIDE) {
    for (let x = 0; x < side; x += SAMPLES_PER_SIDE, pixel++) {
      for (let row = y; row < y + SAMPLES_PER_SIDE; row++) {
        for (let column = x; column < x + SAMPLES_PER_SIDE; column++) {
          const at = (row * side + column) * 4;
          const inA = a.normals[at + 3] !== 0;
          const inB = b.normals[at + 3] !== 0;
          if (inA && inB) {
            both[pixel]++;
            sumsA.add(at);
            sumsB.add(at);
          } else if (inA) onlyA[pixel]++;
          else if (inB) onlyB[pixel]++;
        }
      }
      if (both[pixel] === 0) continue;
      angles[pixel] = degreesBetween(sumsA.normal, sumsB.normal);
      colors[pixel] = colorDifference(sumsA.color, sumsB.color, both[pixel]);
      sumsA.clear();
      sumsB.clear();
    }
  }
  return { both, onlyA, onlyB, angles, colors };
}

export interface Figures {
  /** The mean angle between shading normals, in degrees. 180 if the models have no pixel in common. */
  meanAngle: number;
  /** The mean difference of base colour's sRGB channels, from 0 to 1. 1 with no pixel in common. */
  colorDifference: number;
  /** The area that both models cover, over the area that either does, from 0 to 1. */
  outlineOverlap: number;
  /** The area that both cover, in pixels of all views: what the two means rest on. */
  pixels: number;
}

export function summarize(views: ViewDifference[]): Figures {
  let shared = 0;
  let unshared = 0;
  let angleSum = 0;
  let colorSum = 0;
  for (const { both, onlyA, onlyB, angles, colors } of views) {
    for (let pixel = 0; pixel < both.length; pixel++) {
      shared += both[pixel];
      unshared += onlyA[pixel] + onlyB[pixel];
      angleSum += both[pixel] * angles[pixel];
      colorSum += both[pixel] * colors[pixel];
    }
  }
  // The worst values, since NaN or null would slip under a caller's limit.
  if (shared === 0) return { meanAngle: 180, colorDifference: 1, outlineOverlap: 0, pixels: 0 };
  return {
    meanAngle: angleSum / shared,
    colorDifference: colorSum / shared,
    outlineOverlap: shared / (shared + unshared),
    pixels: Math.ceil(shared / SAMPLES_PER_SIDE ** 2),
  };
}
