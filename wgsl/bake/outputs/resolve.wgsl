// Averages each texel's samples, and stores them as the map's bitmap does.
#include "../../common/direction.wgsl"
#include "../../common/dispatch.wgsl"
#include "../../common/normal-encoding.wgsl"
#include "../../common/srgb.wgsl"
#include "../records.wgsl"

// Whether channels have 16 bits, and a texel two words. Otherwise they have 8.
override WIDE = false;

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<storage> sums: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> words: array<u32>;

fn maxCode() -> f32 {
  return select(255.0, 65535.0, WIDE);
}

fn mean(texel: u32) -> vec3f {
  return sums[texel].xyz / max(sums[texel].w, 1e-12);
}

fn storeWord(texel: u32, word: u32) {
  if (texel < arrayLength(&sums)) { words[texel] = word; }
}

// Stores opaque RGBA.
fn storeCodes(texel: u32, codes: vec3u) {
  if (!WIDE) {
    storeWord(texel, codes.r | (codes.g << 8u) | (codes.b << 16u) | 0xff000000u);
  } else if (texel < arrayLength(&sums)) {
    words[2u * texel] = codes.r | (codes.g << 16u);
    words[2u * texel + 1u] = codes.b | 0xffff0000u;
  }
}

fn storeColor(texel: u32, color: vec3f) {
  storeCodes(texel, vec3u(saturate(color) * maxCode() + 0.5));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn direction(invocation: Invocation) {
  let texel = invocationIndex(invocation);
  var unit = directionOr(sums[texel].xyz, vec3f(0.0, 0.0, 1.0));
  if (settings.invertGreen != 0u) { unit.y = -unit.y; }
  storeCodes(texel, encodeNormal(unit, maxCode()));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn linear(invocation: Invocation) {
  let texel = invocationIndex(invocation);
  storeColor(texel, mean(texel));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn srgb(invocation: Invocation) {
  let texel = invocationIndex(invocation);
  storeColor(texel, linearToSrgb(mean(texel)));
}

// One float, for values whose range is known only when the bake is over.
@compute @workgroup_size(WORKGROUP_SIZE)
fn float(invocation: Invocation) {
  let texel = invocationIndex(invocation);
  storeWord(texel, bitcast<u32>(mean(texel).x));
}

// The three counts of `coverage` in maps.wgsl, in ten bits each.
@compute @workgroup_size(WORKGROUP_SIZE)
fn counts(invocation: Invocation) {
  let texel = invocationIndex(invocation);
  storeWord(texel, dot(vec3u(sums[texel].xyz), vec3u(1u, 1u << 10u, 1u << 20u)));
}

// The root of what a mean of unit vectors lacks of unit length.
@compute @workgroup_size(WORKGROUP_SIZE)
fn spread(invocation: Invocation) {
  let texel = invocationIndex(invocation);
  storeColor(texel, vec3f(sqrt(saturate(1.0 - length(mean(texel))))));
}
