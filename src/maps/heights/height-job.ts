// What both engines of `fromHeight` share: everything but the filters themselves.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { heightChannel, heightRange, readHeights } from '../../scene/images/heights.js';
import { assertBitmapSize, blankLike, NormalTexels } from '../texels.js';
import { padBitmap } from '../uv/padding.js';
import { heightSettings, SIDE_WEIGHTS, type FromHeightOptions } from './height-options.js';
import { heightTiles, type HeightTile } from './height-tiles.js';
import { findNoData } from './no-data.js';

export interface HeightJob {
  /** An integer image stays in code values, whose differences are exact in 32-bit floats. */
  heights: Float32Array;
  /** 0 where the image has no data. */
  hasHeight?: Uint8Array;
  /** Turns a gradient of `heights`, per texel, into the x and y of a normal whose z is 1. */
  slopeScale: [x: number, y: number];
  /** The gradient's weight for each of the two rows beside the middle one. */
  sideWeight: number;
  /** One side of the blur's kernel, from its centre. Not normalised. */
  blurWeights: Float32Array;
  tiles: HeightTile[];
  /** The result, which the tiles fill in. */
  normalMap: Bitmap;
}

/** A Gaussian, out to three standard deviations. */
function gaussian(deviation: number): Float32Array {
  return Float32Array.from({ length: Math.ceil(3 * deviation) + 1 }, (_, offset) =>
    offset === 0 ? 1 : Math.exp(-0.5 * (offset / deviation) ** 2),
  );
}

export function heightJob(image: Bitmap, options: FromHeightOptions): HeightJob {
  assertBitmapSize(image);
  const { channel, fit, invert, depth, green, gradient, blur, wrap } = heightSettings(options);
  const white = image.float ? 1 : maxValue(image);
  const heights = readHeights(image, channel === 'auto' ? heightChannel(image) : channel, white);
  const hasHeight = image.float && findNoData(heights)?.hasHeight;
  // Padding copies the nearest texel's four bytes, so a void is no cliff to the texels around it.
  if (hasHeight) padBitmap({ ...image, data: new Uint8Array(heights.buffer) }, hasHeight);
  const [lowest, highest] = fit ? heightRange(heights) : [0, white];
  const scale = ((invert ? -1 : 1) * depth * image.width) / (highest - lowest || white);
  const blurWeights = gaussian(blur);
  return {
    heights,
    hasHeight,
    // A normal tilts against the gradient. Rows run downwards, so green up negates y a second time.
    slopeScale: [-scale, green === 'opengl' ? scale : -scale],
    sideWeight: SIDE_WEIGHTS[gradient],
    blurWeights,
    // The margin is the blur's radius, and one more texel for the gradient.
    tiles: heightTiles(image, blurWeights.length, wrap),
    normalMap: blankLike(image, options.bits),
  };
}

/** The normal map, once every tile is done. It is flat where there was no data. */
export function finishedMap({ normalMap, hasHeight }: HeightJob): Bitmap {
  const texels = new NormalTexels(normalMap);
  const flat = Float64Array.of(0, 0, 1);
  hasHeight?.forEach((has, texel) => has || texels.writeUnit(texel, flat));
  return normalMap;
}
