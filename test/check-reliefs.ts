// Seeded height fields of many kinds, and the normal maps that `fromHeight` makes of them.
import { fromHeight } from '../src/maps/index.js';
import { colorAt, paintGrey } from './maps.js';
import { seededRandom } from './random.js';

/** A seeded random number generator, with helpers for ranges and choices. */
export function createRng(seed: number) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  return { random, between, pick: (items) => items[Math.floor(random() * items.length)] };
}

const smooth = (t) => (t <= 0 ? 0 : t >= 1 ? 1 : t * t * (3 - 2 * t));
const fract = (value) => value - Math.floor(value);

/** A number from 0 to 1 for each point of the integer lattice. */
function lattice({ random }) {
  const values = Float32Array.from({ length: 65536 }, random);
  return (x, y) => values[(y & 255) * 256 + (x & 255)];
}

function valueNoise(rng) {
  const at = lattice(rng);
  return (x, y) => {
    const column = Math.floor(x);
    const row = Math.floor(y);
    const s = smooth(x - column);
    const t = smooth(y - row);
    const along = (line) => at(column, line) * (1 - s) + at(column + 1, line) * s;
    return along(row) * (1 - t) + along(row + 1) * t;
  };
}

/** Worley noise: the distances to the two nearest feature points, with one point per unit cell. */
function cellDistances(rng) {
  const at = lattice(rng);
  return (x, y) => {
    let first = 9;
    let second = 9;
    for (let i = 0; i < 9; i++) {
      const column = Math.floor(x) + (i % 3) - 1;
      const row = Math.floor(y) + Math.floor(i / 3) - 1;
      const dx = column + at(column, row) - x;
      const dy = row + at(column + 99, row + 57) - y;
      const distance = Math.sqrt(dx * dx + dy * dy);
      [first, second] = [Math.min(first, distance), Math.max(first, Math.min(second, distance))];
    }
    return [first, second];
  };
}

/** Each gives a height from 0 to 1, for coordinates in which its features are about 1 across. */
export const RELIEFS = {
  rock(rng) {
    const noise = valueNoise(rng);
    return (x, y) =>
      0.6 * noise(x, y) + 0.27 * noise(2.3 * y, 2.3 * x) + 0.13 * noise(5 * x, 5 * y);
  },
  grain(rng) {
    const noise = valueNoise(rng);
    return (x, y) => noise(11 * x, 11 * y);
  },
  wood(rng) {
    const noise = valueNoise(rng);
    return (x, y) => 0.7 * noise(x / 3, 3 * y) + 0.3 * noise(x, 7 * y);
  },
  bricks(rng) {
    const bevel = rng.between(0.08, 0.25);
    const toEdge = (value) => 0.5 - Math.abs(fract(value) - 0.5);
    return (x, y) => smooth(Math.min(2 * toEdge((x + Math.floor(y)) / 2), toEdge(y)) / bevel - 0.2);
  },
  cobbles(rng) {
    const distances = cellDistances(rng);
    return (x, y) => distances(x, y).reduce((first, second) => smooth(2 * (second - first)));
  },
  rivets(rng) {
    const distances = cellDistances(rng);
    return (x, y) => Math.sqrt(Math.max(0, 1 - (distances(x / 2, y / 2)[0] / 0.15) ** 2));
  },
  weave: () => (x, y) => {
    const [along, across] = (Math.floor(x) + Math.floor(y)) & 1 ? [x, y] : [y, x];
    const arch = (value) => Math.sin(Math.PI * fract(value));
    return arch(across) * (0.5 + 0.5 * arch(along));
  },
  twill: () => (x, y) => 0.5 + 0.5 * Math.sin(2 * Math.PI * (2.5 * x + 1.5 * y)),
  ribs: () => (x) => 0.5 + 0.5 * Math.sin(2 * Math.PI * x),
};

const SIZES = [
  [48, 48],
  [100, 60],
  [128, 128],
  [256, 64],
  [200, 200],
  [256, 256],
  [384, 384],
];

/** The root mean square of the rise over one texel, where there is any. */
function typicalRise(image) {
  let sum = 0;
  let count = 0;
  for (let y = 0; y + 1 < image.height; y += 2) {
    for (let x = 0; x + 1 < image.width; x += 2) {
      const [here, right, below] = [
        [x, y],
        [x + 1, y],
        [x, y + 1],
      ].map((at) => colorAt(image, ...at)[1]);
      const squared = (right - here) ** 2 + (below - here) ** 2;
      if (squared > 0) [sum, count] = [sum + squared, count + 1];
    }
  }
  return Math.sqrt(sum / count);
}

/** Any image as a normal map, with slopes of typically 4° to 55°, and random settings. */
export async function normalsOf(device, name, image, rng) {
  const degrees = 4 * (55 / 4) ** rng.random();
  const options = {
    depth: Math.tan((degrees * Math.PI) / 180) / typicalRise(image) / image.width,
    gradient: rng.pick(['central', 'sobel', 'scharr']),
    blur: rng.pick([0, 0, 1]),
    invert: rng.pick([false, true]),
    bits: rng.pick([8, 8, 16]),
  };
  const label = `${name} ${image.width}×${image.height} ${Math.round(degrees)}°`;
  return { label, map: await fromHeight(device, image, options), heights: image };
}

/**
 * Half of the patterns are rotated. Axis-aligned ribs have no curl in either convention, so their
 * green is undecidable.
 */
export async function reliefCase(device, seed: number) {
  const rng = createRng(seed);
  const kind = Object.keys(RELIEFS)[seed % Object.keys(RELIEFS).length];
  const [width, height] = rng.pick(SIZES);
  const period = rng.between(10, Math.max(14, Math.min(width, height) / 5));
  const angle = rng.pick([0, rng.between(0.25, 1.3) * rng.pick([-1, 1])]);
  const cos = Math.cos(angle) / period;
  const sin = Math.sin(angle) / period;
  const relief = RELIEFS[kind](rng);
  const level = (x, y) => relief(cos * x + sin * y + 50, cos * y - sin * x + 50);
  const image = paintGrey(width, height, level, rng.pick([8, 16]));
  const made = await normalsOf(device, `${kind}${angle ? ' turned' : ''} #${seed}`, image, rng);
  return { ...made, undecidable: kind === 'ribs' && angle === 0 };
}
