// Applies a mesh's blend shapes at the weights that the file was saved with.
import { sequence } from '../../scene/geometry.js';
import { makeUnitNormals } from '../../scene/normals.js';
import { checkCorners, type Polygons } from '../polygons/mesh.js';
import { generateNormals, smoothEverywhere, type Normals } from '../polygons/normals.js';
import type { Triangles } from '../polygons/triangulate.js';
import { inputsOf, type FbxObject } from './objects.js';
import { arrayOf, asNumber, child } from './records.js';

/**
 * The shapes of a channel that count at its percentage, and their weights. A channel may have
 * in-between shapes, each of which is reached in full at its own percentage.
 */
function weightedShapes(channel: FbxObject): [FbxObject, number][] {
  const percent = channel.properties.has('DeformPercent')
    ? channel.properties.number('DeformPercent')
    : asNumber(child(channel.record, 'DeformPercent')?.values[0]);
  const shapes = inputsOf(channel, 'Geometry', 'Shape');
  if (!percent || shapes.length === 0) return [];
  // Blender fills `FullWeights` with a number for each vertex, so a lone shape ignores it.
  const stops = shapes.length > 1 ? arrayOf(channel.record, 'FullWeights') : undefined;
  const stopOf = (i: number) => (i < 0 ? 0 : (stops?.at(i) ?? (100 * (i + 1)) / shapes.length));
  const upper = shapes.findIndex((_, i) => percent <= stopOf(i) || i === shapes.length - 1);
  const weight = (percent - stopOf(upper - 1)) / (stopOf(upper) - stopOf(upper - 1) || 1);
  const weighted: [FbxObject, number][] = [[shapes[upper], weight]];
  return upper > 0 ? [...weighted, [shapes[upper - 1], 1 - weight]] : weighted;
}

/** The morphed mesh. Its normals change as much as those of the smooth surface do. */
export async function applyBlendShapes(
  geometry: FbxObject,
  base: Polygons,
  triangles: Triangles,
  normals: Normals,
): Promise<{ mesh: Polygons; normals: Normals }> {
  const shapes = inputsOf(geometry, 'Deformer', 'BlendShape')
    .flatMap((deformer) => inputsOf(deformer, 'Deformer', 'BlendShapeChannel'))
    .flatMap(weightedShapes);
  if (shapes.length === 0) return { mesh: base, normals };

  const mesh = { ...base, positions: base.positions.slice() };
  for (const [{ record }, weight] of shapes) {
    const offsets = arrayOf(record, 'Vertices');
    arrayOf(record, 'Indexes')?.forEach((vertex, i) => {
      for (let axis = 0; axis < 3; axis++)
        mesh.positions[vertex * 3 + axis] += weight * (offsets?.at(i * 3 + axis) ?? 0);
    });
  }
  checkCorners(mesh);

  const smoothNormals = (of: Polygons) =>
    generateNormals(of, triangles, smoothEverywhere(of), () => Promise.resolve());
  const before = await smoothNormals(base);
  const after = await smoothNormals(mesh);
  const values = new Float32Array(mesh.corners.length * 3);
  mesh.corners.forEach((vertex, corner) => {
    for (let axis = 0; axis < 3; axis++) {
      const change = after[vertex * 3 + axis] - before[vertex * 3 + axis];
      values[corner * 3 + axis] = normals.values[normals.indices[corner] * 3 + axis] + change;
    }
  });
  const indices = sequence(mesh.corners.length);
  const written = normals.written > 0 ? indices.length : 0;
  return { mesh, normals: { values: makeUnitNormals(values), size: 3, indices, written } };
}
