// Meshes for the tangent tests and benchmarks.
import { remapAttribute, sequence } from '../src/mesh/geometry.js';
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
      positions.set(values.slice(0, 3), i * 3);
      normals.set(values.slice(3, 6), i * 3);
      uvs.set(values.slice(6), i * 2);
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
  return grid(Math.max(3, Math.round(triangles / 2 / rows)), rows, (u, v) => {
    const [around, tube] = [u * 2 * Math.PI, v * 2 * Math.PI];
    const normal = [
      Math.cos(around) * Math.cos(tube),
      Math.sin(around) * Math.cos(tube),
      Math.sin(tube),
    ];
    const position = [Math.cos(around), Math.sin(around), 0].map(
      (x, axis) => x + 0.4 * normal[axis],
    );
    return [...position, ...normal, ...mapUv(u, v)];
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
