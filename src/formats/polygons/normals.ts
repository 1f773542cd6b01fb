// Normals for the corners that have none.
import { addTriangleNormals, makeUnitNormals } from '../../scene/normals.js';
import { NONE, type Attribute, type Polygons } from './mesh.js';
import { inSteps, type Advance } from './steps.js';
import type { Triangles } from './triangulate.js';

/** Which corners share a generated normal. */
export interface Smoothing {
  /** One of `count` normals for each corner. */
  slots: Uint32Array;
  count: number;
}

export interface Normals extends Attribute {
  /** How many elements came from the file. Generated ones follow them. */
  written: number;
}

/** One normal at each position. */
export const smoothEverywhere = ({ corners, positions }: Polygons): Smoothing => ({
  slots: corners,
  count: positions.length / 3,
});

function hasNormal({ values, indices }: Attribute, corner: number): boolean {
  if (indices[corner] === NONE) return false;
  const at = indices[corner] * 3;
  return values[at] !== 0 || values[at + 1] !== 0 || values[at + 2] !== 0;
}

function hasAllNormals(normals: Attribute): boolean {
  // Elements are fewer than corners, and in order, so look there first.
  const { values, indices } = normals;
  let at = 0;
  while (at < values.length && (values[at] !== 0 || values[at + 1] !== 0 || values[at + 2] !== 0))
    at += 3;
  if (at >= values.length) return !indices.includes(NONE);
  for (let corner = 0; corner < normals.indices.length; corner++)
    if (!hasNormal(normals, corner)) return false;
  return true;
}

/** The angle-weighted unit normal of each slot. */
export async function generateNormals(
  { positions, corners }: Polygons,
  triangles: Triangles,
  { slots, count }: Smoothing,
  advance: Advance,
): Promise<Float32Array> {
  const sums = new Float32Array(count * 3);
  await inSteps(triangles.corners.length / 3, advance, (from, to) => {
    const batch = triangles.corners.subarray(from * 3, to * 3);
    const vertices = new Uint32Array(batch.length);
    const targets = new Uint32Array(batch.length);
    for (let i = 0; i < batch.length; i++) {
      vertices[i] = corners[batch[i]];
      targets[i] = slots[batch[i]];
    }
    addTriangleNormals(sums, positions, vertices, targets);
  });
  return makeUnitNormals(sums);
}

/**
 * The file's normals, with a generated one at each corner that has none or a zero one.
 *
 * @param smoothing Called only if a normal is missing.
 */
export async function completeNormals(
  mesh: Polygons,
  triangles: Triangles,
  fromFile: Attribute | undefined,
  smoothing: () => Smoothing | Promise<Smoothing>,
  advance: Advance,
): Promise<Normals> {
  const written = (fromFile?.values.length ?? 0) / 3;
  if (fromFile && hasAllNormals(fromFile)) return { ...fromFile, written };
  const { slots, count } = await smoothing();
  const generated = await generateNormals(mesh, triangles, { slots, count }, advance);
  if (!fromFile || written === 0) return { values: generated, size: 3, indices: slots, written };

  const values = new Float32Array((written + count) * 3);
  values.set(fromFile.values);
  values.set(generated, written * 3);
  const indices = fromFile.indices.map((index, corner) =>
    hasNormal(fromFile, corner) ? index : written + slots[corner],
  );
  return { values, size: 3, indices, written };
}
