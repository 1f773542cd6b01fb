/** A list of triangles. Without `indices`, every three vertices are one triangle. */
export interface Geometry {
  /** xyz for each vertex. */
  positions: Float32Array;
  /** xyz for each vertex, of any length. */
  normals: Float32Array;
  /** uv for each vertex. */
  uvs: Float32Array;
  indices?: Uint16Array | Uint32Array;
  /**
   * For each triangle, 1 if it and the next are a quad, with the indices (a, b, c) and (a, c, d).
   * `mikktspace` then gives the tangents of the quad, as Blender does. The triangles stay as they are.
   */
  quads?: Uint8Array;
}

/** Gathers an attribute of `size` floats a vertex: output vertex i is input vertex `remap[i]`. */
export function remapAttribute(
  values: Float32Array,
  size: number,
  remap: Uint32Array,
): Float32Array<ArrayBuffer> {
  const result = new Float32Array(remap.length * size);
  for (let vertex = 0; vertex < remap.length; vertex++) {
    const source = remap[vertex] * size;
    for (let i = 0; i < size; i++) result[vertex * size + i] = values[source + i];
  }
  return result;
}

/** The corner that follows in the same triangle. A half-edge is named by the corner that it leaves. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

export const triangleOf = (corner: number): number => Math.floor(corner / 3);

/** The signed area of the 2D triangle of three elements of a uv array. */
export const uvArea = (uvs: ArrayLike<number>, a: number, b: number, c: number): number =>
  ((uvs[b * 2] - uvs[a * 2]) * (uvs[c * 2 + 1] - uvs[a * 2 + 1]) -
    (uvs[c * 2] - uvs[a * 2]) * (uvs[b * 2 + 1] - uvs[a * 2 + 1])) /
  2;

/** 0, 1, 2, … */
export function sequence(length: number): Uint32Array<ArrayBuffer> {
  const values = new Uint32Array(length);
  for (let i = 0; i < length; i++) values[i] = i;
  return values;
}
