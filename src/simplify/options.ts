import { MAX_SIZE } from '../bake/options.js';
import { assertOption } from '../scene/assert-option.js';
import { clamp } from '../scene/clamp.js';
import type { SimplifyOptions } from './types.js';

export const MIN_SIZE = 64;
/** A tetrahedron. */
export const MIN_TRIANGLES = 4;
export const DEFAULT_UNWRAP_SECONDS = 60;
export const PRESETS = ['web', 'ar', 'game'] as const;
export const COLOR_FORMATS = ['png', 'jpeg', 'webp'] as const;
export const UV_CHOICES = ['auto', 'atlas', 'keep'] as const;

/** Phone AR viewers ask for no larger maps, and the KTX2 encoder takes none twice as large. */
export const PORTABLE_SIDE = 2048;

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
  const { maxBytes = 1, maxError = 0, preset = 'web', colorFormat = 'png', quality = 1 } = options;
  assertOption('maxBytes', maxBytes, maxBytes > 0, 'above 0');
  assertOption('maxError', maxError, maxError >= 0, 'at least 0');
  assertOption('preset', preset, PRESETS.includes(preset), PRESETS.join(' or '));
  assertOption(
    'colorFormat',
    colorFormat,
    COLOR_FORMATS.includes(colorFormat),
    COLOR_FORMATS.join(' or '),
  );
  assertOption('quality', quality, quality >= 1 && quality <= 100, 'from 1 to 100');
  const conflict = presetConflict(options);
  if (conflict) throw new RangeError(conflict);
}

/** Why the preset rules out another of the options, if it does. */
export function presetConflict({
  preset,
  colorFormat,
  meshopt,
  size = 0,
  ao,
  uvs,
}: SimplifyOptions): string | undefined {
  if (preset === 'ar' && (meshopt || colorFormat === 'webp'))
    return 'the ar preset writes core glTF, which has neither meshopt nor WebP';
  if (preset === 'ar' && ao && uvs === 'keep')
    return 'the ar preset has one UV set, so occlusion can be baked only into a new atlas';
  if (preset === 'game' && colorFormat)
    return 'the game preset writes KTX2, so it takes no colour format';
  if (preset && preset !== 'web' && size > PORTABLE_SIDE)
    return `the ${preset} preset has maps of at most ${PORTABLE_SIDE} texels`;
  return undefined;
}

/** Whether the file is chosen by bytes or by error, and not by triangles alone. */
export const hasBudget = ({ maxBytes, maxError, preset }: SimplifyOptions): boolean =>
  (maxBytes ?? maxError ?? preset) !== undefined;

export const defaultBudget = (count: number): number =>
  clamp(Math.round(DEFAULT_BUDGET.share * count), DEFAULT_BUDGET.min, DEFAULT_BUDGET.max);

function budgetsOf(options: SimplifyOptions, count: number): number[] {
  const { triangles, ratio } = options;
  if (triangles !== undefined) return [triangles].flat();
  if (ratio !== undefined)
    return [ratio].flat().map((share) => Math.max(MIN_TRIANGLES, Math.floor(share * count)));
  return [hasBudget(options) ? count : defaultBudget(count)];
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
