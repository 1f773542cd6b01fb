// Puts all bodies in one space, in which a unit is a pixel of a typical view of the model. Errors of
// different kinds and in different bodies can then be compared.
import { mat4d, vec3d } from 'wgpu-matrix';
import { DisjointSets } from '../../mesh/disjoint-sets.js';
import { pairHalfEdges } from '../../mesh/edges.js';
import { facesOf, gather, transformPoint, type Faces, type Mesh } from '../../mesh/triangles.js';
import { weldEqual, weldNearby } from '../../mesh/weld.js';
import { nextCorner } from '../../scene/geometry.js';
import { isMirrored } from '../../scene/transform.js';
import { partAt, type WorkMesh } from './work-mesh.js';

/** Pixels along the diagonal of the model's box: about as many as the lit difference draws. */
const VIEW_SIZE = 512;
/** In pixels. Borders that are this close are meant to meet. */
const CONTACT = 2e-3;
/** Bounds the memory that the search for shared borders takes, on a field of very many instances. */
const MAX_BORDER_POINTS = 2e6;

/** Its vertices are points: the work mesh's, welded across attribute seams and between bodies. */
export interface PlacedMesh extends Mesh, Faces {
  work: WorkMesh;
  /** For each corner, the work mesh's vertex. A mirrored body's triangles are rewound. */
  vertices: Uint32Array;
  twins: Int32Array;
  /** For each triangle, an index into `Surface.bodies`. */
  bodyOf: Uint32Array;
  /** For each body, the matrix from its space to this one. */
  matrices: Float64Array[];
  pixelsPerWorldUnit: number;
  /** For each point, whether it is on a border that meets an instanced mesh, and so must stay put. */
  isPinned: Uint8Array;
}

/** Reverses, in place, the triangles of mirrored bodies. */
export function rewind(indices: Uint32Array, bodyOf: Uint32Array, matrices: Float64Array[]): void {
  const mirrors = matrices.map(isMirrored);
  bodyOf.forEach((body, i) => mirrors[body] && indices.subarray(i * 3, i * 3 + 3).reverse());
}

function worldToPixels(work: WorkMesh): Float64Array {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  const point = new Float64Array(3);
  for (let vertex = 0; vertex < work.sources.length; vertex++) {
    const { toWorld } = work.surface.bodies[partAt(work, vertex).body];
    transformPoint(toWorld, work.positions, vertex, point, 0);
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], point[axis]);
      max[axis] = Math.max(max[axis], point[axis]);
    }
  }
  const scaling = mat4d.uniformScaling(VIEW_SIZE / (vec3d.distance(min, max) || 1));
  return mat4d.translate(scaling, vec3d.negate(vec3d.midpoint(min, max)));
}

/**
 * Finds where the open borders of different bodies or instances meet, as those of terrain tiles do.
 * Reduced separately, they would crack. Two bodies are welded there, and an instanced one is pinned.
 */
function stitch(work: WorkMesh, borderVertices: Set<number>, toPixels: Float64Array) {
  const placings = work.surface.bodies.map(({ placements, toWorld }) =>
    (placements.length > 1 ? placements.map(({ transform }) => transform) : [toWorld]).map(
      (transform) => mat4d.multiply(toPixels, transform),
    ),
  );
  const placingsOf = (vertex: number) => placings[partAt(work, vertex).body];
  const copies: { vertex: number; matrix: Float64Array }[] = [];
  for (const vertex of borderVertices)
    if (copies.length < MAX_BORDER_POINTS)
      for (const matrix of placingsOf(vertex)) copies.push({ vertex, matrix });
  const positions = new Float32Array(copies.length * 3);
  copies.forEach(({ vertex, matrix }, i) =>
    transformPoint(matrix, work.positions, vertex, positions, i),
  );

  const welds = new DisjointSets(work.sources.length);
  const pinned: number[] = [];
  weldNearby(positions, { tolerance: CONTACT }).forEach((first, i) => {
    if (copies[first].matrix === copies[i].matrix) return;
    const a = copies[first].vertex;
    const b = copies[i].vertex;
    if (placingsOf(a).length + placingsOf(b).length === 2) welds.join(a, b);
    else pinned.push(a, b);
  });
  return { welds, pinned };
}

export function placeMesh(work: WorkMesh): PlacedMesh {
  const { bodies } = work.surface;
  const toPixels = worldToPixels(work);
  const matrices = bodies.map(({ toWorld }) => mat4d.multiply(toPixels, toWorld));
  const vertices = work.indices.slice();
  const bodyOf = new Uint32Array(vertices.length / 3).map(
    (_, i) => partAt(work, vertices[i * 3]).body,
  );
  rewind(vertices, bodyOf, matrices);

  const firsts = weldEqual(work.points, 1);
  const borderVertices = new Set<number>();
  if (bodies.length > 1 || bodies[0].placements.length > 1) {
    const welded = gather(firsts, vertices);
    pairHalfEdges(welded, firsts.length).forEach((twin, edge) => {
      if (twin < 0) borderVertices.add(welded[edge]).add(welded[nextCorner(edge)]);
    });
  }
  const { welds, pinned } = stitch(work, borderVertices, toPixels);
  firsts.forEach((first, vertex) => welds.join(first, vertex));
  const { labels, count } = welds.label();

  const positions = new Float32Array(count * 3);
  labels.forEach((point, vertex) =>
    transformPoint(matrices[partAt(work, vertex).body], work.positions, vertex, positions, point),
  );
  const isPinned = new Uint8Array(count);
  for (const vertex of pinned) isPinned[labels[vertex]] = 1;
  const mesh = { positions, indices: gather(labels, vertices) };
  const faces = facesOf(mesh);
  const twins = pairHalfEdges(mesh.indices, count, faces.normals);
  return {
    ...mesh,
    ...faces,
    work,
    vertices,
    twins,
    bodyOf,
    matrices,
    pixelsPerWorldUnit: toPixels[0],
    isPinned,
  };
}

/** Replaces each triangle's value by the sum over the triangles at its three points. */
function sumOverRing({ positions, indices }: Mesh, values: Float32Array): Float32Array {
  const ofPoints = new Float32Array(positions.length / 3);
  for (let triangle = 0, at = 0; at < indices.length; triangle++, at += 3) {
    ofPoints[indices[at]] += values[triangle];
    ofPoints[indices[at + 1]] += values[triangle];
    ofPoints[indices[at + 2]] += values[triangle];
  }
  for (let triangle = 0, at = 0; at < indices.length; triangle++, at += 3)
    values[triangle] =
      ofPoints[indices[at]] + ofPoints[indices[at + 1]] + ofPoints[indices[at + 2]];
  return values;
}

/** Turns, in place, each triangle's sums over `counts` samples into means over two rings around it. */
export function poolSamples(mesh: Mesh, counts: Float32Array, ...sums: Float32Array[]): void {
  const totals = sumOverRing(mesh, sumOverRing(mesh, counts.slice()));
  for (const values of sums) {
    sumOverRing(mesh, sumOverRing(mesh, values));
    for (let i = 0; i < values.length; i++) values[i] = totals[i] > 0 ? values[i] / totals[i] : 0;
  }
}
