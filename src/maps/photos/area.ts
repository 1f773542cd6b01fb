// The part of the photographs that shows the sample.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { heightRange, readHeights } from '../../scene/images/heights.js';
import { InputError } from '../../scene/input-error.js';
import { assertBitmapSize, scattered } from '../texels.js';

export type Size = Pick<Bitmap, 'name' | 'width' | 'height'>;

export interface SampleArea extends Size {
  /** One byte a pixel, which is 0 off the sample. */
  mask?: Uint8Array;
  bounds: [left: number, top: number, width: number, height: number];
  /** An even subset of the sample's pixels, to which the shared parameters are fitted. */
  probes: number[];
}

/** Enough to leave some hundreds on a small object with no mask. */
const PROBES = 8192;

export function assertSameSize(image: Bitmap, { name, width, height }: Size): void {
  assertBitmapSize(image);
  if (image.width === width && image.height === height) return;
  const isTurned = image.width === height && image.height === width;
  const hint = isTurned ? '. Turn it so that the sample lies the same way in both' : '';
  const problem = `it is ${image.width}×${image.height}, but ${name} is ${width}×${height}`;
  throw new InputError(image.name, problem + hint);
}

/** 1 where the image is opaque and over half as bright as its brightest. */
function maskOf(image: Bitmap): Uint8Array {
  // A cut-out's colours are the sample's own, and a mask's alpha is opaque.
  const alphas = readHeights(image, 'alpha');
  const [leastAlpha, mostAlpha] = heightRange(alphas);
  const values = leastAlpha < 0.5 && mostAlpha > 0.5 ? alphas : readHeights(image, 'luma');
  const [, brightest] = heightRange(values);
  if (brightest <= 0)
    throw new InputError(image.name, 'the mask is all black, so it leaves nothing');
  return new Uint8Array(values.length).map((_, i) => Number(values[i] > brightest / 2));
}

function boundsOf(mask: Uint8Array, width: number): SampleArea['bounds'] {
  const [top, bottom] = [mask.indexOf(1), mask.lastIndexOf(1)].map((at) => Math.floor(at / width));
  let left = width;
  let right = 0;
  for (let y = top; y <= bottom; y++) {
    const row = mask.subarray(y * width, (y + 1) * width);
    if (row.includes(1)) left = Math.min(left, row.indexOf(1));
    right = Math.max(right, row.lastIndexOf(1));
  }
  return [left, top, right - left + 1, bottom - top + 1];
}

export function sampleArea({ name, width, height }: Size, maskImage?: Bitmap): SampleArea {
  if (maskImage) assertSameSize(maskImage, { name, width, height });
  const mask = maskImage && maskOf(maskImage);
  const probes: number[] = [];
  for (const pixel of scattered(width * height))
    if (mask?.[pixel] !== 0 && probes.push(pixel) === PROBES) break;
  const bounds: SampleArea['bounds'] = mask ? boundsOf(mask, width) : [0, 0, width, height];
  return { name, width, height, mask, bounds, probes };
}

/** A pixel's position, which runs from −1 to 1 over the sample's bounds. */
export function positionOf(pixel: number, { width, bounds }: SampleArea): number[] {
  return [pixel % width, Math.floor(pixel / width)].map(
    (at, axis) => (2 * (at + 0.5 - bounds[axis])) / bounds[axis + 2] - 1,
  );
}
