// Parallax mapping: intersects a ray with the height field. Results are screen-space offsets in
// pixels, because those convert to any UV set under any texture transform.
#include "height-field.wgsl"

const MIN_STEPS = 8.0;
const MAX_STEPS = 64.0;
const REFINEMENTS = 3;
// The least cosine between a ray and the normal. Clamping to it bounds a grazing ray's length.
const MIN_RISE = 0.05;
// The depth under the surface, as a share of the height range, at which a shadow ray is fully blocked.
const PENUMBRA = 0.04;

// The pixels that a ray crosses while it climbs from height 0 to height 1.
fn pixelsPerHeight(field: HeightField, directionWorldSpace: vec3f, minRise: f32) -> vec2f {
  let rise = max(dot(directionWorldSpace, field.normalWorldSpace), minRise);
  return (directionWorldSpace * field.screenGradients) * (field.depthWorldSpace / rise);
}

// One step a pixel.
fn stepCount(pixels: vec2f) -> f32 {
  return clamp(ceil(length(pixels)), MIN_STEPS, MAX_STEPS);
}

// The mip level that rays read: that of a square pixel of the same area. Rays take the most steps at
// grazing angles, just where an anisotropic read would take the most taps.
fn rayMips(field: HeightField) -> HeightMips {
  let size = vec2f(material.heightSampler.size);
  let texels = abs(determinant(mat2x2f(field.uv.dx * size, field.uv.dy * size)));
  return selectMips(material.heightSampler, 0.5 * log2(max(texels, 1e-6)));
}

// The top of the height field, from the side that the eye sees, and its extent from there down.
fn topLevel(field: HeightField) -> f32 {
  return max(facingLevel(field, material.heightRange.x), facingLevel(field, material.heightRange.y));
}

fn heightSpan() -> f32 {
  return material.heightRange.y - material.heightRange.x;
}

fn heightOnRay(field: HeightField, offset: vec2f, mips: HeightMips) -> f32 {
  return facingLevel(field, sampleHeightLevel(mips, field.uv.at + offset));
}

// Offset parallax (Kaneko et al. 2001) assumes that the ray hits at the fragment's own height. That
// fails at grazing angles, so the offset is limited at 70°.
fn offsetParallax(field: HeightField, eyeWorldSpace: vec3f) -> vec2f {
  let aboveMesh = heightAt(field, vec2f(0.0)) - facingLevel(field, globals.midLevel);
  return pixelsPerHeight(field, eyeWorldSpace, 0.34) * aboveMesh;
}

// Parallax occlusion mapping (Tatarchuk 2006): marches down from the top until the ray is under
// the surface, then refines the intersection by false position.
fn occlusionParallax(field: HeightField, eyeWorldSpace: vec3f) -> vec2f {
  let pixels = pixelsPerHeight(field, eyeWorldSpace, MIN_RISE);
  let ray = uvChange(field.uv, pixels);
  let meshLevel = facingLevel(field, globals.midLevel);
  let top = topLevel(field);
  let steps = stepCount(pixels * heightSpan());
  let mips = rayMips(field);

  // Samples that bracket the hit. x is the ray's height, and y its clearance over the surface.
  var above = vec2f(top, 0.0);
  var below = above;
  for (var i = 0.0; i <= steps; i += 1.0) {
    let level = top - heightSpan() * i / steps;
    below = vec2f(level, level - heightOnRay(field, ray * (level - meshLevel), mips));
    if below.y <= 0.0 { break; }
    above = below;
  }
  for (var i = 0; i < REFINEMENTS; i++) {
    let level = crossing(above, below);
    let probe = vec2f(level, level - heightOnRay(field, ray * (level - meshLevel), mips));
    if probe.y > 0.0 { above = probe; } else { below = probe; }
  }
  return pixels * (crossing(above, below) - meshLevel);
}

fn crossing(above: vec2f, below: vec2f) -> f32 {
  return mix(above.x, below.x, saturate(above.y / max(above.y - below.y, 1e-6)));
}

// The fraction of the light that reaches the surface at `field.uv`.
fn selfShadow(field: HeightField, lightWorldSpace: vec3f) -> f32 {
  let mips = rayMips(field);
  let top = topLevel(field);
  let penumbra = PENUMBRA * heightSpan();
  let start = heightOnRay(field, vec2f(0.0), mips);
  let pixels = pixelsPerHeight(field, lightWorldSpace, MIN_RISE) * (top - start);
  let ray = uvChange(field.uv, pixels);
  let steps = stepCount(pixels);
  var deepest = 0.0;
  for (var i = 1.0; i <= steps && deepest < penumbra; i += 1.0) {
    let along = i / steps;
    deepest = max(deepest, heightOnRay(field, ray * along, mips) - mix(start, top, along));
  }
  // The mesh itself hides a light that is behind it.
  let horizon = saturate(dot(lightWorldSpace, field.normalWorldSpace) / MIN_RISE);
  return horizon * (1.0 - smoothstep(0.0, 1.0, deepest / penumbra));
}
