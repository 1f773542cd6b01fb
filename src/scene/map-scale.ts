// The size of a texture on a surface, which sets the scale of its heights.

/** The depth that a height map spans from black to white, as a fraction of `mapWidth`. */
export const HEIGHT_DEPTH = { default: 0.02, max: 100 };

/** The area of the triangles in space, and in UV space. */
export function surfaceAreas(
  positions: Float32Array,
  uvs: Float32Array,
  indices: Uint32Array,
): { area: number; uvArea: number } {
  let area = 0;
  let uvArea = 0;
  for (let corner = 0; corner < indices.length; corner += 3) {
    const a = indices[corner];
    const b = indices[corner + 1];
    const c = indices[corner + 2];
    const across = (values: Float32Array, size: number, i: number, j: number) =>
      (values[b * size + i] - values[a * size + i]) *
        (values[c * size + j] - values[a * size + j]) -
      (values[b * size + j] - values[a * size + j]) * (values[c * size + i] - values[a * size + i]);
    area +=
      Math.hypot(
        across(positions, 3, 1, 2),
        across(positions, 3, 2, 0),
        across(positions, 3, 0, 1),
      ) / 2;
    uvArea += Math.abs(across(uvs, 2, 0, 1)) / 2;
  }
  return { area, uvArea };
}

/**
 * The mean width on the surface of a map `aspect` times as wide as high, in the units of
 * `positions`. A height map's depth is a fraction of this. It is 0 where UVs have no area.
 */
export function mapWidth(
  positions: Float32Array,
  uvs: Float32Array,
  indices: Uint32Array,
  aspect = 1,
): number {
  const { area, uvArea } = surfaceAreas(positions, uvs, indices);
  return uvArea > 0 ? Math.sqrt((area / uvArea) * aspect) : 0;
}
