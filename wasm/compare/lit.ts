// Draws some of the pixels of a lit model, with 4× multisampling as a GPU does it.
import { HighPart } from '../../wgsl/bake/high/records.wgsl';
import { hit } from '../bvh/cast';
import { at } from '../trace/surface';
import { srgbChannel } from '../trace/texture';
import {
  add,
  addScaled,
  dot,
  mul,
  saturate,
  scale,
  splat,
  vec3,
  W,
  X,
  Y,
  Z,
} from '../trace/vector';
import { shade, shaded, toneMap } from './shade';
import { castFrom, moveToHit, side, useModel, useView } from './view';

export let litModel: usize = 0;
/** One pixel of this many is drawn. */
export let stride: i32 = 0;
/** For each drawn pixel: sRGB, and the number of its samples that the model covers. */
export let litPixels: usize = 0;

const MAX_LAYERS: i32 = 8;

/** The renderer's default, #20242b. */
export function background(): v128 {
  return vec3(0.0144, 0.0176, 0.0242);
}

/** The first triangle that the last sample met, if it hid all behind it. */
let opaqueTriangle: i32 = 0;

/** The colour of a sample whose first hit is in `hit`. (dx, dy) is its offset from the pixel's centre. */
function sampleColor(x: f32, y: f32, dx: f32, dy: f32): v128 {
  let color = splat(0);
  let through = splat(1);
  opaqueTriangle = -1;
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    moveToHit();
    // A triangle is shaded at the pixel's centre, even if that is outside it.
    at.b -= dx * X(at.footprint) + dy * Z(at.footprint);
    at.c -= dx * Y(at.footprint) + dy * W(at.footprint);
    const light = shade(hit.isBackFace);
    const alpha = i32.load(at.part, HighPart.isBlended) !== 0 ? W(saturate(light)) : 1;
    color = addScaled(color, mul(through, toneMap(light)), alpha);
    through = mul(through, addScaled(splat(f32(1) - alpha), shaded.transmitted, alpha));
    if (dot(through, splat(1)) < 0.01) {
      if (layer === 0) opaqueTriangle = hit.triangle;
      return color;
    }
    if (!castFrom(x + dx, y + dy, 0, true)) break;
  }
  return add(color, mul(through, background()));
}

function code(value: f32): i32 {
  return i32(srgbChannel(value) * 255 + 0.5);
}

function drawPixel(x: f32, y: f32): i32 {
  let sum = splat(0);
  let color = sum;
  let covered = 0;
  // The standard rotated grid: each offset is the last one, turned by a right angle.
  let dx: f32 = -0.125;
  let dy: f32 = -0.375;
  opaqueTriangle = -1;
  for (let i = 0; i < 4; i++) {
    if (castFrom(x + dx, y + dy, 0, false)) {
      if (hit.triangle !== opaqueTriangle) color = sampleColor(x, y, dx, dy);
      sum = add(sum, color);
      covered++;
    }
    const turned = -dy;
    dy = dx;
    dx = turned;
  }
  if (covered === 0) return 0x2b2420;
  const mean = saturate(scale(addScaled(sum, background(), f32(4) - f32(covered)), 0.25));
  return code(X(mean)) | (code(Y(mean)) << 8) | (code(Z(mean)) << 16) | (covered << 24);
}

/** The golden ratio spreads the rows' pixels evenly over the columns. */
export function firstColumn(row: i32): i32 {
  return i32(f64(row) * 0.6180339887498949 * f64(stride)) % stride;
}

/** Kernel over the pixel rows of all views. */
export function drawRows(first: i32, end: i32): void {
  useModel(litModel);
  const columns = i32(side / stride);
  for (let row = first; row < end; row++) {
    useView(i32(row / side));
    const offset = firstColumn(row);
    for (let i = 0; i < columns; i++) {
      const pixel = drawPixel(f32(i * stride + offset) + 0.5, f32(row % side) + 0.5);
      i32.store(litPixels + (row * columns + i) * 4, pixel);
    }
  }
}
