// MikkTSpace on quads. It splits each along the diagonal that is shorter in UV space, whichever one
// is drawn. So the engines get those triangles, and the drawn corners then take their results.
import { uvArea, type Geometry } from '../scene/geometry.js';
import type { TangentMethod } from './types.js';

/** A geometry as the engines should see it. */
export interface Resplit {
  geometry: Geometry;
  /** Turns the output vertices of its corners into those of the drawn corners, in place. Absent with no quads. */
  restore?: (indices: Uint32Array) => void;
}

/** In float32, as the reference computes it: rounding decides between nearly equal diagonals. */
function squaredDistance(values: Float32Array, size: number, a: number, b: number): number {
  let sum = 0;
  for (let i = 0; i < size; i++) {
    const difference = Math.fround(values[a * size + i] - values[b * size + i]);
    sum = Math.fround(sum + Math.fround(difference * difference));
  }
  return sum;
}

/** Whether the quad a, b, c, d is split from b to d. */
function splitsAcross({ positions, uvs }: Geometry, a: number, b: number, c: number, d: number) {
  // Where a diagonal folds a concave quad over in UV space, the reference forces one handedness on
  // both halves. The other diagonal gives that same handedness, and nearly the same directions.
  const foldsAlong = uvArea(uvs, a, b, c) * uvArea(uvs, a, c, d) < 0;
  const foldsAcross = uvArea(uvs, a, b, d) * uvArea(uvs, b, c, d) < 0;
  if (foldsAlong !== foldsAcross) return foldsAlong;
  const gain =
    squaredDistance(uvs, 2, a, c) - squaredDistance(uvs, 2, b, d) ||
    squaredDistance(positions, 3, a, c) - squaredDistance(positions, 3, b, d);
  return gain > 0;
}

export function resplitQuads(geometry: Geometry, method: TangentMethod): Resplit {
  const { quads, indices: drawn } = geometry;
  const hasQuads = method === 'mikktspace' && drawn && quads?.length === drawn.length / 3;
  if (!hasQuads) return { geometry };

  const indices = drawn.slice();
  const flipped: number[] = [];
  for (let at = 0; at + 6 <= drawn.length; at += 3) {
    const a = drawn[at];
    const b = drawn[at + 1];
    const c = drawn[at + 2];
    const d = drawn[at + 5];
    if (!quads[at / 3] || drawn[at + 3] !== a || drawn[at + 4] !== c) continue;
    if (splitsAcross(geometry, a, b, c, d)) {
      // (a, b, c), (a, c, d) becomes (a, b, d), (b, c, d).
      indices[at + 2] = d;
      indices[at + 3] = b;
      flipped.push(at);
    }
    at += 3;
  }
  function restore(output: Uint32Array): void {
    for (const at of flipped) {
      output[at + 2] = output[at + 4];
      output[at + 3] = output[at];
    }
  }
  return { geometry: { ...geometry, indices }, restore };
}
