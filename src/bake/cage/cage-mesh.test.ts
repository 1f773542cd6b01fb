import { expect, test } from 'vitest';
import { ball, joined, moved, sceneOf } from '../../../test/bake-scenes.js';
import { shuffled } from '../../../test/meshes.js';
import { createCage } from '../index.js';

/** Two balls that pass through each other, grown by different factors. */
const balls = (first, second) =>
  joined([
    joined(ball(6, first)),
    moved(joined(ball(6, second)), ([x, y, z]) => [x + 0.7, y + 0.2, z]),
  ]);

/** A grid's quads, cut along their other diagonals. */
function recut({ indices, ...geometry }) {
  const recutIndices = indices.slice();
  for (let at = 0; at < indices.length; at += 6) {
    const [first, second] = [at, at + 3].map((from) => [...indices.subarray(from, from + 3)]);
    const tip = first.findIndex((vertex) => !second.includes(vertex));
    const [a, b, d] = [0, 1, 2].map((step) => first[(tip + step) % 3]);
    const c = second.find((vertex) => !first.includes(vertex));
    recutIndices.set([a, b, c, a, c, d], at);
  }
  return { ...geometry, indices: recutIndices };
}

test.each([
  ['triangles in another order', shuffled],
  ['other diagonals', recut],
])('a cage of parts that cross is matched, with %s', (_, change) => {
  const low = balls(1, 1);
  const cage = balls(1.1, 1.25);
  const scene = sceneOf('low.glb', low);
  const { positions } = createCage(scene, scene, { cage: sceneOf('cage.obj', change(cage)) });
  const expected = [...cage.indices].flatMap((i) => [...cage.positions.subarray(i * 3, i * 3 + 3)]);
  expect(Math.max(...expected.map((value, i) => Math.abs(value - positions[i])))).toBeLessThan(
    1e-5,
  );
});

test('a cage may lack a triangle and have a vertex apart, but not be a coarser mesh', () => {
  const scene = sceneOf('low.glb', joined(ball(8)));
  const match = (cage) => createCage(scene, scene, { cage: sceneOf('cage.obj', cage) });
  const cage = joined(ball(8, 1.1));
  cage.positions[0] += 0.001;
  const { positions } = match(shuffled({ ...cage, indices: cage.indices.slice(0, -3) }));
  for (let at = 0; at < positions.length; at += 3)
    expect(Math.hypot(...positions.subarray(at, at + 3))).toBeCloseTo(1.1, 2);
  expect(() => match(joined(ball(7, 1.1)))).toThrow('not a cage');
});
