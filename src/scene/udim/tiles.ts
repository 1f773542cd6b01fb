// UDIM tiles are unit squares of UV space, numbered 1001 + column + 10 · row. Rows count upwards
// from the usual square, so in a scene's UVs, which run down, row 1 spans v from −1 to 0.
import type { TextureSlot } from '../scene.js';

const FIRST_TILE = 1001;
export const TILE_COLUMNS = 10;
/** Keeps a tile's number below 2001. */
export const TILE_ROWS = 100;

const TOKEN = /<udim>/i;
/** A tile's number as the last word before the extension: `n.1001.png`, `wall_1012.tif`. */
const NUMBER = /(?<=^|[._-])1\d{3}(?=\.[^./\\]+$)/;

/** The tile at a point of a scene's UV space, if there is one. */
export function tileAt(u: number, v: number): number | undefined {
  const column = Math.floor(u);
  const row = Math.floor(1 - v);
  const isInside = column >= 0 && column < TILE_COLUMNS && row >= 0 && row < TILE_ROWS;
  return isInside ? FIRST_TILE + column + TILE_COLUMNS * row : undefined;
}

/** Lays an image over one tile. It is clamped, so that filtering never reads its opposite edge. */
export function tilePlacement(tile: number): Pick<TextureSlot, 'transform' | 'wrapU' | 'wrapV'> {
  const row = Math.floor((tile - FIRST_TILE) / TILE_COLUMNS);
  const column = (tile - FIRST_TILE) % TILE_COLUMNS;
  return {
    wrapU: 'clamp-to-edge',
    wrapV: 'clamp-to-edge',
    transform:
      tile === FIRST_TILE ? undefined : { offset: [0 - column, row], rotation: 0, scale: [1, 1] },
  };
}

export const hasTileToken = (name: string): boolean => TOKEN.test(name);

/** `n.<UDIM>.png` as the name of one tile's file. */
export const tileFileName = (pattern: string, tile: number): string =>
  pattern.split(TOKEN).join(String(tile));

/** The pattern and tile of a name such as `n.1001.png`. The number may be only a size or a year. */
export function parseTileName(name: string): { pattern: string; tile: number } | undefined {
  const tile = Number(NUMBER.exec(name)?.[0]);
  return tile >= FIRST_TILE ? { pattern: name.replace(NUMBER, '<UDIM>'), tile } : undefined;
}
