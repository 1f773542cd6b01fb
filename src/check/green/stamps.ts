// Outlines flipped details that lie on a sound surface. A stamp's green need not cross zero there, so
// its outline follows its relief instead, with a margin on the surface around it.
import { NormalTexels } from '../../maps/texels.js';
import { connectedComponents, dilated, type CellGrid, type Regions } from './cells.js';
import type { Relief } from './slope-fields.js';
import type { Verdicts } from './verdicts.js';

/** A cell belongs to a stamp beside it if its green varies this much of what the stamps' does. */
const MIN_RANGE = 0.25;
/** How far, in cells, a stamp is followed from its evidence. Straight strokes have none. */
const REACH = 6;
/** A plain vote and agreement from which one cell is worth a trial, though it has no verdict. */
const HINT = { vote: 0.2, agreement: 0.7 };

/** How much green varies within each cell. */
function greenRanges({ map }: Relief, cells: CellGrid): Float32Array {
  const texels = new NormalTexels(map);
  const lows = new Float32Array(cells.signs.length).fill(1);
  const highs = new Float32Array(cells.signs.length).fill(-1);
  for (let texel = 0; texel < map.width * map.height; texel++) {
    const [cell, green] = [cells.cellOf(texel), texels.read(texel)[1]];
    lows[cell] = Math.min(lows[cell], green);
    highs[cell] = Math.max(highs[cell], green);
  }
  return highs.map((high, cell) => high - lows[cell]);
}

/** @param green 1 if that should point up, or −1. */
export function flippedStamps(
  relief: Relief,
  cells: CellGrid,
  [{ grid, signs: finest }]: Verdicts[],
  green: number,
): Regions {
  const { signs, columns } = cells;
  const ranges = greenRanges(relief, cells);
  let [sum, squares] = [0, 0];
  ranges.forEach((range, cell) => {
    if (signs[cell] < 0) [sum, squares] = [sum + range, squares + range * range];
  });
  const isSteep = (cell: number) => ranges[cell] > (MIN_RANGE * squares) / (sum || 1);
  const own = (cell: number) =>
    Math.min(grid.rows - 1, Math.floor(cell / columns)) * grid.columns +
    Math.min(grid.columns - 1, cell % columns);
  const isHint = (cell: number) => {
    const vote = -green * grid.plain.values[own(cell)];
    return (
      vote > HINT.vote &&
      vote > HINT.agreement * grid.plain.weights[own(cell)] &&
      green * grid.partial.values[own(cell)] < -0.1
    );
  };
  const mayJoin = signs.map((_, cell) => Number(finest[own(cell)] <= 0 && isSteep(cell)));
  let mask: Uint8Array = Uint8Array.from(
    signs,
    (sign, cell) => Number(sign < 0 || isHint(cell)) & mayJoin[cell],
  );
  for (let step = 0; step < REACH; step++)
    mask = dilated(mask, columns, 1).map((isNear, cell) => isNear & mayJoin[cell]);
  mask = dilated(mask, columns, 1);
  const { ids, count } = connectedComponents(mask.length, columns, (cell) => mask[cell] > 0);
  const { width, height } = relief.map;
  return {
    ids: new Uint32Array(width * height).map((_, texel) => ids[cells.cellOf(texel)]),
    count,
  };
}
