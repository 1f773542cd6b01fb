// Labels each cell of a score grid as green up or green down, where the scores around it agree.
import type { ScoreGrid } from './scores.js';

/** 1 is green up (OpenGL), and −1 is green down (DirectX). */
export type Sign = 1 | -1;

/**
 * A window's scores agree if their sum, less `sigmas` standard deviations of the same scores with
 * random signs, exceeds `agreement` times their weight. Small windows locate a feature. There are
 * many, so they ask for nearly the 0.25 that a single cell of noise scores. Large ones find a faint
 * bias in a noisy texture: the faintest of the real maps agrees by about 0.1.
 */
const WINDOWS = [
  // The sum of nine scores cannot exceed three standard deviations.
  { radius: 1, sigmas: 2, agreement: 0.2 },
  { radius: 2, sigmas: 2, agreement: 0.2 },
  { radius: 6, sigmas: 3, agreement: 0.15 },
  { radius: 20, sigmas: 3, agreement: 0.08 },
  { radius: Infinity, sigmas: 3, agreement: 0.04 },
];

/**
 * The fraction of ∂p/∂x and ∂q/∂y that may leak into a score. A bake onto a curved mesh is not quite
 * a height field: ridges on a coarse ring leaked 0.007, with the wrong sign.
 */
const AXIAL_LEAK = 0.01;

/** The scores at one loop size, and their labels. */
export interface Level {
  grid: ScoreGrid;
  /** A `Sign` for each cell, or 0 where the scores do not agree. */
  labels: Int8Array;
}

/** Fills a summed-area table of the unlabelled cells: scores, their squares, and the sum to beat. */
function sumUnlabelled({ grid, labels }: Level, agreement: number, table: Float64Array): void {
  const { columns, rows, scores, weights, axial } = grid;
  const stride = 3 * (columns + 1);
  for (let y = 0, cell = 0; y < rows; y++) {
    let sum = 0;
    let squares = 0;
    let bar = 0;
    for (let x = 0, at = (y + 1) * stride + 3; x < columns; x++, cell++, at += 3) {
      if (labels[cell] === 0 && weights[cell] > 0) {
        // A leak leaves some curl under both conventions, so a cell that leaves none has no leak.
        const misfit = 1 - Math.abs(scores[cell]) / weights[cell];
        sum += scores[cell];
        squares += scores[cell] ** 2;
        bar += agreement * weights[cell] + AXIAL_LEAK * axial[cell] * misfit;
      }
      table[at] = table[at - stride] + sum;
      table[at + 1] = table[at + 1 - stride] + squares;
      table[at + 2] = table[at + 2 - stride] + bar;
    }
  }
}

/**
 * Each cell takes the sign of the smallest window around it that agrees. Labelled cells are left out
 * of the larger windows, so that a strong stamp cannot speak for the faint surface around it.
 */
export function classify(grid: ScoreGrid): Level {
  const { columns, rows, scores } = grid;
  const labels = new Int8Array(scores.length);
  const stride = 3 * (columns + 1);
  const table = new Float64Array(stride * (rows + 1));
  const between = (top: number, bottom: number, width: number) =>
    table[bottom + width] - table[bottom] - table[top + width] + table[top];
  for (const { radius, sigmas, agreement } of WINDOWS) {
    sumUnlabelled({ grid, labels }, agreement, table);
    for (let cell = 0; cell < scores.length; cell++) {
      if (labels[cell] !== 0 || scores[cell] === 0) continue;
      const x = cell % columns;
      const y = (cell - x) / columns;
      const left = 3 * Math.max(0, x - radius);
      const width = 3 * Math.min(columns, x + radius + 1) - left;
      const top = left + stride * Math.max(0, y - radius);
      const bottom = left + stride * Math.min(rows, y + radius + 1);
      const sum = between(top, bottom, width);
      // The constant covers rounding in the table.
      const deviation = Math.sqrt(between(top + 1, bottom + 1, width) + 1e-9);
      if (Math.abs(sum) > sigmas * deviation + between(top + 2, bottom + 2, width))
        labels[cell] = Math.sign(sum);
    }
  }
  return { grid, labels };
}

/**
 * The evidence for one convention: the summed scores of its cells, and their `relief`, in which each
 * is weighted by its area and amplitude. That measures how much a flip would show.
 */
export function evidenceFor(sign: Sign, levels: Level[]) {
  let score = 0;
  let relief = 0;
  for (const { grid, labels } of levels) {
    for (let cell = 0; cell < labels.length; cell++) {
      if (labels[cell] !== sign) continue;
      score += sign * grid.scores[cell];
      relief += Math.max(0, sign * grid.scores[cell]) * grid.reliefAt(cell);
    }
  }
  return { score, relief };
}
