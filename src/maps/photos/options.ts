import type { Bitmap } from '../../scene/images/bitmap.js';
import type { Vector3 } from '../../scene/scene.js';
import type { HeightMap } from '../heights/to-height.js';

export const DEFAULT_ELEVATION = 45;
export const MIN_PHOTOS = 3;
export const MAX_PHOTOS = 1024;

export const FALLOFF_MODES = ['auto', 'even', 'keep'] as const;
export type FalloffMode = (typeof FALLOFF_MODES)[number];

/** A photograph, or a way to load one. A large set with no scratch file is loaded several times. */
export type Photo = Bitmap | { name: string; load(): Promise<Bitmap> };

/** Somewhere to put a set of photographs that does not fit in memory. Offsets are in bytes. */
export interface ScratchFile {
  write(bytes: Uint8Array, offset: number): void;
  /** Fills `bytes`. */
  read(bytes: Uint8Array, offset: number): void;
  close(): void | Promise<void>;
}

export interface FromPhotosOptions {
  /**
   * The direction to each photograph's light: x right, y up and z to the camera. By default they come
   * from names such as `above.jpg`, or else are evenly spaced clockwise from the top.
   */
  lights?: Vector3[];
  /** Without `lights`, their angle above the sample in degrees. Default 45. */
  elevation?: number;
  /** Each light's red, green and blue, which its photograph is divided by. */
  intensities?: Vector3[];
  /** White where the sample is. Elsewhere the normals are flat. */
  mask?: Bitmap;
  /** The same view at the same exposure, with the lamp off. It is subtracted from each photograph. */
  ambient?: Bitmap;
  /** Set if the pixels have no sRGB curve. Float images never have one. */
  linear?: boolean;
  /**
   * `'even'` removes the falloff of near lamps, taking the sample to be flat overall, and `'keep'`
   * does not. Default `'auto'`, which decides from the photographs.
   */
  falloff?: FalloffMode;
  /** Also makes the albedo, in this encoding. */
  albedo?: 'srgb' | 'linear';
  /** Also integrates the normals into heights. */
  height?: boolean;
  /** Whether green points up (`'opengl'`, the default, as in glTF) or down (`'directx'`). */
  green?: 'opengl' | 'directx';
  /** Bits per channel of the normals and albedo. Default: as many as the deepest photograph has. */
  bits?: 8 | 16;
  /** The memory for the photographs, at two bytes a pixel. Default 1.25 GiB. */
  maxBytes?: number;
  /** Opens a file of this size for a set over `maxBytes`, or gives undefined if there is no room. */
  openScratch?: (bytes: number) => ScratchFile | undefined | Promise<ScratchFile | undefined>;
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

export interface PhotoMaps {
  normal: Bitmap;
  albedo?: Bitmap;
  height?: HeightMap;
  /** Whether the lamps' falloff was corrected. */
  evened: boolean;
  /** Reasons why the result may be wrong, as sentences. */
  warnings?: string[];
}
