import type { TangentMethod } from '../../tangents/types.js';
import { assertChoices } from '../choices.js';

/** Per-texel operations, which need no mesh. They are applied in the order listed. */
export interface MapRepairs {
  /** `'undo'` removes an sRGB curve. `'apply'` fixes a map that was wrongly decoded from sRGB. */
  srgb?: 'undo' | 'apply';
  /** Replaces z with the one that makes x and y a unit vector. DXT5nm's x is taken from alpha. */
  rebuildZ?: boolean;
  flipRed?: boolean;
  /** Turns DirectX into OpenGL, or back. */
  flipGreen?: boolean;
  /** One byte a texel. Flips green where it is not zero, for a map that mixes both conventions. */
  flipGreenMask?: Uint8Array;
  /** Likewise, but flips only the detail there, and keeps the slope of the surface around it. */
  flipDetailMask?: Uint8Array;
  normalize?: boolean;
}

/**
 * The space of a map's vectors. `'tangent'` is what a renderer uses: the file's own tangents, or
 * MikkTSpace where it has none.
 */
export type MapSpace = 'object' | 'tangent' | TangentMethod;

/**
 * Repairs, then a change of space, then padding. Flips always act in tangent space, so they come
 * after a change from object space.
 */
export interface MapConversion extends MapRepairs {
  /** Default `'tangent'`. */
  from?: MapSpace;
  /** Default `'tangent'`. */
  to?: MapSpace;
  /**
   * The model's axes that an object-space map holds in red, green and blue. Blender's own, with Z
   * up, are `'x,-z,y'`. Default `'x,y,z'`, unless a map to convert from clearly has others.
   */
  axes?: string;
  /** Fills the space between UV islands from their edges. */
  pad?: boolean;
  /** Bits per channel. Default: as many as the map has. */
  bits?: 8 | 16;
}

export const SPACES: MapSpace[] = ['tangent', 'object', 'mikktspace', 'summed', 'averaged'];

export function assertConversion(conversion: MapConversion): void {
  assertChoices(conversion, { srgb: ['undo', 'apply'], from: SPACES, to: SPACES, bits: [8, 16] });
}
