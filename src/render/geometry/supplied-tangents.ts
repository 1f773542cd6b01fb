import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import type { RenderContext } from '../context.js';

/** A tangent is parallel to its normal when the squared sine of their angle is below this. */
const MIN_SINE_SQUARED = 1e-6;

function isUsable(tangents: Float32Array, normals: Float32Array, vertex: number): boolean {
  const x = tangents[vertex * 4];
  const y = tangents[vertex * 4 + 1];
  const z = tangents[vertex * 4 + 2];
  const nx = normals[vertex * 3];
  const ny = normals[vertex * 3 + 1];
  const nz = normals[vertex * 3 + 2];
  const squares = (x * x + y * y + z * z) * (nx * nx + ny * ny + nz * nz || 1);
  const alongNormal = x * nx + y * ny + z * nz;
  // NaN and infinity fail both comparisons.
  return (
    squares - alongNormal ** 2 > MIN_SINE_SQUARED * squares &&
    Math.abs(tangents[vertex * 4 + 3]) > 0
  );
}

function unusableVertices(tangents: Float32Array, normals: Float32Array): number[] {
  const vertices = [];
  for (let vertex = 0; vertex < normals.length / 3; vertex++)
    if (!isUsable(tangents, normals, vertex)) vertices.push(vertex);
  return vertices;
}

/** A file's tangents, with (0, 0, 0, 1) in place of degenerate ones. */
export function comparableTangents(tangents: Float32Array, normals: Float32Array): Float32Array {
  const result = tangents.slice();
  for (const vertex of unusableVertices(tangents, normals)) result.set([0, 0, 0, 1], vertex * 4);
  return result;
}

/** Each primitive's own tangents, with MikkTSpace's in place of degenerate ones. */
export async function drawableTangents(
  context: RenderContext,
  primitives: Primitive[],
): Promise<(Float32Array | undefined)[]> {
  const results = primitives.map(({ tangents }) => tangents);
  const faulty = primitives.flatMap((primitive, index) => {
    const { tangents, normals } = primitive;
    const vertices = tangents ? unusableVertices(tangents, normals) : [];
    return tangents && vertices.length > 0
      ? [{ primitive, index, vertices, fixed: tangents.slice() }]
      : [];
  });
  if (faulty.length === 0) return results;

  const generator = await context.generator();
  const generated = await generator.generateBatch(
    faulty.map(({ primitive }) => tangentGeometry(primitive)),
  );
  faulty.forEach(({ index, vertices, fixed }, i) => {
    for (const vertex of vertices)
      fixed.set(generated[i].tangents.subarray(vertex * 4, vertex * 4 + 4), vertex * 4);
    results[index] = fixed;
  });
  return results;
}
