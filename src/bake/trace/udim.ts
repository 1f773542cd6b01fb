// Which UDIM tiles a map's UVs use, and what lies in those that wrapping would fold together.
import { getOrAdd } from '../../scene/cache.js';
import type { Instance } from '../../scene/scene.js';
import { splitByTile } from '../../scene/udim/split.js';
import { tileAt } from '../../scene/udim/tiles.js';
import { tangentUvSet } from '../../scene/uv-sets.js';

/** The tiles that some instances use, in order, with `undefined` last for UVs outside every tile. */
export function usedTiles(instances: Instance[], model: string): (number | undefined)[] {
  const primitives = new Set(instances.map(({ primitive }) => primitive));
  const tiles = [...primitives].flatMap((primitive) => [
    ...splitByTile(primitive, tangentUvSet(primitive.material), model).keys(),
  ]);
  return [...new Set(tiles)].sort();
}

export interface WrappedTiles {
  /** Tiles that hold mirror images of the first tile's islands. */
  mirrored: number[];
  /** Tiles with islands of their own. */
  distinct: number[];
}

/** UVs that were moved by a whole tile agree to within a step of this grid. */
const UV_GRID = 2 ** 12;
/** The share of a tile's corners that must have a mirror image, for it to be a copy. */
const MIN_MIRRORED = 0.9;
/** If more triangles than this share cross a border, the UVs are for a tiling texture. */
const MAX_CROSSING = 0.02;

/**
 * Sorts the tiles after the first by what they hold. Artists move the mirrored half of a model one
 * tile over to keep it out of the bake, so its corners repeat the first tile's, wound the other way.
 *
 * @param uvs Three corners for each triangle.
 */
export function wrappedTiles(uvs: Float32Array): WrappedTiles {
  const cornersByTile = new Map<number, Set<number>>();
  let crossing = 0;
  for (let at = 0; at < uvs.length; at += 6) {
    const [u, v] = [0, 1].map((axis) => [0, 2, 4].map((i) => uvs[at + i + axis]));
    const [centerU, centerV] = [u, v].map(([a, b, c]) => (a + b + c) / 3);
    const area = (u[1] - u[0]) * (v[2] - v[0]) - (u[2] - u[0]) * (v[1] - v[0]);
    const tile = tileAt(centerU, centerV);
    if (tile === undefined || area === 0) continue;
    const cells = (values: number[], center: number) =>
      values.map((value) => Math.round((value - Math.floor(center)) * UV_GRID));
    const x = cells(u, centerU);
    const y = cells(v, centerV);
    if ([...x, ...y].some((cell) => cell < 0 || cell > UV_GRID)) crossing++;
    const corners = getOrAdd(cornersByTile, tile, () => new Set<number>());
    // The sign of a corner's key is its triangle's winding.
    x.forEach((cell, i) => corners.add(Math.sign(area) * (1 + cell + 2 * UV_GRID * y[i])));
  }

  const result: WrappedTiles = { mirrored: [], distinct: [] };
  if (crossing > (MAX_CROSSING * uvs.length) / 6) return result;
  const [first, ...others] = [...cornersByTile].sort(([a], [b]) => a - b);
  for (const [tile, corners] of others) {
    const mirrored = [...corners].filter((key) => first[1].has(-key)).length;
    result[mirrored >= MIN_MIRRORED * corners.size ? 'mirrored' : 'distinct'].push(tile);
  }
  return result;
}
