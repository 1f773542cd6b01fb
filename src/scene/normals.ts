// Normalising vectors, and generating normals for files that have none.

/** Scales the xyz of each `size` values to unit length. Zero stays zero. */
export function normalizeAll(vectors: Float32Array, size: number): void {
  for (let at = 0; at < vectors.length; at += size) {
    const length = Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2);
    if (length > 0) for (let i = at; i < at + 3; i++) vectors[i] /= length;
  }
}

/** Makes normals unit length, in place. One of no length becomes +Z. */
export function makeUnitNormals(normals: Float32Array): Float32Array {
  for (let at = 0; at < normals.length; at += 3) {
    if (!normals[at] && !normals[at + 1] && !normals[at + 2]) normals[at + 2] = 1;
  }
  normalizeAll(normals, 3);
  return normals;
}

/**
 * Sets `out` to the normal of the triangle of vertices `a`, `b` and `c`, with a length of twice its
 * area, and returns that length.
 */
export function areaNormal(
  positions: Float32Array | Float64Array,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
): number {
  const ux = positions[b * 3] - positions[a * 3];
  const uy = positions[b * 3 + 1] - positions[a * 3 + 1];
  const uz = positions[b * 3 + 2] - positions[a * 3 + 2];
  const vx = positions[c * 3] - positions[a * 3];
  const vy = positions[c * 3 + 1] - positions[a * 3 + 1];
  const vz = positions[c * 3 + 2] - positions[a * 3 + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
  return Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
}

/**
 * Accumulates angle-weighted normals: each corner adds its triangle's normal to `sums` at the index
 * `slots[corner]`. Weighting by angle makes the result independent of the triangulation.
 */
export function addTriangleNormals(
  sums: Float32Array,
  positions: Float32Array | Float64Array,
  indices: Uint32Array,
  slots: Uint32Array,
): void {
  const normal = new Float64Array(3);
  for (let first = 0; first < indices.length; first += 3) {
    const length = areaNormal(
      positions,
      indices[first],
      indices[first + 1],
      indices[first + 2],
      normal,
    );
    if (length === 0) continue;
    for (let i = 0; i < 3; i++) {
      const here = indices[first + i] * 3;
      const next = indices[first + ((i + 1) % 3)] * 3;
      const last = indices[first + ((i + 2) % 3)] * 3;
      let dot = 0;
      for (let axis = 0; axis < 3; axis++) {
        const from = positions[here + axis];
        dot += (positions[next + axis] - from) * (positions[last + axis] - from);
      }
      const weight = Math.atan2(length, dot) / length;
      for (let axis = 0; axis < 3; axis++)
        sums[slots[first + i] * 3 + axis] += normal[axis] * weight;
    }
  }
}

/** Unit normals that average the triangles around each vertex. */
export function surfaceNormals(positions: Float32Array, indices: Uint32Array): Float32Array {
  const sums = new Float32Array(positions.length);
  addTriangleNormals(sums, positions, indices, indices);
  return makeUnitNormals(sums);
}
