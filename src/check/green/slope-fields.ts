// Two models that turn a normal map into the slopes of a height field, for the curl test.
import { vec3d } from 'wgpu-matrix';
import { backgroundTest } from '../../maps/background.js';
import { MIN_SLOPE_Z, NormalTexels } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { SurfaceLookup } from '../map/surface-lookup.js';
import { removeLumaError } from './compression.js';

/**
 * The drop in height across one texel, rightward (X) and downward (Y), assuming that green points
 * up.
 */
export class Slope {
  /** The part that does not come from green. */
  restX = 0;
  restY = 0;
  /** The part that changes sign if green points down. */
  greenX = 0;
  greenY = 0;
  /** The texel's size, in the units of those heights. */
  size = 1;
  /** The map's own x/z and y/z. */
  p = 0;
  q = 0;
}

/** Writes a texel's slope, or returns false if the texel is outside the UV islands. */
export type SlopeField = (texel: number, slope: Slope) => boolean;

export interface Relief {
  map: Bitmap;
  lookup?: SurfaceLookup;
  /** True if the median length of the map's normals is about 1. */
  isUnit: boolean;
}

/**
 * The planar model: the map is a height field over a plane. This suits a tiling texture, on any
 * mesh.
 */
export function planarSlopes({ map, lookup, isUnit }: Relief): SlopeField {
  const normals = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  return (texel, slope) => {
    if (lookup?.covers(texel) === false || isBackground(texel)) return false;
    const normal = normals.read(texel);
    if (isUnit) removeLumaError(normal);
    const z = Math.max(MIN_SLOPE_Z, normal[2]);
    slope.p = normal[0] / z;
    slope.q = normal[1] / z;
    slope.restX = slope.p;
    slope.greenY = -slope.q;
    return true;
  };
}

/**
 * The baked model: the map is a height field over the mesh, so it also compensates for the mesh's
 * smooth normals and UV distortion. The detailed surface is P + h·N, and its normal n is
 * perpendicular to it, so −dh = n·dP / n·N, where n / n·N = (x/z)·T + (y/z)·B + N.
 */
export function bakedSlopes(relief: Relief, lookup: SurfaceLookup): SlopeField {
  const planar = planarSlopes(relief);
  const { perColumn, perRow } = lookup;
  const { tangent, bitangent, normal } = lookup.frame;
  const rest = new Float64Array(3);
  return (texel, slope) => {
    if (!planar(texel, slope) || !lookup.moveTo(texel)) return false;
    vec3d.addScaled(normal, tangent, slope.p, rest);
    slope.restX = vec3d.dot(rest, perColumn);
    slope.restY = vec3d.dot(rest, perRow);
    slope.greenX = slope.q * vec3d.dot(bitangent, perColumn);
    slope.greenY = slope.q * vec3d.dot(bitangent, perRow);
    slope.size = lookup.texelSize;
    // Where normals oppose the winding, or UVs fold, the bitangent does not point up the map.
    return vec3d.dot(bitangent, perRow) < 0;
  };
}
