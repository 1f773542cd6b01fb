// Gives a material whose maps have `<UDIM>` in their names a primitive and a material for each tile.
import { getOrAdd } from '../scene/cache.js';
import { quote } from '../scene/input-error.js';
import type { Material, Primitive } from '../scene/scene.js';
import { splitByTile } from '../scene/udim/split.js';
import type { LoadContext } from './load-context.js';

export type TileSplitter = (whole: Primitive) => Promise<Primitive[]>;

/** @param build Makes a tile's material. It is called once for each tile that some UVs use. */
export function tileSplitter(
  build: (tile: number) => Promise<Material>,
  context: LoadContext,
  uvSet = 0,
): TileSplitter {
  const materials = new Map<number, Promise<Material>>();
  return async (whole) => {
    const pieces = [];
    for (const [tile, piece] of splitByTile(whole, uvSet, context.path)) {
      if (tile === undefined) {
        const problem = `some UVs of ${quote(whole.name)} lie outside every UDIM tile`;
        context.warn('texture-unreadable', `texture left out: ${problem}`);
      }
      const material = tile && (await getOrAdd(materials, tile, () => build(tile)));
      pieces.push(material ? { ...piece, material } : piece);
    }
    return pieces;
  };
}
