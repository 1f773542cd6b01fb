// Reads a map beside a half-edge, which is identified by the corner at which it starts.
import { texelUnder, type MapSurface } from '../../maps/uv/map-surface.js';
import { nextCorner, triangleOf } from '../../scene/geometry.js';
import type { Bitmap } from '../../scene/images/bitmap.js';

/** How far from an edge a map is read, in texels: just clear of the texel that it runs through. */
const PROBE_TEXELS = 1.2;

/** The point just inside a half-edge's triangle, the fraction `along` the edge, and its texel. */
export function probeBeside(map: Bitmap, surface: MapSurface, corner: number, along = 0.5) {
  const [[x, y], [xB, yB], [xC, yC]] = [
    corner,
    nextCorner(corner),
    nextCorner(nextCorner(corner)),
  ].map((each) =>
    [map.width, map.height].map(
      (side, axis) => side * surface.uvs[surface.indices[each] * 2 + axis],
    ),
  );
  const altitude = Math.abs((xB - x) * (yC - y) - (xC - x) * (yB - y)) / Math.hypot(xB - x, yB - y);
  const inward = Math.min(0.5, PROBE_TEXELS / altitude || 0);
  const weights = [(1 - along) * (1 - inward), along * (1 - inward), inward];
  const [b, c] = [1, 2].map((i) => weights[(i + 3 - (corner % 3)) % 3]);
  const triangle = triangleOf(corner);
  return { triangle, b, c, texel: texelUnder(map, surface, triangle, b, c) };
}
