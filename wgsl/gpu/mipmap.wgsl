// Makes a mip level from the one above it. sRGB formats filter in linear light by themselves.
#include "full-screen.wgsl"
#include "../common/direction.wgsl"
#include "../common/height-encoding.wgsl"

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;

@fragment
fn average(point: ScreenPoint) -> @location(0) vec4f {
  return textureSampleLevel(source, bilinear, point.uv, 0.0);
}

@fragment
fn normal(point: ScreenPoint) -> @location(0) vec4f {
  let mean = textureSampleLevel(source, bilinear, point.uv, 0.0).xyz;
  return vec4f(directionOr(mean, vec3f(0.0, 0.0, 1.0)), 1.0);
}

@fragment
fn height(point: ScreenPoint) -> @location(0) vec4f {
  return splitHeight(joinHeight(textureSampleLevel(source, bilinear, point.uv, 0.0)));
}
