// Two ways to read a normal map as the slopes of a height field, for the curl test.
import { vec3d } from 'wgpu-matrix';
import { backgroundTest } from '../../maps/background.js';
import { MIN_SLOPE_Z, NormalTexels } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { SurfaceLookup } from '../map/surface-lookup.js';

/**
 * The layout of a texel's slope: the drop in height across it, rightward (X) and downward (Y), if
 * green points up. GREEN is the term that changes sign if green points down, and REST is the other.
 * P and Q are the map's own x/z and y/z. SIZE is the texel's width, in the units of the heights.
 */
export const Slope = { REST_X: 0, REST_Y: 1, GREEN_X: 2, GREEN_Y: 3, P: 4, Q: 5, SIZE: 6 } as const;
export const PER_TEXEL = 7;

/** Writes a texel's slope at `row[at]`. Returns false if the texel is outside the UV islands. */
export type SlopeField = (texel: number, row: Float32Array, at: number) => boolean;

/** Reads the map as a height field over a plane. This suits a tiling texture, on any mesh. */
export function planarSlopes(map: Bitmap, lookup?: SurfaceLookup): SlopeField {
  const normals = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  return (texel, row, at) => {
    if (lookup?.covers(texel) === false || isBackground(texel)) return false;
    const normal = normals.read(texel);
    const z = Math.max(MIN_SLOPE_Z, normal[2]);
    row[at + Slope.P] = row[at + Slope.REST_X] = normal[0] / z;
    row[at + Slope.Q] = normal[1] / z;
    row[at + Slope.GREEN_Y] = -normal[1] / z;
    row[at + Slope.REST_Y] = row[at + Slope.GREEN_X] = 0;
    row[at + Slope.SIZE] = 1;
    return true;
  };
}

/**
 * Reads the map as a height field over the mesh. This suits a bake, which also compensates for the
 * mesh's smooth normals and UV distortion. The detailed surface is P + h·N, and its normal n is
 * perpendicular to it, so −dh = n·dP / n·N, where n / n·N = (x/z)·T + (y/z)·B + N.
 */
export function bakedSlopes(map: Bitmap, lookup: SurfaceLookup): SlopeField {
  const planar = planarSlopes(map, lookup);
  const { perColumn, perRow } = lookup;
  const { tangent, bitangent, normal } = lookup.frame;
  const rest = new Float64Array(3);
  return (texel, row, at) => {
    if (!planar(texel, row, at) || !lookup.moveTo(texel)) return false;
    vec3d.addScaled(normal, tangent, row[at + Slope.P], rest);
    row[at + Slope.REST_X] = vec3d.dot(rest, perColumn);
    row[at + Slope.REST_Y] = vec3d.dot(rest, perRow);
    row[at + Slope.GREEN_X] = row[at + Slope.Q] * vec3d.dot(bitangent, perColumn);
    row[at + Slope.GREEN_Y] = row[at + Slope.Q] * vec3d.dot(bitangent, perRow);
    row[at + Slope.SIZE] = lookup.texelSize;
    // Where normals oppose the winding, or UVs fold, the bitangent does not point up the map.
    return vec3d.dot(bitangent, perRow) < 0;
  };
}
