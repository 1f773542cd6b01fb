import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../test/random.js';
import { sequence } from '../../scene/geometry.js';
import { UvLayout } from './uv-layout.js';

const soup = (uvs) => ({ uvs: Float32Array.from(uvs), indices: sequence(uvs.length / 2) });
const rectangle = (left, top, right, bottom) =>
  [left, top, right, top, right, bottom].concat([left, top, right, bottom, left, bottom]);

function rasterize(mesh, grid) {
  const inside = new Map();
  const conservative = new Map();
  const recordIn = (visits) => (texel, triangle, b, c) => {
    if (inside.has(texel) || conservative.has(texel)) throw new Error(`texel ${texel} came twice`);
    const at = (axis) =>
      [1 - b - c, b, c].reduce(
        (sum, weight, corner) =>
          sum + weight * mesh.uvs[mesh.indices[triangle * 3 + corner] * 2 + axis],
        0,
      );
    visits.set(texel, { triangle, u: at(0), v: at(1) });
  };
  const overlapping = new UvLayout(mesh).rasterize(grid, recordIn(inside), recordIn(conservative));
  return { inside, conservative, overlapping };
}

describe('UvLayout', () => {
  it('gives each texel to one triangle of a fan, with weights that lead back to its sample', () => {
    const random = seededRandom(1);
    // The centre lies on a sample and the diagonals run through others: the worst case for ties.
    const cuts = [0, ...Array.from({ length: 20 }, random).sort(), 1];
    const sides = [(t) => [t, 0], (t) => [1, t], (t) => [1 - t, 1], (t) => [0, 1 - t]];
    const uvs = sides.flatMap((side) =>
      cuts.slice(1).flatMap((cut, i) => [0.5, 0.5, ...side(cuts[i]), ...side(cut)]),
    );
    const { inside, overlapping } = rasterize(soup(uvs), { width: 33, height: 11 });
    expect([inside.size, overlapping]).toEqual([33 * 11, 0]);
    for (const [texel, { u, v }] of inside) {
      expect(u * 33).toBeCloseTo((texel % 33) + 0.5, 9);
      expect(v * 11).toBeCloseTo(Math.floor(texel / 33) + 0.5, 9);
    }
  });

  it('samples a band of rows, anywhere in the texel', () => {
    const grid = { width: 4, height: 8, firstRow: 6, rowCount: 1, sample: [0.25, 0.75] };
    const { inside } = rasterize(soup(rectangle(0, 0, 1, 1)), grid);
    expect(inside.size).toBe(4);
    expect(inside.get(2)).toMatchObject({ u: 2.25 / 4, v: 6.75 / 8 });
  });

  it('wraps an island that crosses the border', () => {
    const mesh = soup(rectangle(-3.25, 7, -2.75, 8));
    const { inside, conservative } = rasterize(mesh, { width: 4, height: 1 });
    expect([...inside.keys()].sort()).toEqual([0, 3]);
    expect(conservative.size).toBe(0);
  });

  it('counts overlaps once, and prefers the island inside 0..1', () => {
    const stack = [1, 0, 0, 0].flatMap((tile) => rectangle(tile, 0, tile + 0.5, 1));
    const { inside, overlapping } = rasterize(soup(stack), { width: 8, height: 8 });
    expect(overlapping).toBe(32);
    expect(new Set([...inside.values()].map(({ triangle }) => triangle))).toEqual(new Set([2, 3]));
  });

  it('finds an island that lies between texel centres', () => {
    const { inside, conservative } = rasterize(soup(rectangle(0.3, 0, 0.32, 1)), {
      width: 4,
      height: 4,
    });
    expect(inside.size).toBe(0);
    expect([...conservative.keys()].sort((a, b) => a - b)).toEqual([1, 5, 9, 13]);
    for (const { u } of conservative.values()) expect(Math.abs(u - 0.31)).toBeLessThan(0.0101);
  });

  it('skips triangles with no area, and copes with absurd UVs', () => {
    expect(new UvLayout(soup([0, 0, 0.5, 0.5, 1, 1])).isEmpty).toBe(true);
    const { inside } = rasterize(soup(rectangle(-1e6, -1e6, 1e6, 1e6)), { width: 4, height: 4 });
    expect(inside.size).toBe(16);
  });
});
