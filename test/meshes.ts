// Meshes for the tangent tests and benchmarks.
import { remapAttribute, sequence } from '../src/scene/geometry.js';
import { seededRandom } from './random.js';

/** A grid over (u, v) in [0, 1]². `vertex` returns position, normal and uv, as 8 numbers. */
export function grid(columns: number, rows: number, vertex: (u: number, v: number) => number[]) {
  const count = (columns + 1) * (rows + 1);
  const positions = new Float32Array(count * 3);
  const normals = new Float32Array(count * 3);
  const uvs = new Float32Array(count * 2);
  const indices = new Uint32Array(columns * rows * 6);
  for (let row = 0, i = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, i++) {
      const values = vertex(column / columns, row / rows);
      for (let axis = 0; axis < 3; axis++) {
        positions[i * 3 + axis] = values[axis];
        normals[i * 3 + axis] = values[3 + axis];
      }
      for (let axis = 0; axis < values.length - 6; axis++) uvs[i * 2 + axis] = values[6 + axis];
      if (row === rows || column === columns) continue;
      const above = i + columns + 1;
      indices.set([i, i + 1, above + 1, i, above + 1, above], (row * columns + column) * 6);
    }
  }
  return { positions, normals, uvs, indices };
}

/** A torus of about `triangles` triangles, with a UV seam each way round. */
export function torus(triangles: number, mapUv = (u: number, v: number) => [u, v]) {
  const rows = Math.max(3, Math.round(Math.sqrt(triangles / 4)));
  return torusGrid(Math.max(3, Math.round(triangles / 2 / rows)), rows, mapUv);
}

function torusGrid(columns: number, rows: number, mapUv) {
  return grid(columns, rows, (u, v) => {
    const around = u * 2 * Math.PI;
    const tube = v * 2 * Math.PI;
    const cos = Math.cos(around);
    const sin = Math.sin(around);
    const x = cos * Math.cos(tube);
    const y = sin * Math.cos(tube);
    const z = Math.sin(tube);
    const uv = mapUv(u, v);
    return [cos + 0.4 * x, sin + 0.4 * y, 0.4 * z, x, y, z, uv[0], uv[1]];
  });
}

/** The vertices that `order` lists, without indices. */
export function pickVertices(geometry, order) {
  return {
    positions: remapAttribute(geometry.positions, 3, order),
    normals: remapAttribute(geometry.normals, 3, order),
    uvs: remapAttribute(geometry.uvs, 2, order),
  };
}

export const unweld = (geometry) =>
  geometry.indices ? pickVertices(geometry, geometry.indices) : geometry;

/** The same surface, with its vertices and its triangles each in a random order. */
export function shuffled(geometry, seed = 1) {
  const random = seededRandom(seed);
  function permutation(length: number) {
    const order = sequence(length);
    for (let i = length - 1; i > 0; i--) {
      const j = Math.floor(random() * (i + 1));
      [order[i], order[j]] = [order[j], order[i]];
    }
    return order;
  }
  const vertexOrder = permutation(geometry.positions.length / 3);
  const movedTo = new Uint32Array(vertexOrder.length);
  vertexOrder.forEach((source, vertex) => (movedTo[source] = vertex));
  const triangleOrder = permutation(geometry.indices.length / 3);
  const indices = sequence(geometry.indices.length).map(
    (corner) => movedTo[geometry.indices[triangleOrder[Math.floor(corner / 3)] * 3 + (corner % 3)]],
  );
  return { ...pickVertices(geometry, vertexOrder), indices };
}

/**
 * Random triangles among a few vertices with few distinct values, so that duplicate vertices, shared and
 * non-manifold edges, mirrored UVs and every kind of degenerate triangle are all common.
 */
export function triangleSoup(seed: number, vertexCount = 12, triangles = 40) {
  const random = seededRandom(seed);
  const pick = (count: number) => Math.floor(random() * count);
  const pool = (count: number, size: number) =>
    Array.from({ length: count }, () => Array.from({ length: size }, random));
  const positions = pool(vertexCount - 2, 3);
  const uvs = pool(vertexCount - 2, 2);
  const normals = pool(2, 3).map((normal) => normal.map((x) => x / Math.hypot(...normal)));
  const draw = (values) =>
    Float32Array.from(
      Array.from({ length: vertexCount }, () => values[pick(values.length)]).flat(),
    );
  return {
    positions: draw(positions),
    normals: draw(normals),
    uvs: draw(uvs),
    indices: Uint32Array.from({ length: triangles * 3 }, () => pick(vertexCount)),
  };
}

/** A disc of triangles that all meet at vertex 0, with UVs equal to x and y. */
export function disc(triangles: number) {
  const uvs = new Float32Array((triangles + 1) * 2);
  const indices = new Uint32Array(triangles * 3);
  for (let i = 0; i < triangles; i++) {
    const angle = (i / triangles) * 2 * Math.PI;
    uvs.set([Math.cos(angle), Math.sin(angle)], (i + 1) * 2);
    indices.set([0, i + 1, ((i + 1) % triangles) + 1], i * 3);
  }
  const positions = new Float32Array((triangles + 1) * 3).map((_, i) =>
    i % 3 === 2 ? 0 : uvs[i - Math.floor(i / 3)],
  );
  return { positions, normals: positions.map((_, i) => Number(i % 3 === 2)), uvs, indices };
}

/** The same grid with each quad cut along a random diagonal: 4 to 8 triangles meet at a vertex. */
export function irregular(geometry, seed = 1) {
  const random = seededRandom(seed);
  const indices = geometry.indices.slice();
  for (let cell = 0; cell < indices.length / 6; cell++)
    if (random() < 0.5) flipDiagonal(indices, cell);
  return { ...geometry, indices };
}

/**
 * A torus of a million triangles with a mirror seam, sheared UVs, and a third of its diagonals
 * flipped in a pattern that gives no runs of equal valence.
 */
export function seamedTorus() {
  const columns = 1103;
  const rows = 453;
  const mapUv = (u, v) => [Math.abs(u - 400 / columns), v + 0.05 * Math.sin(u * 2 * Math.PI)];
  const geometry = torusGrid(columns, rows, mapUv);
  for (let cell = 0; cell < columns * rows; cell++) {
    const i = cell % columns;
    const j = Math.floor(cell / columns);
    if ((7 * i + j * j) % 3 === 0) flipDiagonal(geometry.indices, cell);
  }
  return geometry;
}

function flipDiagonal(indices: Uint32Array, cell: number) {
  const [a, b, c, , , d] = indices.subarray(cell * 6, cell * 6 + 6);
  indices.set([a, b, d, b, c, d], cell * 6);
}
