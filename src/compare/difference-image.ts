// A sheet of all views: the angle between normals in the upper half, base colour in the lower.
import type { Bitmap } from '../scene/images/bitmap.js';
import type { ViewDifference } from './measure.js';
import { SAMPLES_PER_SIDE } from './views.js';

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

export function differenceImage(views: ViewDifference[], size: number): Bitmap {
  const tiles = [
    ...views.map((view) => ({ ...view, values: view.angles, full: FULL_ANGLE })),
    ...views.map((view) => ({ ...view, values: view.colors, full: FULL_COLOR })),
  ];
  const width = COLUMNS * size;
  const height = (tiles.length / COLUMNS) * size;
  const data = new Uint8Array(width * height * 4).fill(255);
  const samples = SAMPLES_PER_SIDE ** 2;
  tiles.forEach(({ both, onlyA, onlyB, values, full }, tile) => {
    const corner = (Math.floor(tile / COLUMNS) * width + (tile % COLUMNS)) * size;
    for (let pixel = 0; pixel < size * size; pixel++) {
      const at = (corner + Math.floor(pixel / size) * width + (pixel % size)) * 4;
      const empty = samples - both[pixel] - onlyA[pixel] - onlyB[pixel];
      for (let channel = 0; channel < 3; channel++) {
        const sum =
          both[pixel] * rampChannel(values[pixel] / full, channel) +
          onlyA[pixel] * ONLY_A[channel] +
          onlyB[pixel] * ONLY_B[channel] +
          empty * BACKGROUND[channel];
        data[at + channel] = Math.round(sum / samples);
      }
    }
  });
  return { name: 'difference', width, height, data };
}
