// Finds the borders of UV islands and classifies their shape, for the padding test.
import { NormalTexels, scattered } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { degreesBetween, fractionOf } from '../numbers.js';

/**
 * The margin at the map's edges that is not scanned, in texels, so that reads around a border stay
 * in bounds.
 */
const MARGIN = 6;
const MAX_LINES = 128;
const MAX_CROSSINGS = 1500;

export type TexelTest = (texel: number) => boolean;

/**
 * A point on a border: the island's last texel, and the index step that leads out of the island.
 */
export interface Crossing {
  texel: number;
  outward: number;
}

/**
 * Scans a sample of rows and columns for borders, skipping islands and gaps only a few texels wide.
 */
export function findCrossings({ width, height }: Bitmap, onIsland: TexelTest): Crossing[] {
  const crossings: Crossing[] = [];
  const scan = (start: number, step: number, length: number) => {
    let was = onIsland(start + MARGIN * step);
    for (let at = MARGIN + 1; at < length - MARGIN; at++) {
      const texel = start + at * step;
      if (onIsland(texel) === was) continue;
      const crossing = was ? { texel: texel - step, outward: step } : { texel, outward: -step };
      const isClean = (k: number) => onIsland(crossing.texel + k * crossing.outward) === k <= 0;
      if ([-2, -1, 2, 3, 4].every(isClean)) crossings.push(crossing);
      was = !was;
    }
  };
  const lines = (side: number) =>
    [...scattered(side - 2 * MARGIN)].slice(0, MAX_LINES).map((at) => at + MARGIN);
  if (Math.min(width, height) <= 2 * MARGIN) return [];
  for (const y of lines(height)) scan(y * width, 1, width);
  for (const x of lines(width)) scan(x, width, height);
  return [...scattered(crossings.length)].slice(0, MAX_CROSSINGS).map((i) => crossings[i]);
}

/** The offsets of the texels in a disc of radius 4. */
const DISC = Array.from({ length: 81 }, (_, i) => [(i % 9) - 4, Math.floor(i / 9) - 4]).filter(
  ([x, y]) => x * x + y * y <= 17,
);

/** The fraction of that disc that an island covers at a straight border. */
const STRAIGHT_FILL = 0.57;

/**
 * The border's inward normal at a texel, and the fraction of the disc there that the island covers.
 */
function surroundings({ width }: Bitmap, texel: number, onIsland: TexelTest) {
  const island = DISC.filter(([x, y]) => onIsland(texel + y * width + x));
  const sums = [0, 1].map((axis) => island.reduce((sum, at) => sum + at[axis], 0));
  const [inX, inY] = sums.map((sum) => sum / (Math.hypot(...sums) || 1));
  return { inX, inY, fill: island.length / DISC.length };
}

/**
 * The signs that distinguish an unpadded island's border from the outer edge of padding, or from
 * the base of a bump.
 */
export interface BorderShape {
  /** The map is constant along lines that cross the border, as padding is. */
  isDilated: boolean;
  /** The relief continues into a sharp corner, which padding would have rounded. */
  hasSharpCorner: boolean;
  /**
   * The map slopes along the border, which a surface that joins a flat background continuously
   * cannot do.
   */
  isDiscontinuous: boolean;
}

type BorderPoint = { texel: number } & ReturnType<typeof surroundings>;

/** The mean change of direction over `distance` texels, into the island and along its border. */
function changes(map: Bitmap, points: BorderPoint[], onIsland: TexelTest, distance: number) {
  const normals = new NormalTexels(map);
  const other = new Float64Array(3);
  let across = 0;
  let along = 0;
  let count = 0;
  for (const { texel, inX, inY } of points) {
    const toward = (x: number, y: number) =>
      Math.round(y * distance) * map.width + Math.round(x * distance);
    const deeper = texel + toward(inX, inY);
    const beside = texel + toward(-inY, inX);
    if (!onIsland(deeper) || !onIsland(beside)) continue;
    across += degreesBetween(normals.read(texel), normals.read(deeper, other));
    along += degreesBetween(normals.read(texel), normals.read(beside, other));
    count++;
  }
  return { across: across / (count || 1), along: along / (count || 1) };
}

export function borderShape(map: Bitmap, crossings: Crossing[], onIsland: TexelTest): BorderShape {
  const normals = new NormalTexels(map);
  const points = crossings.map(({ texel }) => ({ texel, ...surroundings(map, texel, onIsland) }));
  const discontinuousFraction = fractionOf(points, ({ texel, inX, inY, fill }) => {
    // Only a straight piece of border has a direction to compare with.
    if (Math.abs(fill - STRAIGHT_FILL) > 0.06) return false;
    const [x, y] = normals.read(texel);
    // Use the smaller slope of the two conventions, so that a flipped green does not count as a
    // discontinuity.
    return Math.abs(Math.abs(x * inY) - Math.abs(y * inX)) > 0.4 * Math.hypot(x, y);
  });
  const [near, far] = [1, 3].map((distance) => changes(map, points, onIsland, distance));
  const hasRelief = far.across + far.along > 1;
  return {
    isDilated: hasRelief && [near, far].some(({ across, along }) => across < 0.6 * along),
    hasSharpCorner: hasRelief && points.some(({ fill }) => fill < 0.75 * STRAIGHT_FILL),
    isDiscontinuous: discontinuousFraction > 0.25,
  };
}
