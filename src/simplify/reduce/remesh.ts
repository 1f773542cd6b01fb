// Rebuilds a surface from voxels. That joins small pieces and closes small holes, which no edge
// collapse can do. Only what goes into the atlas is rebuilt, since the result has no UVs.
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { NearestPoint } from '../../mesh/bvh/nearest-point.js';
import { pairHalfEdges } from '../../mesh/edges.js';
import { groupBy } from '../../mesh/group-by.js';
import { labelFans, labelShells } from '../../mesh/pieces.js';
import {
  boxOf,
  facesOf,
  filterTriangles,
  pickTriangles,
  sum,
  type Mesh,
} from '../../mesh/triangles.js';
import { weldEqual } from '../../mesh/weld.js';
import { clamp } from '../../scene/clamp.js';
import { remapAttribute, sequence, triangleOf } from '../../scene/geometry.js';
import { gatherVertices, groupAt, partAt, withTriangles, type WorkMesh } from './work-mesh.js';

/** meshoptimizer's limits. */
const RESOLUTION = { min: 4, max: 256 };
/** Voxels along the longest side, over the square root of the budget. Finer ones would keep gaps that the budget cannot. */
const VOXELS_PER_ROOT = 1;

function voxelized(mesh: Mesh, resolution: number) {
  const clamped = clamp(Math.round(resolution), RESOLUTION.min, RESOLUTION.max);
  const soup = MeshoptSimplifier.remesh(
    sequence(mesh.indices.length),
    remapAttribute(mesh.positions, 3, mesh.indices),
    3,
    clamped,
    ['Solve'],
  );
  const remap = weldEqual(soup);
  const indices = filterTriangles(
    remap,
    (i) => new Set(remap.subarray(i * 3, i * 3 + 3)).size === 3,
  );
  const twins = pairHalfEdges(indices, remap.length, facesOf({ positions: soup, indices }).normals);
  return { positions: soup, indices, points: labelFans(twins), shells: labelShells(twins) };
}

/** Each new vertex takes its joints and morph targets from the nearest old one. */
export async function remesh(mesh: WorkMesh, budget: number): Promise<WorkMesh> {
  await MeshoptSimplifier.ready;
  const isAtlas = (indices: Uint32Array) => (triangle: number) =>
    groupAt(mesh, indices[triangle * 3]).kind === 'atlas';
  const byBody = groupBy(
    mesh.indices.length / 3,
    mesh.surface.bodies.length,
    (i) => partAt(mesh, mesh.indices[i * 3]).body,
  );
  const bodies = byBody.lists().map((triangles, i) => {
    const all = pickTriangles(mesh.indices, triangles);
    const own = { positions: mesh.positions, indices: filterTriangles(all, isAtlas(all)) };
    return { own, size: Math.max(...boxOf(own).sides) * mesh.surface.bodies[i].scale };
  });
  const totalSize = Math.sqrt(sum(bodies.map(({ size }) => size ** 2)));

  const indices = [
    ...filterTriangles(mesh.indices, (triangle) => !isAtlas(mesh.indices)(triangle)),
  ];
  const [origins, positions, points, shells] = [
    sequence(mesh.sources.length),
    mesh.positions,
    mesh.points,
    mesh.shells,
  ].map((values) => Array.from(values));
  let { shellCount } = mesh;
  for (const { own, size } of bodies) {
    if (own.indices.length === 0) continue;
    const rebuilt = voxelized(own, (VOXELS_PER_ROOT * Math.sqrt(budget) * size) / totalSize);
    const nearest = new NearestPoint(remapAttribute(own.positions, 3, own.indices));
    const first = origins.length;
    rebuilt.points.labels.forEach((point, corner) => {
      indices.push(first + point);
      if (first + point < origins.length) return;
      const position = rebuilt.positions.subarray(
        rebuilt.indices[corner] * 3,
        rebuilt.indices[corner] * 3 + 3,
      );
      nearest.find(Float64Array.from(position), Infinity);
      const weights = [1 - nearest.b - nearest.c, nearest.b, nearest.c];
      origins.push(own.indices[nearest.triangle * 3 + weights.indexOf(Math.max(...weights))]);
      positions.push(...position);
      points.push(mesh.surface.points.count + first + point);
      shells.push(shellCount + rebuilt.shells.labels[triangleOf(corner)]);
    });
    shellCount += rebuilt.shells.count;
  }
  const result = {
    ...gatherVertices(mesh, Uint32Array.from(origins)),
    positions: Float32Array.from(positions),
    points: Uint32Array.from(points),
    shells: Uint32Array.from(shells),
    shellCount,
  };
  return withTriangles(result, Uint32Array.from(indices));
}
