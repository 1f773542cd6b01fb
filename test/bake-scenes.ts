// Meshes with known normals for the baker's tests and benchmark, and ways to read its maps.
import { maxValue } from '../src/formats/bitmap.js';
import { createMaterial, createScene } from '../src/formats/scene.js';
import { grid } from './meshes.js';

const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));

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

/** That cube blown up into a smooth sphere. */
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

/** A texel's channels, from −1 to 1. */
export const vectorIn = (bitmap, texel) =>
  [0, 1, 2].map((channel) => (2 * bitmap.data[texel * 4 + channel]) / maxValue(bitmap) - 1);

/** `measure(texel, x, y)` at each texel's centre, as `sheet` lays them out. Undefined skips one. */
export function statistics({ width, height }, measure) {
  let [sum, max, count] = [0, 0, 0];
  for (let texel = 0; texel < width * height; texel++) {
    const value = measure(
      texel,
      ((texel % width) + 0.5) / width,
      1 - (Math.floor(texel / width) + 0.5) / height,
    );
    if (value === undefined) continue;
    sum += value;
    max = Math.max(max, value);
    count++;
  }
  return { mean: sum / count, max, count };
}
