import { compact } from '../../mesh/triangles.js';
import { weldEqual } from '../../mesh/weld.js';
import type { Geometry } from '../../scene/geometry.js';

/** Merges vertices whose position, normal and UV are all equal, and numbers the rest from 0. */
export function weld({ positions, normals, uvs }: Geometry) {
  const firsts = weldEqual(uvs, 2, weldEqual(normals, 3, weldEqual(positions)));
  const { used, indices } = compact(firsts, firsts.length);
  return { weldedCount: used.length, weldRemap: indices };
}
