// Transfers joints, weights and morph targets to the light model's vertices, by interpolating them at
// the closest point of the heavy surface.
import type { MorphTarget } from '../../scene/animation/morph.js';
import type { Influences } from '../../scene/animation/skin.js';
import type { Primitive } from '../../scene/scene.js';
import { partAt, type WorkMesh } from '../reduce/work-mesh.js';

/** The heavy vertices that a light one is a blend of. */
function originsOf({ surface, sources, blends }: WorkMesh, vertex: number) {
  return (blends?.[vertex] ?? [{ source: sources[vertex], share: 1 }]).map(({ source, share }) => {
    const { primitive, firstVertex } = surface.parts[surface.partOf[source]];
    return { primitive, vertex: source - firstVertex, share };
  });
}

const primitivesOf = (mesh: WorkMesh, [vertex]: Uint32Array) =>
  mesh.surface.bodies[partAt(mesh, vertex).body].parts.map(({ primitive }) => primitive);

/** A vertex keeps its strongest joints: as many as the heavy model has room for. */
export function transferInfluences(
  mesh: WorkMesh,
  vertices: Uint32Array,
): Influences[] | undefined {
  const count = primitivesOf(mesh, vertices).reduce(
    (most, { influences = [] }) => Math.max(most, influences.length),
    0,
  );
  if (count === 0) return undefined;
  const sets = Array.from({ length: count }, () => ({
    joints: new Uint32Array(vertices.length * 4),
    weights: new Float32Array(vertices.length * 4),
  }));
  vertices.forEach((light, i) => {
    const totals = new Map<number, number>();
    for (const { primitive, vertex, share } of originsOf(mesh, light))
      for (const { joints, weights } of primitive.influences ?? [])
        for (let at = vertex * 4; at < vertex * 4 + 4; at++)
          totals.set(joints[at], (totals.get(joints[at]) ?? 0) + share * weights[at]);
    const strongest = [...totals]
      .filter(([, weight]) => weight > 0)
      .sort((a, b) => b[1] - a[1])
      .slice(0, count * 4);
    const total = strongest.reduce((sum, [, weight]) => sum + weight, 0);
    strongest.forEach(([joint, weight], slot) => {
      sets[slot >> 2].joints[i * 4 + (slot & 3)] = joint;
      sets[slot >> 2].weights[i * 4 + (slot & 3)] = weight / total;
    });
  });
  return sets;
}

/** The displacements of positions and normals. A morphed body's parts are all in its own space. */
export function transferMorphTargets(
  mesh: WorkMesh,
  vertices: Uint32Array,
): MorphTarget[] | undefined {
  const targets = primitivesOf(mesh, vertices).find(
    ({ morphTargets }) => morphTargets?.length,
  )?.morphTargets;
  if (!targets) return undefined;
  const origins = Array.from(vertices, (vertex) => originsOf(mesh, vertex));
  const transfer = (deltasOf: (source: Primitive) => Float32Array | undefined) =>
    new Float32Array(vertices.length * 3).map((_, i) =>
      origins[Math.floor(i / 3)].reduce(
        (sum, { primitive, vertex, share }) =>
          sum + share * (deltasOf(primitive)?.[vertex * 3 + (i % 3)] ?? 0),
        0,
      ),
    );
  return targets.map(({ name }, target) => ({
    name,
    positions: transfer(({ morphTargets }) => morphTargets?.[target]?.positions),
    normals: transfer(({ morphTargets }) => morphTargets?.[target]?.normals),
  }));
}
