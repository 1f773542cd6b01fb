// Outlines flipped details that lie on a sound surface. A stamp's green need not cross zero there, so
// its outline follows its relief instead, with a margin on the surface around it.
import type { Relief } from '../slope-fields.js';
import type { Verdicts } from '../verdicts.js';
import type { VoteGrid } from '../votes.js';
import { connectedComponents, dilated, type CellGrid, type Regions } from './cells.js';

/** A cell belongs to a stamp beside it if its green varies this much of what the stamps' does. */
const MIN_RANGE = 0.25;
/** How far, in cells, a stamp is followed from its evidence. Straight strokes have none. */
const REACH = 6;
/** In texels. A wider margin hides more of the surface's own curvature. */
const MARGIN = 2;
/** What one cell's votes must reach to be worth a trial. A small stamp has too few for a verdict. */
const HINT = { plain: 0.2, agreement: 0.7, partial: 0.1 };

function looksFlipped({ plain, partial }: VoteGrid, cell: number, green: number): boolean {
  const vote = -green * plain.values[cell];
  return (
    vote > Math.max(HINT.plain, HINT.agreement * plain.weights[cell]) &&
    -green * partial.values[cell] > HINT.partial
  );
}

/** The range of green in the flipped cells, weighted by itself so that flat ones do not count. */
function typicalRange({ signs, ranges }: CellGrid): number {
  let sum = 0;
  let squares = 0;
  ranges.forEach((range, cell) => {
    if (signs[cell] >= 0) return;
    sum += range;
    squares += range * range;
  });
  return squares / (sum || 1);
}

/** @param green 1 if that should point up, or −1. */
export function flippedStamps(
  { map }: Relief,
  cells: CellGrid,
  finest: Verdicts,
  green: number,
): Regions {
  const { signs, ranges, columns } = cells;
  const { grid } = finest;
  // There is a row and a column fewer of loops than of texels.
  const inGrid = (cell: number) =>
    Math.min(grid.rows - 1, Math.floor(cell / columns)) * grid.columns +
    Math.min(grid.columns - 1, cell % columns);
  const minRange = MIN_RANGE * typicalRange(cells);
  const mayJoin = new Uint8Array(signs.length).map((_, cell) =>
    Number(ranges[cell] > minRange && finest.signs[inGrid(cell)] <= 0),
  );
  let mask: Uint8Array = mayJoin.map(
    (may, cell) => may && Number(signs[cell] < 0 || looksFlipped(grid, inGrid(cell), green)),
  );
  for (let step = 0; step < REACH; step++)
    mask = dilated(mask, columns, 1).map((isNear, cell) => isNear & mayJoin[cell]);
  const { width, height } = map;
  const texels = new Uint8Array(width * height).map((_, texel) => mask[cells.cellOf(texel)]);
  const withMargin = dilated(texels, width, MARGIN);
  return connectedComponents(texels.length, width, (texel) => withMargin[texel] > 0);
}
