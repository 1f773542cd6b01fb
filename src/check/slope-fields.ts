// A normal map read as the slopes of a surface, in two ways.
import { vec3d } from 'wgpu-matrix';
import type { Bitmap } from '../formats/bitmap.js';
import { backgroundTest } from '../maps/background.js';
import { NormalTexels } from '../maps/texels.js';
import type { WornMap } from './worn-map.js';

/** The fall in height over one texel, rightward and downward, if green points up. */
export class Slope {
  /** The part that does not come from green. */
  restX = 0;
  restY = 0;
  /** The part that changes sign if green points down. */
  greenX = 0;
  greenY = 0;
  /** The texel's size, in the units of those heights. */
  size = 1;
}

/** Fills in a texel's slope, or returns false if it lies on no island. */
export type SlopeField = (texel: number, slope: Slope) => boolean;

export interface Relief {
  map: Bitmap;
  worn?: WornMap;
  /** True if the map's normals are of length 1 on the whole. */
  isUnit: boolean;
}

/** Near-vertical walls would otherwise outweigh all else, with slopes that are mostly rounding. */
const MIN_Z = 0.1;

/**
 * JPEG keeps fine detail in brightness alone, so it adds one error to all three channels, which
 * looks like slope along a diagonal. The length shows how large that error is. Any map may once
 * have been a JPEG, and to the others this does nothing.
 */
function removeLumaError(normal: Float64Array): void {
  const sum = normal[0] + normal[1] + normal[2];
  const excess = vec3d.lengthSq(normal) - 1;
  const error = (sum - Math.sqrt(Math.max(0, sum * sum - 3 * excess))) / 3;
  for (let axis = 0; axis < 3; axis++) normal[axis] -= error;
}

/** The map as relief on a flat sheet, which is what a tiling texture is, wherever it is worn. */
export function sheetSlopes({ map, worn, isUnit }: Relief): SlopeField {
  const normals = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  return (texel, slope) => {
    if (worn?.covers(texel) === false || isBackground(texel)) return false;
    const normal = normals.read(texel);
    if (isUnit) removeLumaError(normal);
    const z = Math.max(MIN_Z, normal[2]);
    slope.restX = normal[0] / z;
    slope.greenY = -normal[1] / z;
    return true;
  };
}

/**
 * The map as a bake: relief over the mesh, which also cancels the mesh's own smoothing and is
 * skewed where its UVs are. The detailed surface is P + h·N, and its normal n is perpendicular to
 * it, so −dh = n·dP / n·N, where n / n·N = (x/z)·T + (y/z)·B + N.
 */
export function bakedSlopes(relief: Relief, worn: WornMap): SlopeField {
  const onSheet = sheetSlopes(relief);
  const { perColumn, perRow } = worn;
  const { tangent, bitangent, normal } = worn.frame;
  const rest = new Float64Array(3);
  return (texel, slope) => {
    if (!onSheet(texel, slope) || !worn.moveTo(texel)) return false;
    vec3d.addScaled(normal, tangent, slope.restX, rest);
    const yOverZ = -slope.greenY;
    slope.restX = vec3d.dot(rest, perColumn);
    slope.restY = vec3d.dot(rest, perRow);
    slope.greenX = yOverZ * vec3d.dot(bitangent, perColumn);
    slope.greenY = yOverZ * vec3d.dot(bitangent, perRow);
    slope.size = worn.texelSize;
    return slope.size > 0;
  };
}
