// Padding repeats an island's edge outward. Without it, filtering blends the background in.
import type { Bitmap } from '../formats/bitmap.js';
import { backgroundTest, isBlank } from '../maps/background.js';
import { lengthOf, NormalTexels } from '../maps/texels.js';
import type { MapFinding, Severity } from './finding.js';
import { degreesBetween, median, percent, scattered, shareOf } from './numbers.js';
import { markTexels } from './sample.js';
import type { WornMap } from './worn-map.js';

/** How many texels of a border's surroundings are looked at, each way. */
const REACH = 6;
const MAX_LINES = 256;
const MAX_CROSSINGS = 2000;
const MIN_CROSSINGS = 12;

/** An island's last texel, and the step that leaves it. */
interface Crossing {
  texel: number;
  outward: number;
}

type TexelTest = (texel: number) => boolean;

/** Where some rows and columns leave an island for a gap, both at least three texels wide. */
function findCrossings({ width, height }: Bitmap, onIsland: TexelTest): Crossing[] {
  const crossings: Crossing[] = [];
  const scan = (start: number, step: number, length: number) => {
    let was = onIsland(start + REACH * step);
    for (let at = REACH + 1; at < length - REACH; at++) {
      const texel = start + at * step;
      if (onIsland(texel) === was) continue;
      const crossing = was ? { texel: texel - step, outward: step } : { texel, outward: -step };
      const isClean = (k: number) => onIsland(crossing.texel + k * crossing.outward) === k <= 0;
      if ([-2, -1, 2, 3].every(isClean)) crossings.push(crossing);
      was = !was;
    }
  };
  const lines = (side: number) =>
    [...scattered(Math.max(0, side - 2 * REACH))].slice(0, MAX_LINES).map((at) => at + REACH);
  for (const y of lines(height)) scan(y * width, 1, width);
  for (const x of lines(width)) scan(x, width, height);
  return [...scattered(crossings.length)].slice(0, MAX_CROSSINGS).map((i) => crossings[i]);
}

/** A crossing, with the colours on both sides. */
interface Step extends Crossing {
  inside: Float64Array;
  outside: Float64Array;
  degrees: number;
  /** True if the colour changes far more here than just inside the island. */
  abrupt: boolean;
}

function measure(map: Bitmap, crossing: Crossing): Step {
  const normals = new NormalTexels(map);
  // A baker may fill one texel more or less than the mesh covers, so both sides keep their distance.
  const [deeper, inside, outside] = [-2, -1, 2].map((steps) =>
    normals.read(crossing.texel + steps * crossing.outward, new Float64Array(3)),
  );
  const degrees = degreesBetween(inside, outside);
  const abrupt = degrees > 2 + degreesBetween(deeper, inside) && !isBlank(inside);
  return { ...crossing, inside, outside, degrees, abrupt };
}

/** The steps that end on one and the same colour, which is then the background's. */
function stepsOntoBackground(map: Bitmap, steps: Step[]): Step[] {
  const background = [0, 1, 2].map((axis) => median(steps.map(({ outside }) => outside[axis])));
  const tolerance = (step: Step) => (map.lossy ? 0.04 + step.degrees / 250 : 0.012);
  return steps.filter(
    (step) =>
      step.abrupt &&
      step.outside.every((value, axis) => Math.abs(value - background[axis]) < tolerance(step)),
  );
}

/** The offsets of the texels within `radius`, with their x and y. */
function disc(width: number, radius: number) {
  const side = 2 * radius + 1;
  return Array.from({ length: side * side }, (_, i) => {
    const [x, y] = [(i % side) - radius, Math.floor(i / side) - radius];
    return { x, y, offset: y * width + x };
  }).filter(({ x, y }) => x * x + y * y <= radius * radius + 1);
}

/**
 * With no mesh, the border seen may be the padding's own. Padding is constant along lines that
 * cross it, and rounds off corners; an island that keeps changing up to a sharp corner has none.
 */
function borderShape(map: Bitmap, steps: Step[], onIsland: TexelTest) {
  const normals = new NormalTexels(map);
  const around = disc(map.width, 4);
  const other = new Float64Array(3);
  let [across, along, hasCorner] = [0, 0, false];
  for (const { texel } of steps) {
    const island = around.filter(({ offset }) => onIsland(texel + offset));
    hasCorner ||= island.length < 0.42 * around.length;
    const [sumX, sumY] = island.reduce(([x, y], at) => [x + at.x, y + at.y], [0, 0]);
    const [inX, inY] = [sumX, sumY].map((sum) => sum / (Math.hypot(sumX, sumY) || 1));
    const at = (inward: number, sideways: number) =>
      texel +
      Math.round(inY * inward + inX * sideways) * map.width +
      Math.round(inX * inward - inY * sideways);
    const points = [at(1, 0), at(4, 0), at(1, 3)];
    if (!points.every(onIsland)) continue;
    const start = normals.read(points[0]);
    across += degreesBetween(start, normals.read(points[1], other));
    along += degreesBetween(start, normals.read(points[2], other));
  }
  const isPlain = across + along < steps.length;
  return { isStreaked: !isPlain && across < 0.5 * along, isCutOff: !isPlain && hasCorner };
}

/** Half of a step this large gets into the picture at a seam, which is where that starts to show. */
const VISIBLE_DEGREES = 6;

export function findMissingPadding(map: Bitmap, worn?: WornMap): MapFinding | undefined {
  const isBackground = backgroundTest(map);
  const onIsland = (texel: number) => (worn ? worn.covers(texel) : !isBackground(texel));
  const steps = findCrossings(map, onIsland).map((crossing) => measure(map, crossing));
  const bare = stepsOntoBackground(map, steps);
  const share = bare.length / steps.length;
  if (bare.length < MIN_CROSSINGS || share < 0.4) return undefined;

  const degrees = median(bare.map((step) => step.degrees));
  const notNormal = shareOf(bare, ({ outside }) => Math.abs(lengthOf(outside) - 1) > 0.15) > 0.5;
  const shape = worn ? undefined : borderShape(map, bare, onIsland);
  if (shape?.isStreaked) return undefined;
  const shows = shape ? notNormal && shape.isCutOff : degrees >= VISIBLE_DEGREES;
  const severity: Severity = shows ? 'fault' : 'note';
  const doubt = shape && !shows ? ' Without the mesh, it is not certain that this shows.' : '';
  return {
    code: 'missing-padding',
    severity,
    message:
      `The UV islands have no padding. Along ${percent(share)} of their borders, the normals jump ` +
      `by about ${Math.round(degrees)}° to a plain background, which filtering and mipmaps blend ` +
      `into the seams.${doubt}`,
    advice: 'Pad the islands.',
    evidence: { share, degrees },
    texels: markTexels(
      map,
      bare.map(({ texel, outward }) => texel - outward),
    ),
    fix: { action: 'convert-map', conversion: { pad: true } },
  };
}
