// Input validation: rejects meshes that cannot be baked, before any expensive work.
import { vec3d } from 'wgpu-matrix';
import { sceneBounds, type Bounds } from '../../scene/bounds.js';
import { getOrAdd } from '../../scene/cache.js';
import { formatCount } from '../../scene/format-number.js';
import { InputError } from '../../scene/input-error.js';
import {
  triangleCount,
  type Instance,
  type Primitive,
  type Scene,
  type Vector3,
} from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import { listNames, type Pairing } from './pairing.js';

/** A high mesh this much smaller than the low one is in other units: an inch is 0.0254 m. */
const MIN_SIZE_RATIO = 0.03;

/**
 * The low mesh's tangents, at 48 bytes a triangle, must fit the default binding of 128 MiB. The high
 * mesh's positions, at 36 bytes, must fit one array.
 */
export const MAX_TRIANGLES = { low: 2_500_000, high: 50_000_000 };

export function checkSize(role: 'low' | 'high', { name, instances }: Scene): void {
  const count = triangleCount(instances);
  if (count === 0) throw new InputError(name, `the ${role} mesh has no triangles`);
  if (count <= MAX_TRIANGLES[role]) return;
  const [found, limit] = [count, MAX_TRIANGLES[role]].map(formatCount);
  throw new InputError(name, `the ${role} mesh has ${found} triangles, and the limit is ${limit}`);
}

export function hasUvArea(primitive: Primitive): boolean {
  const { uvs, indices } = tangentGeometry(primitive);
  const edge = (first: number, corner: number, axis: number) =>
    uvs[indices[first + corner] * 2 + axis] - uvs[indices[first] * 2 + axis];
  for (let first = 0; first < indices.length; first += 3) {
    if (edge(first, 1, 0) * edge(first, 2, 1) !== edge(first, 2, 0) * edge(first, 1, 1))
      return true;
  }
  return false;
}

export function checkUvs({ name, instances }: Scene, warn: (text: string) => void): void {
  const unmapped = instances.filter(({ primitive }) => !hasUvArea(primitive));
  if (unmapped.length === instances.length) {
    const hasUvs = instances.some(({ primitive }) => primitive.uvSets.length > 0);
    const problem = hasUvs ? "the low mesh's UVs cover no area" : 'the low mesh has no UVs';
    throw new InputError(
      name,
      `${problem}, so there is no map to bake into. Unwrap it first, as tangentry bake --unwrap does.`,
    );
  }
  if (unmapped.length > 0) warn(`${name}: not baked, as there are no UVs: ${listNames(unmapped)}`);
}

const diagonal = ({ min, max }: Bounds) => vec3d.distance(min, max);

/**
 * True if the boxes are too far apart to bake. The gap allowed is larger along an axis where the
 * low mesh is thin, because floating detail may lie well above a flat mesh.
 */
function areApart(low: Bounds, high: Bounds, extrusion: number): boolean {
  return [0, 1, 2].some((axis) => {
    const gap = Math.max(high.min[axis] - low.max[axis], low.min[axis] - high.max[axis]);
    const thickness = low.max[axis] - low.min[axis];
    return gap > Math.max(extrusion, 0.05 * diagonal(low), 0.5 * diagonal(low) - 2 * thickness);
  });
}

function describeBounds(scene: Scene): string {
  const bounds = sceneBounds(scene);
  // Round to a thousandth of the model's size, however far it is from the origin.
  const step = 10 ** Math.floor(Math.log10(diagonal(bounds) / 1000)) || 1;
  const round = (value: number) => Number((Math.round(value / step) * step).toPrecision(12));
  const center = [...vec3d.midpoint(bounds.min, bounds.max)].map(round);
  return `${round(diagonal(bounds))} across, around (${center.join(', ')})`;
}

export function nowhereNear(low: Scene, high: Scene): InputError {
  return new InputError(
    high.name,
    `the high mesh is nowhere near the surface of ${low.name}: it is ${describeBounds(high)}, ` +
      `and the low mesh is ${describeBounds(low)}. Export both in the same place and units.`,
  );
}

