// Makes a mip level from the one above it. sRGB formats filter in linear light by themselves.
#include "full-screen.wgsl"
#include "../common/direction.wgsl"

// Set when every level halves evenly, so that each texel is the mean of four.
override POWER_OF_TWO: bool;

@group(0) @binding(0) var source: texture_2d<f32>;

// The weights of source texels 2i, 2i + 1 and 2i + 2 in target texel i. When the source size is
// odd, a target texel is a little over two texels wide, and overlaps three.
fn boxWeights(i: u32, sourceSize: u32) -> vec3f {
  if sourceSize % 2u == 0u { return vec3f(0.5, 0.5, 0.0); }
  let size = sourceSize / 2u;
  return vec3f(vec3u(size - i, size, i + 1u)) / f32(sourceSize);
}

// The mean of the source over the area of one texel of the target. One bilinear tap would do for even
// sizes, but llvmpipe's is half an 8-bit step too bright, which adds up from level to level.
fn boxMean(point: ScreenPoint) -> vec4f {
  let texel = vec2u(point.pixel.xy);
  if POWER_OF_TWO {
    let first = 2u * texel;
    return 0.25 * (sourceAt(first) + sourceAt(first + vec2u(1u, 0u)) + sourceAt(first + vec2u(0u, 1u)) + sourceAt(first + 1u));
  }
  let size = textureDimensions(source);
  let across = boxWeights(texel.x, size.x);
  let down = boxWeights(texel.y, size.y);
  return down.x * rowMean(2u * texel, across)
    + down.y * rowMean(2u * texel + vec2u(0u, 1u), across)
    + down.z * rowMean(2u * texel + vec2u(0u, 2u), across);
}

fn rowMean(first: vec2u, weights: vec3f) -> vec4f {
  return mat3x4f(sourceAt(first), sourceAt(first + vec2u(1u, 0u)), sourceAt(first + vec2u(2u, 0u))) * weights;
}

fn sourceAt(texel: vec2u) -> vec4f {
  return textureLoad(source, min(texel, textureDimensions(source) - 1u), 0);
}

@fragment
fn average(point: ScreenPoint) -> @location(0) vec4f {
  return boxMean(point);
}

@fragment
fn normal(point: ScreenPoint) -> @location(0) vec4f {
  return vec4f(directionOr(boxMean(point).xyz, vec3f(0.0, 0.0, 1.0)), 1.0);
}
