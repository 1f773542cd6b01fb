import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../test/random.js';
import { firstEdges, pairHalfEdges } from './edges.js';
import { connectedVertices, labelFans, labelShells } from './pieces.js';
import { compact, facesOf } from './triangles.js';
import { weldEqual, weldNearby } from './weld.js';

describe('welding', () => {
  test('0 equals −0, and further attributes keep vertices apart', () => {
    const byPosition = weldEqual(Float32Array.of(0, 1, 2, -0, 1, 2, 0, 1, 2, 0, 2, 1));
    expect([...byPosition]).toEqual([0, 0, 0, 3]);
    expect([...weldEqual(Float32Array.of(5, 6, 5, 5), 1, byPosition)]).toEqual([0, 1, 0, 3]);
  });

  test('close vertices are welded wherever they lie, and others are not', () => {
    const random = seededRandom(1);
    const tolerance = 1e-3;
    const positions = [];
    const expected = [];
    for (let i = 0; i < 2000; i++) {
      const point = [i % 13, i % 17, i % 19].map((value) => value + random() / 2);
      const close = point.map((value) => value + (random() - 0.5) * 1.98 * tolerance);
      const apart = point.map((value, axis) => value + (axis === i % 3 ? 1.02 * tolerance : 0));
      positions.push(...point, ...close, ...apart);
      expected.push(i * 3, i * 3, i * 3 + 2);
    }
    expect([...weldNearby(Float32Array.from(positions), { tolerance })]).toEqual(expected);
  });

  test('a mesh may be empty, or a single point', () => {
    expect([...weldNearby(new Float32Array())]).toEqual([]);
    expect([...weldNearby(new Float32Array(6))]).toEqual([0, 0]);
  });
});

describe('connectivity', () => {
  // A fin, and then a flat sheet, on the edge from 0 to 1.
  const positions = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, -1, 0);
  const indices = Uint32Array.of(0, 1, 2, 0, 1, 3, 1, 0, 4);

  test('half-edges match in either direction', () => {
    expect([...firstEdges(indices, 5)]).toEqual([0, 1, 2, 0, 4, 5, 0, 7, 8]);
  });

  test('of three faces on an edge, the two that continue each other are joined', () => {
    const twins = pairHalfEdges(indices, 5, facesOf({ positions, indices }).normals);
    expect([...twins]).toEqual([-1, -1, -1, 6, -1, -1, 3, -1, -1]);
    expect([...labelShells(twins).labels]).toEqual([0, 1, 1]);
    expect(labelFans(twins).count).toBe(7);
    expect([...connectedVertices(indices, 6)]).toEqual([0, 0, 0, 0, 0, 5]);
  });

  test('compact drops unused vertices, and keeps the order of the rest', () => {
    expect(compact(Uint32Array.of(7, 2, 4), 9)).toEqual({
      used: Uint32Array.of(2, 4, 7),
      indices: Uint32Array.of(2, 0, 1),
    });
  });
});
