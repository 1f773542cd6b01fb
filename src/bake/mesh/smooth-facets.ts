// Sculpting and scanning programs often save no normals, and most formats then mean flat faces. Those
// facets are not detail that anyone wants in a map.
import { getOrAdd } from '../../scene/cache.js';
import { concatenate } from '../../scene/concatenate.js';
import { mapPrimitives, withoutTangents } from '../../scene/edit.js';
import type { Instance, Primitive, Scene } from '../../scene/scene.js';
import { creasedNormals } from '../../mesh/creased-normals.js';
import { weldEqual } from '../../mesh/weld.js';

/** True if the file gave neither normals nor smoothing groups, so that every triangle is flat. */
function isFaceted({ generatedNormals, normals, indices }: Primitive): boolean {
  if (!generatedNormals) return false;
  for (let corner = 0; corner < indices.length; corner++) {
    const here = indices[corner] * 3;
    const first = indices[corner - (corner % 3)] * 3;
    for (let axis = 0; axis < 3; axis++)
      if (Math.abs(normals[here + axis] - normals[first + axis]) > 1e-3) return false;
  }
  return true;
}

/** Smooths primitives as one surface, so that no seam shows where its material or group changes. */
function smoothTogether(primitives: Primitive[], degrees: number): Primitive[] {
  const positions = concatenate(
    Float32Array,
    primitives.map((primitive) => primitive.positions),
  );
  const indices = new Uint32Array(primitives.reduce((sum, { indices }) => sum + indices.length, 0));
  let corner = 0;
  let firstVertex = 0;
  for (const primitive of primitives) {
    for (const vertex of primitive.indices) indices[corner++] = firstVertex + vertex;
    firstVertex += primitive.positions.length / 3;
  }
  const smooth = creasedNormals(positions, indices, weldEqual(positions), degrees);

  let from = 0;
  // Only the triangles of one flat face share a vertex, so none has to be split.
  return primitives.map((primitive) => {
    const normals = new Float32Array(primitive.normals.length);
    for (const vertex of primitive.indices)
      for (let axis = 0; axis < 3; axis++) normals[vertex * 3 + axis] += smooth[from++];
    return { ...withoutTangents(primitive), normals };
  });
}

/** The scene with its faceted primitives smoothed up to a crease angle, and their instances. */
export function smoothFacets(
  scene: Scene,
  degrees: number,
): { scene: Scene; smoothed: Instance[] } {
  const faceted = new Map<Primitive, boolean>();
  const byTransform = new Map<string, Primitive[]>();
  const smoothed = scene.instances.filter(({ primitive, transform }) =>
    getOrAdd(faceted, primitive, () => {
      if (degrees === 0 || !isFaceted(primitive)) return false;
      getOrAdd(byTransform, transform.join(), () => []).push(primitive);
      return true;
    }),
  );
  const replacements = new Map<Primitive, Primitive>();
  for (const primitives of byTransform.values())
    smoothTogether(primitives, degrees).forEach((result, i) =>
      replacements.set(primitives[i], result),
    );
  return { scene: mapPrimitives(scene, (old) => replacements.get(old) ?? old), smoothed };
}
