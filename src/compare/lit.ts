// The lit difference: how far apart two models' images are under the studio light.
//
// It is a mean over pixels, so an even spread of them estimates it. Drawing one pixel in several keeps
// each pixel's true size, and with it the sensitivity to texture resolution that a small image would lose.
import { vec3d } from 'wgpu-matrix';
import type { Workspace } from '../mesh/tracer/workspace.js';
import type { Vector3 } from '../scene/scene.js';
import { toVector3 } from '../scene/vector.js';
import type { Space } from '../trace/vertices.js';
import type { Region } from './figures.js';
import type { StoredModel } from './looks.js';
import { packViews, viewAxes } from './views.js';

/** Pixels across a view. */
export const LIT_SIZE = 512;
/** The side of a region, in pixels. */
const REGION = 32;
/** A region counts as at least this full, so that a few pixels of an outline cannot be the worst. */
const MIN_REGION_COVERAGE = 0.25;

/** How the pixels of one pose are drawn. */
export interface Shot {
  frame: Space;
  directions: Vector3[];
  /** One pixel in this many is drawn. It divides `REGION`. */
  stride: number;
}

/** For each drawn pixel of each view: sRGB, and how many of its samples the model covers. */
export function drawLit(workspace: Workspace, model: StoredModel, { directions, stride }: Shot) {
  const rows = directions.length * LIT_SIZE;
  const bytes = rows * (LIT_SIZE / stride) * 4;
  const litPixels = workspace.allocate(bytes);
  const views = workspace.upload(packViews(directions));
  workspace.bind({ views, side: LIT_SIZE, stride, litModel: model.address, litPixels });
  workspace.run('drawRows', 0, rows, stride);
  return new Uint8Array(workspace.read(litPixels, bytes));
}

export interface LitSums {
  /** The sum of each covered pixel's mean squared difference, and the number of those pixels. */
  squares: number;
  covered: number;
  worst: Region;
}

function regionAt({ frame, directions }: Shot, index: number, difference: number): Region {
  const across = LIT_SIZE / REGION;
  const [right, down, eye] = viewAxes(directions[Math.floor(index / across ** 2)]);
  const offset = (cell: number) => frame.unit * ((2 * ((cell % across) + 0.5)) / across - 1);
  const beside = vec3d.addScaled(frame.center, right, offset(index));
  const target = vec3d.addScaled(beside, down, offset(Math.floor(index / across)));
  const camera = vec3d.addScaled(target, eye, 2 * frame.unit);
  const ortho = (3 * 2 * frame.unit) / across;
  return { difference, camera: toVector3(camera), target: toVector3(target), ortho };
}

export function sumDifferences(a: Uint8Array, b: Uint8Array, shot: Shot): LitSums {
  const columns = LIT_SIZE / shot.stride;
  const across = LIT_SIZE / REGION;
  const squares = new Float64Array(shot.directions.length * across ** 2);
  const counts = new Uint32Array(squares.length);
  for (let at = 0; at < a.length; at += 4) {
    if (a[at + 3] + b[at + 3] === 0) continue;
    const column = ((at / 4) % columns) * shot.stride;
    const region = Math.floor(at / 4 / columns / REGION) * across + Math.floor(column / REGION);
    counts[region]++;
    for (let i = at; i < at + 3; i++) squares[region] += (a[i] - b[i]) ** 2 / 3;
  }
  const leastCount = (MIN_REGION_COVERAGE * REGION ** 2) / shot.stride;
  const means = squares.map((sum, i) => sum / Math.max(counts[i], leastCount));
  const worst = means.reduce((best, mean, i) => (mean > means[best] ? i : best), 0);
  return {
    squares: squares.reduce((sum, value) => sum + value),
    covered: counts.reduce((sum, value) => sum + value),
    worst: regionAt(shot, worst, Math.sqrt(means[worst])),
  };
}
