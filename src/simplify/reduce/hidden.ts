// Spends triangles where they show: weighs shells by how well they are seen, and drops what is not.
import { groupBy } from '../../mesh/group-by.js';
import { compact, boxOf, facesOf, filterTriangles, pickTriangles } from '../../mesh/triangles.js';
import { remapAttribute, triangleOf } from '../../scene/geometry.js';
import { isOpaque } from '../model/material-groups.js';
import { exposureOf, HIDES } from './visibility.js';
import { groupAt, partAt, withTriangles, type WorkMesh } from './work-mesh.js';

const VIEWS = 42;
/** The width of a view of the largest body, and the least for any, in pixels. */
const SIDE = { max: 384, min: 48 };
/** A shell that is barely seen may stray this many times further than one in the open. */
const MAX_SLACK = 4;
/** Hidden triangles stay if they are fewer than this share, so that a closed mesh stays closed. */
const MIN_GAIN = 0.03;

export function trianglesByBody(mesh: WorkMesh): Uint32Array[] {
  const { indices, surface } = mesh;
  return groupBy(
    indices.length / 3,
    surface.bodies.length,
    (i) => partAt(mesh, indices[i * 3]).body,
  ).lists();
}

/** Only its own body hides a triangle, since any other may move away. One that deforms hides nothing. */
export function measureExposure(mesh: WorkMesh): Float32Array {
  const exposure = new Float32Array(mesh.indices.length / 3).fill(1);
  const bodies = trianglesByBody(mesh).map((triangles, i) => {
    const { used, indices } = compact(pickTriangles(mesh.indices, triangles), mesh.sources.length);
    const own = { positions: remapAttribute(mesh.positions, 3, used), indices };
    const { scale, deforms } = mesh.surface.bodies[i];
    return { triangles, own, deforms, size: boxOf(own).diagonal * scale };
  });
  const totalSize = Math.sqrt(bodies.reduce((total, { size }) => total + size ** 2, 0));
  for (const { triangles, own, deforms, size } of bodies) {
    if (deforms || !(size > 0)) continue;
    const hides = Uint8Array.from(triangles, (triangle) => {
      const { material } = groupAt(mesh, mesh.indices[triangle * 3]);
      if (!isOpaque(material)) return HIDES.nothing;
      return material.doubleSided ? HIDES.fromBothSides : HIDES.fromFront;
    });
    const side = Math.max(SIDE.min, Math.round((SIDE.max * size) / totalSize));
    exposureOf(own, hides, VIEWS, side).forEach((value, i) => (exposure[triangles[i]] = value));
  }
  return exposure;
}

/**
 * For each shell, what its distances are multiplied by. The error that shows is exposure times distance
 * times curvature, and for a given number of triangles that is least where exposure times the square
 * of the distance is the same everywhere.
 */
export function shellImportance(mesh: WorkMesh, exposure: Float32Array): Float32Array {
  const [weighted, seen] = [0, 1].map(() => new Float64Array(mesh.shellCount));
  facesOf(mesh).areas.forEach((area, triangle) => {
    const shell = mesh.shells[mesh.indices[triangle * 3]];
    weighted[shell] += area * Math.min(1, exposure[triangle]);
    if (exposure[triangle] > 0) seen[shell] += area;
  });
  return Float32Array.from(weighted, (value, shell) =>
    Math.max(Math.sqrt(value / seen[shell]) || 0, 1 / MAX_SLACK),
  );
}

/** Leaves out the shells of which nothing is seen. Reduced, they could poke through what covers them. */
export function withoutHiddenShells(mesh: WorkMesh, exposure: Float32Array): WorkMesh {
  const shellOf = (triangle: number) => mesh.shells[mesh.indices[triangle * 3]];
  const isSeen = new Uint8Array(mesh.shellCount);
  exposure.forEach((value, triangle) => (isSeen[shellOf(triangle)] |= Number(value > 0)));
  return withTriangles(
    mesh,
    filterTriangles(mesh.indices, (triangle) => isSeen[shellOf(triangle)] > 0),
  );
}

/** Which triangles are seen, or touch one that is. The margin covers gaps that the views missed. */
function seenOrNear({ indices, points }: WorkMesh, exposure: Float32Array) {
  const near = new Set<number>();
  indices.forEach((vertex, corner) => exposure[triangleOf(corner)] > 0 && near.add(points[vertex]));
  return (triangle: number) =>
    [0, 1, 2].filter((i) => near.has(points[indices[triangle * 3 + i]])).length >= 2;
}

/** Whether enough of the mesh is hidden to be worth a search after each reduction. */
export const hasHiddenTriangles = (exposure: Float32Array): boolean =>
  exposure.filter((value) => value === 0).length >= MIN_GAIN * exposure.length;

/** This comes after the reduction, which would spend triangles on the ragged borders that it leaves. */
export function withoutHiddenTriangles(mesh: WorkMesh): WorkMesh {
  const shown = filterTriangles(mesh.indices, seenOrNear(mesh, measureExposure(mesh)));
  return shown.length > (1 - MIN_GAIN) * mesh.indices.length ? mesh : withTriangles(mesh, shown);
}
