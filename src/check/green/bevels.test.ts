import { vec3d } from 'wgpu-matrix';
import { describe, expect, it } from 'vitest';
import { stamps, withDetail } from '../../../test/check-mixed.js';
import { flipGreen } from '../../../test/check-trials.js';
import { paintNormals } from '../../../test/maps.js';
import { checkMap } from '../index.js';

const greenOf = (map) => checkMap(map).find(({ code }) => code.startsWith('green'))?.code;

/**
 * Six faces of a bevelled box, baked onto a cube with smooth normals. Each face runs from −1 to 1.
 * The frame is interpolated from the corners of two triangles, as in a renderer.
 */
function smoothBox(side, bevel) {
  const frameAt = (x, y) => {
    const normal = vec3d.normalize([x, y, 1]);
    return [normal, vec3d.normalize(vec3d.addScaled([1, 0, 0], normal, -normal[0]))];
  };
  return paintNormals(3 * side, 2 * side, (column, row) => {
    const x = (2 * ((column % side) + 0.5)) / side - 1;
    const y = 1 - (2 * ((row % side) + 0.5)) / side;
    const corners = [frameAt(-1, -1), frameAt(1, 1), x > y ? frameAt(1, -1) : frameAt(-1, 1)];
    const weights = [1 - Math.max(x, y), 1 + Math.min(x, y), Math.abs(x - y)];
    const [n, t] = [0, 1].map((i) =>
      corners.reduce((sum, at, k) => vec3d.addScaled(sum, at[i], weights[k] / 2), [0, 0, 0]),
    );
    const b = vec3d.cross(n, t);
    const rounded = (at) => (Math.sign(at) * Math.max(0, Math.abs(at) - 1 + bevel)) / bevel;
    const high = [rounded(x), rounded(y), 1];
    return [vec3d.cross(b, n), vec3d.cross(n, t), vec3d.cross(t, b)].map((axis) =>
      vec3d.dot(axis, high),
    );
  });
}

describe.each([
  [64, 0.1],
  [96, 0.3],
  [160, 0.15],
])('a box with smooth normals, %i texels a face and a bevel of %d', (side, bevel) => {
  const map = smoothBox(side, bevel);

  it('gets no wrong answer without its mesh, either way up', () => {
    expect([undefined, 'green-unknown']).toContain(greenOf(map));
    expect(['green-flipped', 'green-unknown']).toContain(greenOf(flipGreen(map)));
  });

  it('is not flipped whole for the sake of its stamps', () => {
    const stamped = withDetail(map, stamps('stud', side, side / 10), -1);
    expect(['green-mixed', 'green-unknown']).toContain(greenOf(stamped));
    expect(checkMap(stamped).filter(({ fix }) => fix)).toEqual([]);
  });
});