/** Sizes that differ by more than this factor plainly disagree. */
const MAX_SIZE_FACTOR = 1.5;
/** Two sides of boxes are alike if they differ by less than this fraction of the diagonal. */
const SIDE_TOLERANCE = 0.1;

const UNIT_FACTORS: [factor: number, units: string][] = [
  [2.54, 'inches and centimetres'],
  [3.28, 'feet and metres'],
  [10, 'centimetres and millimetres'],
  [12, 'feet and inches'],
  [25.4, 'inches and millimetres'],
  [39.37, 'inches and metres'],
];

const figure = (value: number) => Number(value.toPrecision(3));

/** What is wrong, if the boxes of the two meshes plainly disagree in size, axes or place. */
function describeMismatch(low: Bounds, high: Bounds): string | undefined {
  const [lowSides, highSides] = [low, high].map(({ min, max }) => [...vec3d.subtract(max, min)]);
  const [lowSorted, highSorted] = [lowSides, highSides].map((sides) =>
    sides.toSorted((a, b) => b - a),
  );
  const tolerance = SIDE_TOLERANCE * diagonal(low);
  const areAlike = (a: number[], b: number[]) =>
    a.every((side, i) => Math.abs(side - b[i]) < tolerance);

  // The shortest side is left out: detail may stand tall on a flat low mesh.
  const factors = [0, 1].map((i) => highSorted[i] / lowSorted[i]);
  if (
    factors.every((by) => by > MAX_SIZE_FACTOR) ||
    factors.every((by) => by < 1 / MAX_SIZE_FACTOR)
  ) {
    const factor = Math.max(factors[0], 1 / factors[0]);
    const [, units] = UNIT_FACTORS.find(([known]) => Math.abs(factor / known - 1) < 0.04) ?? [];
    return (
      `is ${figure(diagonal(high))} across, and the low mesh ${figure(diagonal(low))}` +
      `${units ? `, as between ${units}` : ''}. Export both in the same units.`
    );
  }
  if (!areAlike(lowSorted, highSorted)) return undefined;
  if (!areAlike(lowSides, highSides)) {
    const [lowText, highText] = [lowSides, highSides].map((sides) => sides.map(figure).join(' × '));
    return `measures ${highText}, and the low mesh ${lowText}. Export both with the same axes: one may be Y-up and the other Z-up.`;
  }
  const offset = vec3d.distance(
    vec3d.midpoint(low.min, low.max),
    vec3d.midpoint(high.min, high.max),
  );
  if (offset < 2 * tolerance) return undefined;
  return `lies ${figure(offset)} from the low mesh, which is ${figure(diagonal(low))} across. Export both with the same origin and axes.`;
}

function enclosing(boxes: Bounds[]): Bounds {
  return boxes.reduce((a, b) => ({
    min: [...vec3d.min(a.min, b.min)] as Vector3,
    max: [...vec3d.max(a.max, b.max)] as Vector3,
  }));
}

export function checkPlacement(
  low: Scene,
  high: Scene,
  pairings: Pairing[],
  extrusion: number,
  warn: (text: string) => void,
): void {
  const known = new Map<Instance[], Bounds>();
  const boundsOf = (instances: Instance[]) =>
    getOrAdd(known, instances, () => sceneBounds({ instances }));
  const misplaced = pairings.filter((pairing) => {
    const lowBounds = boundsOf(pairing.low);
    const highBounds = boundsOf(pairing.high);
    const isTooSmall = diagonal(highBounds) < MIN_SIZE_RATIO * diagonal(lowBounds);
    return isTooSmall || areApart(lowBounds, highBounds, extrusion);
  });
  if (misplaced.length === pairings.length) throw nowhereNear(low, high);
  if (misplaced.length > 0) {
    const names = listNames(misplaced.flatMap((pairing) => pairing.high));
    warn(`${high.name}: nowhere near the low part of the same name: ${names}`);
    return;
  }
  const mismatch = describeMismatch(
    enclosing(pairings.map((pairing) => boundsOf(pairing.low))),
    enclosing(pairings.map((pairing) => boundsOf(pairing.high))),
  );
  if (mismatch) warn(`${high.name}: the high mesh ${mismatch}`);
}
