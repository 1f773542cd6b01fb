// Repairs winding. Exporters and mesh merging leave patches of a surface facing opposite ways, which
// a double-sided material hides. Such patches cannot be welded, and would be simplified apart, with cracks.
import { getOrAdd } from '../../scene/cache.js';
import { remapPrimitive } from '../../scene/edit.js';
import { sequence, triangleOf } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import { firstEdges, pairHalfEdges } from '../../mesh/edges.js';
import { labelShells } from '../../mesh/pieces.js';
import { dotAt, facesOf, gather } from '../../mesh/triangles.js';
import { weldNearby } from '../../mesh/weld.js';

/** Flipping a face would change how a normal map lights it, and which side of a one-sided face shows. */
const mayFlip = ({ material, generatedNormals, morphTargets }: Primitive) =>
  !material.normalMap && !morphTargets?.length && (material.doubleSided || !!generatedNormals);

/** For each triangle, whether it is wound against most of the surface that it is connected to. */
function findFlipped(primitive: Primitive): Uint8Array {
  const remap = weldNearby(primitive.positions);
  const welded = gather(remap, primitive.indices);
  const { normals, areas } = facesOf(primitive);
  const twins = pairHalfEdges(welded, remap.length, normals);
  const { labels, count } = labelShells(twins);

  // Two open edges that run the same way join shells of opposite winding.
  const opposites = new Map<number, Set<number>>();
  const firsts = firstEdges(welded, remap.length);
  twins.forEach((twin, edge) => {
    if (twin >= 0 || areas[triangleOf(edge)] === 0) return;
    const other = firsts[edge];
    if (twins[other] >= 0 || welded[other] !== welded[edge]) return;
    // Duplicate faces also share edges, but they face the same way.
    if (dotAt(normals, triangleOf(edge), normals, triangleOf(other)) > 0.5) return;
    const a = labels[triangleOf(edge)];
    const b = labels[triangleOf(other)];
    getOrAdd(opposites, a, () => new Set()).add(b);
    getOrAdd(opposites, b, () => new Set()).add(a);
  });

  const shellAreas = new Float64Array(count);
  areas.forEach((area, triangle) => (shellAreas[labels[triangle]] += area));
  const sides = new Int8Array(count);
  for (const start of opposites.keys()) {
    if (sides[start]) continue;
    const reached = [start];
    let balance = 0;
    sides[start] = 1;
    for (const shell of reached) {
      balance += sides[shell] * shellAreas[shell];
      for (const next of opposites.get(shell) ?? []) {
        if (sides[next]) continue;
        sides[next] = -sides[shell];
        reached.push(next);
      }
    }
    if (balance < 0) for (const shell of reached) sides[shell] *= -1;
  }
  return new Uint8Array(labels.length).map((_, triangle) => Number(sides[labels[triangle]] < 0));
}

/** The primitive with all of each surface wound one way. It is the same object if nothing changes. */
export function consistentlyWound(primitive: Primitive): Primitive {
  const isFlipped = mayFlip(primitive) ? findFlipped(primitive) : undefined;
  if (!isFlipped?.includes(1)) return primitive;
  // Flipped triangles get vertices of their own, since their normals may have to be negated.
  const remap = Array.from(sequence(primitive.positions.length / 3));
  const firstNew = remap.length;
  const indices = primitive.indices.map((vertex, corner, all) =>
    isFlipped[triangleOf(corner)] ? remap.push(all[corner + 2 - 2 * (corner % 3)]) - 1 : vertex,
  );
  const result = {
    ...remapPrimitive(primitive, Uint32Array.from(remap), indices),
    quads: undefined,
  };
  const faces = facesOf(result);
  indices.forEach((vertex, corner) => {
    if (vertex < firstNew || dotAt(result.normals, vertex, faces.normals, triangleOf(corner)) >= 0)
      return;
    for (let at = vertex * 3; at < vertex * 3 + 3; at++) result.normals[at] *= -1;
  });
  return result;
}
