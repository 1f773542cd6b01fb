// Compares two models' normals, base colours and outlines. Each pixel averages the samples that both
// models cover, so that a change of outline does not also count as a change of normal or colour.
import { hit } from '../bvh/cast';
import { srgbChannel } from '../trace/texture';
import { at, baseColor, moveTo } from '../trace/surface';
import { add, cross, dot, length, saturate, splat, X, Y, Z } from '../trace/vector';
import { castFrom, moveToHit, shadingNormal, side, useModel, useView } from './view';

/** One row of this many is compared. */
export let rowStride: i32 = 0;
export let modelA: usize = 0;
export let modelB: usize = 0;
/** Whether either model has a height map. */
export let needsGradients: bool = false;
/** The arrays of `Differences` in src/compare/figures.ts. */
export let coverages: usize = 0;
export let angles: usize = 0;
export let colors: usize = 0;

let normal: v128 = splat(0);
let color: v128 = splat(0);

/** An evenly spread threshold from 0 to 1: Roberts's R2 sequence. */
function ditherThreshold(x: i32, y: i32): f32 {
  const sum = f64(x) * 0.7548776662466927 + f64(y) * 0.5698402909980532;
  return f32(sum - floor(sum));
}

/** Sets `normal` and `color`, from maps at full resolution. False if the sample misses the model. */
function sample(model: usize, x: i32, y: i32): bool {
  useModel(model);
  // Normals cannot be blended, so a blended surface covers the share of samples that its alpha says.
  if (!castFrom(f32(x) + 0.5, f32(y) + 0.5, ditherThreshold(x, y), false)) return false;
  if (needsGradients) moveToHit();
  else moveTo(hit.triangle, hit.b, hit.c);
  // Mips would smooth the detail that is in maps, but not the same detail where it is geometry.
  at.footprint = splat(0);
  normal = hit.isBackFace ? f32x4.neg(shadingNormal()) : shadingNormal();
  color = saturate(baseColor());
  return true;
}

function channelDifference(a: f32, b: f32, count: f32): f32 {
  return a === b ? 0 : abs(srgbChannel(a / count) - srgbChannel(b / count));
}

function comparePixel(pixel: i32, left: i32, top: i32): void {
  let both = 0;
  let onlyA = 0;
  let onlyB = 0;
  let normalA = splat(0);
  let normalB = splat(0);
  let colorA = splat(0);
  let colorB = splat(0);
  for (let i = 0; i < 4; i++) {
    const inA = sample(modelA, left + (i & 1), top + (i >> 1));
    const firstNormal = normal;
    const firstColor = color;
    const inB = sample(modelB, left + (i & 1), top + (i >> 1));
    if (inA && inB) {
      both++;
      normalA = add(normalA, firstNormal);
      colorA = add(colorA, firstColor);
      normalB = add(normalB, normal);
      colorB = add(colorB, color);
    } else if (inA) onlyA++;
    else if (inB) onlyB++;
  }
  i32.store(coverages + pixel * 4, both | (onlyA << 8) | (onlyB << 16));
  let angle: f32 = 0;
  let difference: f32 = 0;
  if (both > 0) {
    // By atan2, which needs no unit vectors and keeps small angles.
    angle = Mathf.atan2(length(cross(normalA, normalB)), dot(normalA, normalB)) * 57.29578;
    difference =
      channelDifference(X(colorA), X(colorB), f32(both)) +
      channelDifference(Y(colorA), Y(colorB), f32(both)) +
      channelDifference(Z(colorA), Z(colorB), f32(both));
  }
  f32.store(angles + pixel * 4, angle);
  f32.store(colors + pixel * 4, difference / 3);
}

/** Kernel over the pixel rows of all views. A pixel is 2×2 samples. */
export function compareRows(first: i32, end: i32): void {
  const size = side >> 1;
  for (let row = first; row < end; row++) {
    const y = row * rowStride;
    useView(i32(y / size));
    for (let x = 0; x < size; x++) comparePixel(row * size + x, x * 2, (y % size) * 2);
  }
}
