import { HEIGHT_CHANNELS } from '../../scene/images/heights.js';
import { HEIGHT_DEPTH } from '../../scene/map-scale.js';
import { assertChoices } from '../choices.js';

/**
 * Each gradient operator's outer smoothing weight, from the kernels [0 1 0], [1 2 1] and [3 10 3].
 */
export const SIDE_WEIGHTS = { central: 0, sobel: 1 / 4, scharr: 3 / 16 };

export const GRADIENTS = ['central', 'sobel', 'scharr'] as const;
export const MAX_BLUR = 100;
export const MAX_DEPTH = HEIGHT_DEPTH.max;

export interface FromHeightOptions {
  /** The height from black to white, as a fraction of the image's width. Default 0.02. */
  depth?: number;
  /** Makes `depth` the height from the image's lowest point to its highest instead. */
  fit?: boolean;
  /** Where the heights are. Default `'auto'`: the only channel that varies, or else luma. */
  channel?: (typeof HEIGHT_CHANNELS)[number];
  /** Default `'scharr'`, which is the most isotropic. */
  gradient?: (typeof GRADIENTS)[number];
  /** The standard deviation of a Gaussian blur, in texels, up to 100. Default 0. */
  blur?: number;
  /** Makes black high and white low. */
  invert?: boolean;
  /** Joins opposite edges, for an image that tiles. */
  wrap?: boolean;
  /** Whether green points up (`'opengl'`, the default, as in glTF) or down (`'directx'`). */
  green?: 'opengl' | 'directx';
  /** Bits per channel. Default: as many as the image has. */
  bits?: 8 | 16;
}

type HeightSettings = Required<Omit<FromHeightOptions, 'bits'>>;

export const HEIGHT_DEFAULTS: HeightSettings = {
  depth: HEIGHT_DEPTH.default,
  fit: false,
  channel: 'auto',
  gradient: 'scharr',
  blur: 0,
  invert: false,
  wrap: false,
  green: 'opengl',
};

/** The options with their defaults. Throws a RangeError that names any option out of range. */
export function heightSettings(options: FromHeightOptions): HeightSettings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings = { ...HEIGHT_DEFAULTS, ...Object.fromEntries(given) };
  assertChoices(options, {
    channel: HEIGHT_CHANNELS,
    gradient: GRADIENTS,
    green: ['opengl', 'directx'],
    bits: [8, 16],
  });
  for (const [name, max] of [
    ['depth', MAX_DEPTH],
    ['blur', MAX_BLUR],
  ] as const) {
    const value = settings[name];
    if (!(value >= 0 && value <= max))
      throw new RangeError(`${name} must be from 0 to ${max}, not ${value}`);
  }
  return settings;
}
