import { vec3d } from 'wgpu-matrix';
import type { Geometry } from '../../scene/geometry.js';
import type { Vector3 } from '../../scene/scene.js';

export type IndexedGeometry = Geometry & { indices: Uint32Array };

/** A surface over the unit square. Seen from its front, `s` runs to the right and `t` down. */
export interface Patch {
  columns: number;
  rows: number;
  position: (s: number, t: number) => Vector3;
  uv: (s: number, t: number) => [number, number];
}

const STEP = 1e-5;

/** Rounding makes the two sides of a closed surface's seam equal, bit for bit. */
const snap = (value: number) => Math.round(value * 1e6) / 1e6 + 0;

function normalAt({ position }: Patch, s: number, t: number): number[] {
  const right = vec3d.subtract(position(s + STEP, t), position(s - STEP, t));
  const up = vec3d.subtract(position(s, t - STEP), position(s, t + STEP));
  const normal = vec3d.cross(right, up);
  return [...vec3d.divScalar(normal, vec3d.length(normal))];
}

/** Patches as one mesh. Each is smooth, and they share no vertices. */
export function tessellate(...patches: Patch[]): IndexedGeometry {
  const positions: number[] = [];
  const normals: number[] = [];
  const uvs: number[] = [];
  const indices: number[] = [];
  for (const patch of patches) {
    const { columns, rows } = patch;
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++) {
        const s = column / columns;
        const t = row / rows;
        const here = positions.length / 3;
        const below = here + columns + 1;
        positions.push(...patch.position(s, t));
        normals.push(...normalAt(patch, s, t));
        uvs.push(...patch.uv(s, t));
        if (row < rows && column < columns)
          indices.push(here, below, below + 1, here, below + 1, here + 1);
      }
    }
  }
  return {
    positions: Float32Array.from(positions, snap),
    normals: Float32Array.from(normals, snap),
    uvs: Float32Array.from(uvs, snap),
    indices: Uint32Array.from(indices),
  };
}
