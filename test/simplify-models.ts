// Heavy models of the kinds that are hard to simplify.
import { mat4 } from 'wgpu-matrix';
import { createMaterial } from '../src/scene/scene.js';
import { ball, joined, moved, primitiveOf, sceneOf } from './bake-scenes.js';
import { grid } from './meshes.js';
import { seededRandom } from './random.js';

/** The surface `point(u, v)`, with its true normals. */
export function surface(columns, rows, point) {
  return grid(columns, rows, (u, v) => {
    const here = point(u, v);
    const [a, b] = [point(u + 1e-5, v), point(u, v + 1e-5)].map((next) =>
      next.map((value, i) => value - here[i]),
    );
    const normal = [0, 1, 2].map(
      (i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3],
    );
    return [...here, ...normal.map((value) => value / Math.hypot(...normal)), u, v];
  });
}

/** A torus with ripples that are too fine for a light mesh. */
export const rippledTorus = (cells = 64) =>
  surface(2 * cells, cells, (u, v) => {
    const around = 2 * Math.PI * u;
    const tube = 2 * Math.PI * v;
    const radius = 0.4 + 0.012 * Math.sin(16 * around) * Math.sin(8 * tube);
    const out = 1 + radius * Math.cos(tube);
    return [out * Math.cos(around), out * Math.sin(around), radius * Math.sin(tube)];
  });

export const sphere = (cells, radius = 1, center = [0, 0, 0]) =>
  moved(joined(ball(cells, radius)), (point) => point.map((value, i) => value + center[i]));

/** The geometry with its back as its front. */
export const flipped = (geometry) => ({
  ...geometry,
  normals: geometry.normals.map((value) => -value),
  indices: geometry.indices.toReversed(),
});

export const painted = (geometry, values, name = 'mesh') =>
  primitiveOf(geometry, { name, material: createMaterial({ name, shading: 'pbr', ...values }) });

/** A ball of loose pebbles, each too small for a budget of a few hundred triangles. */
export function pebbles(count) {
  const random = seededRandom(1);
  const stones = Array.from({ length: count }, (_, i) => {
    const y = 1 - (2 * i + 1) / count;
    const angle = i * 2.39996;
    const center = [
      Math.sqrt(1 - y * y) * Math.cos(angle),
      y,
      Math.sqrt(1 - y * y) * Math.sin(angle),
    ];
    return sphere(2, (2 + random()) / Math.sqrt(count), center);
  });
  return sceneOf('pebbles', joined(stones));
}

const node = (name, values = {}) => ({
  name,
  translation: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  scale: [1, 1, 1],
  ...values,
});

/** A straight tube with an elbow at half height, a morph target that swells it, and a hat that a clip lifts. */
export function arm() {
  const tube = surface(32, 60, (u, v) => [
    0.2 * Math.sin(2 * Math.PI * u),
    2 * v - 1,
    0.2 * Math.cos(2 * Math.PI * u),
  ]);
  const heights = [...tube.positions.filter((_, i) => i % 3 === 1)];
  const bend = (y) => Math.min(1, Math.max(0, 0.5 + y / 0.4));
  const limb = primitiveOf(tube, {
    name: 'limb',
    influences: [
      {
        joints: Uint32Array.from(heights.flatMap(() => [0, 1, 0, 0])),
        weights: Float32Array.from(heights.flatMap((y) => [1 - bend(y), bend(y), 0, 0])),
      },
    ],
    morphTargets: [
      {
        name: 'swell',
        positions: tube.normals.map(
          (value, i) => value * Math.max(0, 0.1 - (heights[Math.floor(i / 3)] + 0.6) ** 2),
        ),
      },
    ],
  });
  const scene = sceneOf('arm', limb, painted(sphere(8, 0.25), {}, 'hat'));
  scene.instances[0].node = 0;
  Object.assign(scene.instances[1], { node: 3, transform: mat4.translation([0, 1.1, 0]) });
  const channel = (index, property, values) => ({
    node: index,
    property,
    interpolation: 'linear',
    times: Float32Array.of(0, 1),
    values: Float32Array.from(values),
  });
  const channels = [
    channel(2, 'rotation', [0, 0, 0, 1, 0, 0, Math.sin(0.6), Math.cos(0.6)]),
    channel(0, 'weights', [0, 1]),
    channel(3, 'translation', [0, 1.1, 0, 1, 1, 0]),
  ];
  return {
    ...scene,
    nodes: [
      node('limb', { skin: 0 }),
      node('shoulder'),
      node('elbow', { parent: 1 }),
      node('hat', { translation: [0, 1.1, 0] }),
    ],
    skins: [{ name: 'skin', joints: [1, 2] }],
    clips: [{ name: 'wave', duration: 1, channels }],
  };
}
