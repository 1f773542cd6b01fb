// Turns rays from the cage's direction towards the face's normal, so that detail is projected without
// skew: where a mask says so, or else away from hard edges, at which the cage stays closed.
#include "../../common/dispatch.wgsl"
#include "../bvh/search-low.wgsl"

override MASK = false;

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> samples: array<Sample>;
// For each corner, the straight direction, and in w how far from a hard edge it is reached.
@group(0) @binding(3) var<storage> straight: array<mat3x4f>;
@group(0) @binding(4) var<storage> lowNodes: array<Node>;
@group(0) @binding(5) var<storage> lowLeaves: array<LowTriangle>;
@group(0) @binding(6) var mask: texture_2d<f32>;
@group(0) @binding(7) var maskSampler: sampler;
@group(0) @binding(8) var<storage, read_write> rays: array<Ray>;

// The cosine of HARD_EDGE_DEGREES in src/bake/cage/low-part.ts.
const HARD_EDGE_COSINE = 0.866;

var<private> ray: Ray;

// The nearest face that is turned away from this one lies across the nearest hard edge. The back of
// a thin plate does not.
fn searchAccepts(triangle: u32, corners: mat3x3f, gap: f32) -> bool {
  return lowLeaves[triangle].group == ray.group && abs(dot(faceNormal(corners), ray.lowFaceNormal)) < HARD_EDGE_COSINE;
}

fn straightness(fadeDistance: f32) -> f32 {
  if (MASK) {
    let texel = 1.0 / vec2f(settings.mapSize);
    let uv = (vec2f(unpackTexel(ray.texel)) + 0.5) * texel;
    let footprint = vec2f(textureDimensions(mask)) * texel;
    return textureSampleLevel(mask, maskSampler, uv, log2(max(max(footprint.x, footprint.y), 1.0))).r;
  }
  return closestPoint(ray.point, fadeDistance).distance / fadeDistance;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if (index >= batch.count) { return; }
  ray = rays[index];
  let sample = samples[index];
  let here = straight[sample.triangle] * barycentrics(sample.weights);
  // A low mesh that is wound against its normals still casts along them.
  let direction = faceForward(directionOr(here.xyz, ray.outward), -ray.outward, here.xyz);
  rays[index].outward = directionOr(mix(ray.outward, direction, straightness(here.w)), ray.outward);
}
