import { Triangle, Vector3 } from 'three';
import { expect, it } from 'vitest';
import instantiateScript from 'wasm:bvh-script';
import { seededRandom } from '../../../test/random.js';
import { sequence } from '../../scene/geometry.js';
import { buildBvh, buildWith } from './bvh.js';
import { NearestPoint } from './nearest-point.js';

const random = seededRandom(3);
const around = (center, size) => center.map((value) => value + size * (random() - 0.5));
const somewhere = () => around([0, 0, 0], 2);
const small = (center, size) => [0, 1, 2].flatMap(() => around(center, size));

function sliver() {
  const end = somewhere();
  return [...somewhere(), ...end, ...around(end, 1e-3)];
}

// Each case stresses the BVH builder, which ray casting uses too.
it.each([
  ['one triangle', 1, () => small(somewhere(), 1)],
  ['scattered triangles', 500, () => small(somewhere(), 0.2)],
  ['slivers', 100, sliver],
  [
    'a dense cluster with a far outlier',
    500,
    (_, i) => small(i ? around([0, 0, 0], 0.1) : [9e3, 0, 0], 0.01),
  ],
  ['clusters within clusters', 900, (_, i) => small(around([0, 0, 0], 0.97 ** i), 0.97 ** i)],
  ['copies of one triangle', 200, () => [0, 0, 0, 1, 0, 0, 0, 1, 0]],
])('agrees with three.js, triangle by triangle, on %s', (_, length, triangle) => {
  const positions = Float32Array.from(Array.from({ length }, triangle).flat());
  const corner = (at) => new Vector3().fromArray(positions, at * 3);
  const triangles = Array.from(
    { length },
    (_, i) => new Triangle(corner(3 * i), corner(3 * i + 1), corner(3 * i + 2)),
  );
  const nearest = new NearestPoint(positions);
  for (let i = 0; i < 50; i++) {
    const point = new Vector3(...somewhere());
    const distances = triangles.map((each) =>
      each.closestPointToPoint(point, new Vector3()).distanceTo(point),
    );
    expect(nearest.find(Float64Array.from(point), Infinity)).toBe(true);
    expect(Math.hypot(...nearest.offset)).toBeCloseTo(Math.min(...distances), 8);
  }
});

it('gets the same tree from the JavaScript build of the builder', () => {
  const triangles = Array.from({ length: 3000 }, (_, i) =>
    i % 50 ? small(somewhere(), 0.1) : sliver(),
  );
  const positions = Float32Array.from(triangles.flat());
  const script = buildWith(instantiateScript({}), positions, sequence(9000), 2 ** 22);
  const simd = buildBvh(positions);
  expect(simd.triangles.length).toBeGreaterThan(3000);
  // Words 10 and 11 of a node are padding.
  const fields = ({ words }) => words.filter((_, i) => i % 16 < 10 || i % 16 > 11);
  expect([script.triangles, fields(script)]).toEqual([simd.triangles, fields(simd)]);
});
