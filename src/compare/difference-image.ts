// A sheet of all views: the angle between normals in the upper half, base colour in the lower.
import type { Bitmap } from '../scene/images/bitmap.js';
import { SAMPLES_PER_PIXEL, type Differences } from './figures.js';
import { VIEW_DIRECTIONS } from './views.js';

const COLUMNS = 6;

/** The differences that get the ramp's last colour. */
const FULL_ANGLE = 30;
const FULL_COLOR = 0.25;

const BACKGROUND = [16, 16, 20];
const ONLY_A = [40, 120, 255];
const ONLY_B = [40, 210, 110];
/** Grey for equal, then red, then yellow. */
const RAMP = [
  [72, 72, 76],
  [225, 50, 40],
  [255, 240, 120],
];

function rampChannel(amount: number, channel: number): number {
  const at = Math.min(1, amount) * (RAMP.length - 1);
  const step = Math.min(Math.floor(at), RAMP.length - 2);
  return RAMP[step][channel] + (at - step) * (RAMP[step + 1][channel] - RAMP[step][channel]);
}

export function differenceImage({ coverages, angles, colors }: Differences, size: number): Bitmap {
  const views = VIEW_DIRECTIONS.length;
  const width = COLUMNS * size;
  const height = ((2 * views) / COLUMNS) * size;
  const data = new Uint8Array(width * height * 4).fill(255);
  for (let tile = 0; tile < 2 * views; tile++) {
    const corner = (Math.floor(tile / COLUMNS) * width + (tile % COLUMNS)) * size;
    for (let i = 0, pixel = (tile % views) * size * size; i < size * size; i++, pixel++) {
      const at = (corner + Math.floor(i / size) * width + (i % size)) * 4;
      const both = coverages[pixel * 4];
      const onlyA = coverages[pixel * 4 + 1];
      const onlyB = coverages[pixel * 4 + 2];
      const amount = tile < views ? angles[pixel] / FULL_ANGLE : colors[pixel] / FULL_COLOR;
      for (let channel = 0; channel < 3; channel++) {
        const sum =
          both * rampChannel(amount, channel) +
          onlyA * ONLY_A[channel] +
          onlyB * ONLY_B[channel] +
          (SAMPLES_PER_PIXEL - both - onlyA - onlyB) * BACKGROUND[channel];
        data[at + channel] = Math.round(sum / SAMPLES_PER_PIXEL);
      }
    }
  }
  return { name: 'difference', width, height, data };
}
