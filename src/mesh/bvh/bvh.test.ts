import { Ray, Triangle, Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../test/random.js';
import { scriptInstance } from '../tracer/module.js';
import { Workspace } from '../tracer/workspace.js';
import { MeshTracer, SOLID } from './mesh-tracer.js';
import { NearestPoint } from './nearest-point.js';

const random = seededRandom(3);
const around = (center, size) => center.map((value) => value + size * (random() - 0.5));
const somewhere = () => around([0, 0, 0], 2);
const small = (center, size) => [0, 1, 2].flatMap(() => around(center, size));

function sliver() {
  const end = somewhere();
  return [...somewhere(), ...end, ...around(end, 1e-3)];
}

// Each case stresses the BVH builder.
describe.each([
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
])('%s', (_, length, triangle) => {
  const positions = Float32Array.from(Array.from({ length }, triangle).flat());
  const corner = (at) => new Vector3().fromArray(positions, at * 3);
  const triangles = Array.from(
    { length },
    (_, i) => new Triangle(corner(3 * i), corner(3 * i + 1), corner(3 * i + 2)),
  );

  it('finds the closest points that three.js does', () => {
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

  it.each(['WebAssembly', 'JavaScript'])('finds the hits that three.js does, in %s', (build) => {
    const workspace = new Workspace(build === 'JavaScript' ? scriptInstance() : undefined);
    const solidSides = Uint8Array.from(triangles, (_, i) => (i % 2 ? SOLID.front : SOLID.both));
    const tracer = new MeshTracer(positions, { solidSides, workspace });
    let hits = 0;
    for (let i = 0; i < 50; i++) {
      const origin = new Vector3(...Float32Array.from(somewhere()));
      const target =
        i % 5 ? triangles[(i * 7) % length].getMidpoint(new Vector3()) : corner(0).addScalar(3);
      const ray = new Ray(origin, target.sub(origin).normalize());
      const distances = triangles.map(
        ({ a, b, c }, t) =>
          ray.intersectTriangle(a, b, c, t % 2, new Vector3())?.distanceTo(origin) ?? Infinity,
      );
      const least = Math.min(...distances);
      const [from, towards] = [ray.origin, ray.direction].map((vector) => vector.toArray());
      // 32-bit floats cannot aim at a triangle that is smaller than their rounding.
      if (least < Infinity && triangles[distances.indexOf(least)].getArea() < 1e-8) continue;
      expect(tracer.isBlocked(from, towards)).toBe(least < Infinity);
      expect(tracer.cast(from, towards)).toBe(least < Infinity);
      if (least === Infinity) continue;
      hits++;
      expect(tracer.distance / least).toBeCloseTo(1, 3);
      expect(tracer.isBlocked(from, towards, 0.99 * least)).toBe(false);
    }
    expect(hits).toBeGreaterThan(5);
  });
});
