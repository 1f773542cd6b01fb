import { MAX_SIZE } from '../bake/options.js';
import { assertOption } from '../scene/assert-option.js';
import { clamp } from '../scene/clamp.js';
import type { SimplifyOptions } from './types.js';

export const MIN_SIZE = 64;
/** A tetrahedron. */
export const MIN_TRIANGLES = 4;
export const DEFAULT_UNWRAP_SECONDS = 60;
export const UV_CHOICES = ['auto', 'atlas', 'keep'] as const;

const DEFAULT_BUDGET = { share: 0.1, min: 2000, max: 50_000 };
/** Smaller levels get smaller maps, down to this. */
const MIN_LEVEL_SIZE = 256;

export interface LevelPlan {
  budget: number;
  size: number;
}

/** Throws a RangeError that names any option out of range. */
export function checkOptions(options: SimplifyOptions): void {
  const { triangles, ratio, size = MIN_SIZE, uvs = 'auto' } = options;
  const { creaseAngle = 0, unwrapTimeLimit = 0 } = options;
  assertOption(
    'ratio',
    ratio,
    ratio === undefined || triangles === undefined,
    'left out with triangles',
  );
  const all = (values: number | number[], test: (value: number) => boolean) =>
    [values].flat().length > 0 && [values].flat().every(test);
  const isBudget = (count: number) => Number.isInteger(count) && count >= MIN_TRIANGLES;
  assertOption(
    'triangles',
    triangles,
    all(triangles ?? MIN_TRIANGLES, isBudget),
    `whole numbers of at least ${MIN_TRIANGLES}`,
  );
  assertOption(
    'ratio',
    ratio,
    all(ratio ?? 1, (share) => share > 0 && share <= 1),
    'above 0 and up to 1',
  );
  const sizeFits = Number.isInteger(size) && size >= MIN_SIZE && size <= MAX_SIZE;
  assertOption('size', size, sizeFits, `a whole number from ${MIN_SIZE} to ${MAX_SIZE}`);
  assertOption('uvs', uvs, UV_CHOICES.includes(uvs), UV_CHOICES.join(' or '));
  assertOption('creaseAngle', creaseAngle, creaseAngle >= 0 && creaseAngle <= 180, 'from 0 to 180');
  assertOption('unwrapTimeLimit', unwrapTimeLimit, unwrapTimeLimit >= 0, 'at least 0');
}

function budgetsOf({ triangles, ratio }: SimplifyOptions, count: number): number[] {
  if (triangles !== undefined) return [triangles].flat();
  if (ratio !== undefined)
    return [ratio].flat().map((share) => Math.max(MIN_TRIANGLES, Math.floor(share * count)));
  const { share, min, max } = DEFAULT_BUDGET;
  return [clamp(Math.round(share * count), min, max)];
}

/** The levels for a model of `count` triangles, the largest first. */
export function planLevels(options: SimplifyOptions, count: number): LevelPlan[] {
  const budgets = budgetsOf(options, count).sort((a, b) => b - a);
  const largest = Math.min(budgets[0], count);
  const { size = largest > 20_000 ? 2048 : 1024 } = options;
  return budgets.map((budget) => {
    const halvings = Math.max(0, Math.floor(Math.log2(largest / budget) / 2));
    return { budget, size: Math.max(size >> halvings, Math.min(size, MIN_LEVEL_SIZE)) };
  });
}
