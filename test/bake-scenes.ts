// Scenes made of plain geometries, and meshes with known normals.
import { createMaterial, createScene } from '../src/scene/scene.js';
import { angularError, paint, unit } from './maps.js';
import { grid } from './meshes.js';

export const primitiveOf = ({ uvs, ...geometry }, values = {}) => ({
  name: 'mesh',
  ...geometry,
  uvSets: uvs ? [uvs] : [],
  material: createMaterial(),
  ...values,
});

export const sceneOf = (name, ...geometries) =>
  createScene(
    name,
    geometries.map((geometry) => (geometry.uvSets ? geometry : primitiveOf(geometry))),
  );

export const placed = (scene, transform) => ({
  ...scene,
  instances: scene.instances.map((instance) => ({
    ...instance,
    transform: Float32Array.from(transform),
  })),
});

/** The normal of the surface z = height(x, y). */
export function normalOf(height, x, y) {
  const step = 1e-6;
  return unit([
    height(x - step, y) - height(x + step, y),
    height(x, y - step) - height(x, y + step),
    2 * step,
  ]);
}

/** The surface z = height(x, y) over the unit square. In its map, x runs right and y up. */
export const sheet = (height = () => 0, cells = 1, mapUv = (x, y) => [x, 1 - y]) =>
  grid(cells, cells, (x, y) => [x, y, height(x, y), ...normalOf(height, x, y), ...mapUv(x, y)]);

export const waves = (x, y) => 0.03 * Math.sin(9 * x + 1) * Math.cos(7 * y);

/** A cube from −1 to 1, its faces three by two in the map. `shape` gives a position and a normal. */
export function cube(cells, shape = (point, faceNormal) => [...point, ...faceNormal]) {
  return [0, 1, 2, 3, 4, 5].map((face) =>
    grid(cells, cells, (s, t) => {
      const side = face < 3 ? 1 : -1;
      const turn = (vector) => vector.map((_, axis) => vector[(axis + face) % 3]);
      const uv = [((face % 3) + 0.1 + 0.8 * s) / 3, (Math.floor(face / 3) + 0.1 + 0.8 * t) / 2];
      return [...shape(turn([side * (2 * s - 1), 2 * t - 1, side]), turn([0, 0, side])), ...uv];
    }),
  );
}

/** That cube, projected onto a smooth sphere. */
export const ball = (cells, radius = 1) =>
  cube(cells, (point) => [...unit(point).map((value) => value * radius), ...unit(point)]);

/** One primitive of several geometries. */
export function joined(geometries) {
  const join = (name) => Float32Array.from(geometries.flatMap((geometry) => [...geometry[name]]));
  let first = 0;
  const indices = geometries.flatMap(({ indices, positions }) => {
    const base = first;
    first += positions.length / 3;
    return [...indices].map((index) => base + index);
  });
  return {
    positions: join('positions'),
    normals: join('normals'),
    uvs: join('uvs'),
    indices: Uint32Array.from(indices),
  };
}

/** The point of `sheet` at a texel's centre. */
export const sheetPoint = ({ width, height }, column, row) => [
  (column + 0.5) / width,
  1 - (row + 0.5) / height,
];

/** Degrees between a map of `sheet` and `expected(x, y)`, where that gives a vector. */
export const sheetError = (map, expected) =>
  angularError(map, (column, row) => expected(...sheetPoint(map, column, row)));

/** A geometry with `move(position)` as its positions. */
export function moved(geometry, move) {
  const positions = geometry.positions.slice();
  for (let at = 0; at < positions.length; at += 3)
    positions.set(move([...positions.subarray(at, at + 3)]), at);
  return { ...geometry, positions };
}

/** A horizontal rectangle at height `z`. Its constant `normal` identifies it in a baked map. */
export const plate = (z, normal, [left, right] = [0, 1]) =>
  grid(1, 1, (s, t) => [left + (right - left) * s, t, z, ...normal, s, t]);

/** An image of `color(u, v)`: RGB or RGBA from 0 to 1, stored as it is. */
export const imageOf = (width, height, color, bits = 8) =>
  paint(width, height, (x, y) => color((x + 0.5) / width, (y + 0.5) / height), bits);

export const reversed = (geometry) => ({ ...geometry, indices: geometry.indices.toReversed() });

/** Normals that tell plates apart. */
export const UP = [0, 0, 1];
export const LEFT = [-0.6, 0, 0.8];
export const RIGHT = [0.6, 0, 0.8];

/** The error, in degrees, of a normal that is exact but for its 16 bits. One step is 0.002°. */
export const EXACT = 0.005;
