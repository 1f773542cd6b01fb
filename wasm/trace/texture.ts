// Filters the textures of src/trace/textures.ts. A texel is four linear fractions of `ONE`, in 16 bits
// each or as an image's own 8-bit codes.
import { addressAt } from './memory';
import { add, addScaled, direction, mix, mul, scale, splat, W, withW, X, Y, Z } from './vector';

// A texture is its sampler state and then its levels, each of 16 bytes.
const WRAP_U: usize = 0;
const WRAP_V: usize = 4;
const IS_NEAREST: usize = 8;
const LEVEL_COUNT: usize = 12;
const LEVELS: usize = 16;
// A level is the address of its texels, and then these.
const WIDTH: usize = 4;
const HEIGHT: usize = 8;
/** If its texels are an image's own 8-bit codes, the address of each code's value. Otherwise 0. */
const TABLE: usize = 12;

// As in wgsl/bake/high/cut-outs.wgsl.
const WRAP_REPEAT: i32 = 0;
const WRAP_MIRROR: i32 = 1;

const ONE: f32 = 32767;
/** As in wgsl/bake/high/surface.wgsl. */
const MAX_TAPS: f32 = 8;

function texelAt(level: usize, index: i32): v128 {
  const table = addressAt(level + TABLE);
  if (table === 0) return f32x4.convert_i32x4_s(v128.load16x4_s(addressAt(level) + index * 8));
  const codes = addressAt(level) + index * 4;
  return f32x4(
    f32.load(table + i32.load8_u(codes) * 4),
    f32.load(table + i32.load8_u(codes, 1) * 4),
    f32.load(table + i32.load8_u(codes, 2) * 4),
    f32(i32.load8_u(codes, 3)) * (ONE / 255),
  );
}

/** Brings a coordinate into the range from 0 to 1. NaN becomes 0. */
function wrapped(at: f32, mode: i32): f32 {
  if (mode === WRAP_REPEAT) at -= floor(at);
  else if (mode === WRAP_MIRROR) at = abs(at - floor(at * 0.5 + 0.5) * 2);
  return at > 0 ? (at < 1 ? at : 1) : 0;
}

/** A neighbour beyond the edge is the opposite texel if the map repeats, and else the edge texel. */
function inside(index: i32, size: i32, mode: i32): i32 {
  if (index >= 0 && index < size) return index;
  return index < 0 === (mode === WRAP_REPEAT) ? size - 1 : 0;
}

function sampleLevel(texture: usize, level: i32, u: f32, v: f32, isNearest: bool): v128 {
  const record = texture + LEVELS + level * 16;
  const width = i32.load(record, WIDTH);
  const height = i32.load(record, HEIGHT);
  const wrapU = i32.load(texture, WRAP_U);
  const wrapV = i32.load(texture, WRAP_V);
  let x = wrapped(u, wrapU) * f32(width);
  let y = wrapped(v, wrapV) * f32(height);
  x = isNearest ? floor(x) : x - 0.5;
  y = isNearest ? floor(y) : y - 0.5;
  const column = i32(x + 1) - 1;
  const row = i32(y + 1) - 1;
  const left = inside(column, width, wrapU);
  const right = inside(column + 1, width, wrapU);
  const top = inside(row, height, wrapV) * width;
  const bottom = inside(row + 1, height, wrapV) * width;
  const across = x - f32(column);
  const above = mix(texelAt(record, top + left), texelAt(record, top + right), across);
  const below = mix(texelAt(record, bottom + left), texelAt(record, bottom + right), across);
  return scale(mix(above, below, y - f32(row)), f32(1) / ONE);
}

export function bilinear(texture: usize, u: f32, v: f32): v128 {
  return sampleLevel(texture, 0, u, v, false);
}

/** The equivalent of textureSampleLevel. */
export function trilinear(texture: usize, u: f32, v: f32, lod: f32): v128 {
  if (!(lod > 0)) return sampleLevel(texture, 0, u, v, i32.load(texture, IS_NEAREST) !== 0);
  const last = i32.load(texture, LEVEL_COUNT) - 1;
  if (lod >= f32(last)) return sampleLevel(texture, last, u, v, false);
  const level = i32(lod);
  const finer = sampleLevel(texture, level, u, v, false);
  return mix(finer, sampleLevel(texture, level + 1, u, v, false), lod - f32(level));
}

