// Merges the primitives that use a map into one mesh, with texture transforms applied to its UVs.
import type { Geometry } from '../../scene/geometry.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { Primitive } from '../../scene/scene.js';
import { slotUvs, uvsOf } from '../../scene/uv-sets.js';

export interface MapSurface extends Geometry {
  indices: Uint32Array;
  /** Zero for primitives that have none. */
  tangents: Float32Array;
  /** The index of each triangle's primitive. */
  primitiveOf: Uint32Array;
}

export function hasMapUvs({ uvSets, material }: Primitive): boolean {
  return (material.normalMap?.uvSet ?? 0) < uvSets.length;
}

/** The normal map's UVs after its texture transform, or UV set 0 if there is no normal map. */
export function mapUvs(primitive: Primitive): Float32Array {
  const { normalMap } = primitive.material;
  return normalMap ? slotUvs(primitive, normalMap) : uvsOf(primitive, 0);
}

/**
 * True if the primitive's UVs span more than one repeat of the map, which suggests a tiling
 * texture.
 */
export function repeatsMap(primitive: Primitive): boolean {
  const uvs = mapUvs(primitive);
  return [0, 1].some((axis) => {
    let min = Infinity;
    let max = -Infinity;
    for (const vertex of primitive.indices) {
      min = Math.min(min, uvs[vertex * 2 + axis]);
      max = Math.max(max, uvs[vertex * 2 + axis]);
    }
    return max - min > 1.05;
  });
}

export function mapSurface(primitives: readonly Primitive[]): MapSurface {
  const vertexCount = primitives.reduce((sum, { positions }) => sum + positions.length / 3, 0);
  const cornerCount = primitives.reduce((sum, { indices }) => sum + indices.length, 0);
  const surface = {
    positions: new Float32Array(vertexCount * 3),
    normals: new Float32Array(vertexCount * 3),
    tangents: new Float32Array(vertexCount * 4),
    uvs: new Float32Array(vertexCount * 2),
    indices: new Uint32Array(cornerCount),
    primitiveOf: new Uint32Array(cornerCount / 3),
  };
  let firstVertex = 0;
  let corner = 0;
  for (const [i, primitive] of primitives.entries()) {
    surface.primitiveOf.fill(i, corner / 3, (corner + primitive.indices.length) / 3);
    surface.positions.set(primitive.positions, firstVertex * 3);
    surface.normals.set(primitive.normals, firstVertex * 3);
    surface.tangents.set(primitive.tangents ?? [], firstVertex * 4);
    surface.uvs.set(mapUvs(primitive), firstVertex * 2);
    for (const vertex of primitive.indices) surface.indices[corner++] = firstVertex + vertex;
    firstVertex += primitive.positions.length / 3;
  }
  return surface;
}

/**
 * The index of the texel at the barycentric coordinates (1 − b − c, b, c) of a triangle, with
 * repeat wrapping.
 */
export function texelUnder(
  { width, height }: Bitmap,
  { uvs, indices }: MapSurface,
  triangle: number,
  b: number,
  c: number,
): number {
  const [x, y] = [width, height].map((side, axis) => {
    const corner = (i: number) => uvs[indices[triangle * 3 + i] * 2 + axis];
    const at = (1 - b - c) * corner(0) + b * corner(1) + c * corner(2);
    return Math.min(side - 1, Math.floor((at - Math.floor(at)) * side));
  });
  return y * width + x;
}
