import type { Bitmap } from '../../scene/images/bitmap.js';
import { backgroundTest } from '../background.js';
import type { MapSurface } from '../uv/map-surface.js';
import { UvLayout, type TexelVisitor } from '../uv/uv-layout.js';

/**
 * Visits the texels of the surface's UV islands, and returns them as a mask. A conservatively
 * rasterised texel may hold background, so it is used only if it has no neighbour inside a
 * triangle, as on an island thinner than a texel.
 *
 * @param order The triangles, from the one that wins where they overlap. Default: the mesh's order.
 */
export function visitIslands(
  map: Bitmap,
  surface: MapSurface,
  visit?: TexelVisitor,
  order?: Uint32Array,
) {
  const { width, height } = map;
  const isBackground = backgroundTest(map);
  const INSIDE = 1;
  const CONSERVATIVE = 2;
  const covered = new Uint8Array(width * height);
  const besideInside = (texel: number) =>
    [-width, 0, width].some((row) => [-1, 0, 1].some((x) => covered[texel + row + x] === INSIDE));
  const indices = surface.indices.map((vertex, corner) =>
    order ? surface.indices[order[Math.floor(corner / 3)] * 3 + (corner % 3)] : vertex,
  );
  const overlapping = new UvLayout({ uvs: surface.uvs, indices }).rasterize(
    { width, height },
    (texel, triangle, b, c) => {
      if (isBackground(texel)) return;
      covered[texel] = INSIDE;
      visit?.(texel, order?.[triangle] ?? triangle, b, c);
    },
    (texel, triangle, b, c) => {
      if (isBackground(texel) || besideInside(texel)) return;
      covered[texel] = CONSERVATIVE;
      visit?.(texel, order?.[triangle] ?? triangle, b, c);
    },
  );
  return { covered, overlapping };
}