/** The size of a texture, twice over. */
export function sizeOf(texture: usize): v128 {
  const width = f32(i32.load(texture + LEVELS, WIDTH));
  const height = f32(i32.load(texture + LEVELS, HEIGHT));
  return f32x4(width, height, width, height);
}

/**
 * The mean over a footprint, by taps along its longer axis, as in wgsl/bake/high/surface.wgsl.
 * `axes` holds the steps in u and v to the next sample in the row, and then in the column.
 */
export function filtered(texture: usize, u: f32, v: f32, axes: v128): v128 {
  const inTexels = mul(axes, sizeOf(texture));
  const squares = mul(inTexels, inTexels);
  const first = X(squares) + Y(squares);
  const second = Z(squares) + W(squares);
  const isFirstMajor = first >= second;
  const major = sqrt(isFirstMajor ? first : second);
  if (!(major > 1)) return trilinear(texture, u, v, 0);
  const minor = sqrt(isFirstMajor ? second : first);
  const taps = min(ceil(major / (minor > 1 ? minor : 1) - 0.01), MAX_TAPS);
  const lod = Mathf.log2(major / taps);
  const du = isFirstMajor ? X(axes) : Z(axes);
  const dv = isFirstMajor ? Y(axes) : W(axes);
  let sum = splat(0);
  for (let i: f32 = 0.5; i < taps; i += 1) {
    const along = i / taps - 0.5;
    sum = add(sum, trilinear(texture, u + du * along, v + dv * along, lod));
  }
  return scale(sum, f32(1) / taps);
}

/** The weight of source texel 2i + `tap` in target texel i, as in wgsl/gpu/mipmap.wgsl. */
function boxWeight(i: i32, tap: i32, sourceSize: i32): f32 {
  if ((sourceSize & 1) === 0) return 0.5;
  const size = sourceSize >> 1;
  return f32(tap === 0 ? size - i : tap === 1 ? size : i + 1) / f32(sourceSize);
}

function unevenMean(source: usize, x: i32, y: i32): v128 {
  const width = i32.load(source, WIDTH);
  const height = i32.load(source, HEIGHT);
  let mean = splat(0);
  for (let down = 0; down < 2 + (height & 1); down++) {
    for (let across = 0; across < 2 + (width & 1); across++) {
      const index = min(y * 2 + down, height - 1) * width + min(x * 2 + across, width - 1);
      const weight = boxWeight(x, across, width) * boxWeight(y, down, height);
      mean = addScaled(mean, texelAt(source, index), weight);
    }
  }
  return mean;
}

function evenMean(source: usize, x: i32, y: i32): v128 {
  const above = (y * i32.load(source, WIDTH) + x) * 2;
  const below = above + i32.load(source, WIDTH);
  const sum = add(texelAt(source, above), texelAt(source, above + 1));
  return scale(add(sum, add(texelAt(source, below), texelAt(source, below + 1))), 0.25);
}

/** The record of the level that `downsample` fills from the one before it. */
export let mipLevel: usize = 0;
export let mipHasNormals: bool = false;

/** Kernel over the rows of `mipLevel`. */
export function downsample(firstRow: i32, endRow: i32): void {
  const source = mipLevel - 16;
  const sourceWidth = i32.load(source, WIDTH);
  const sourceHeight = i32.load(source, HEIGHT);
  const width = i32.load(mipLevel, WIDTH);
  for (let y = firstRow; y < endRow; y++) {
    for (let x = 0; x < width; x++) {
      let mean =
        (sourceWidth | sourceHeight) & 1 ? unevenMean(source, x, y) : evenMean(source, x, y);
      if (mipHasNormals) mean = withW(scale(direction(mean), ONE), ONE);
      mean = f32x4.nearest(mean);
      const target = addressAt(mipLevel) + (y * width + x) * 8;
      i32.store16(target, i32(X(mean)));
      i32.store16(target, i32(Y(mean)), 2);
      i32.store16(target, i32(Z(mean)), 4);
      i32.store16(target, i32(W(mean)), 6);
    }
  }
}

export function srgbChannel(value: f32): f32 {
  return value <= 0.0031308 ? value * 12.92 : Mathf.pow(value, 1.0 / 2.4) * 1.055 - 0.055;
}
