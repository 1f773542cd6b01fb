// The maps. Each is an entry point that adds one sample's value to its texel's sum, whose w is the
// total weight. src/bake/outputs/map-table.ts says what each needs, and how it is stored.
#include "../../common/dispatch.wgsl"
#include "../../common/tangent-frame.wgsl"
#include "../trace/corners.wgsl"
#include "../records.wgsl"

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage> samples: array<Sample>;
@group(0) @binding(3) var<storage> rays: array<Ray>;
@group(0) @binding(4) var<storage> surfaces: array<Surface>;
@group(0) @binding(5) var<storage> lowTriangles: array<LowTriangle>;
@group(0) @binding(6) var<storage> lowNormals: array<Corners>;
@group(0) @binding(7) var<storage> lowTangents: array<mat3x4f>;
// For each low part, the transpose of its model matrix, which is the inverse of its normal matrix.
@group(0) @binding(8) var<storage> normalToObjectSpace: array<mat3x3f>;
@group(0) @binding(9) var<storage, read_write> sums: array<vec4f>;

fn hasSurface(index: u32) -> bool {
  return rays[index].hit.kind != HIT_NONE;
}

fn isMiss(index: u32) -> bool {
  return rays[index].hit.kind >= HIT_NEAREST;
}

// Conservatively rasterised samples lie outside their island, so their misses do not count.
fn isInside(index: u32) -> bool {
  return index < batch.insideCount;
}

fn addToTexel(index: u32, value: vec4f) {
  if (index < batch.count) { sums[samples[index].texel] += value; }
}

// Adds a value of the high mesh's surface, if the sample found one.
fn add(index: u32, value: vec3f) {
  addToTexel(index, select(vec4f(0.0), vec4f(value, 1.0), hasSurface(index)));
}

// A world-space direction in the map's space: tangent or object.
fn toMapSpace(index: u32, directionWorldSpace: vec3f) -> vec3f {
  let sample = samples[index];
  if (settings.objectSpace != 0u) {
    return directionOr(normalToObjectSpace[lowTriangles[sample.triangle].part] * directionWorldSpace, vec3f(0.0));
  }
  let frame = tangentFrame(lowNormal(sample), lowTangents[sample.triangle] * barycentrics(sample.weights));
  return toTangentSpace(frame, directionWorldSpace);
}

fn lowNormal(sample: Sample) -> vec3f {
  return unpackCorners(lowNormals[sample.triangle]) * barycentrics(sample.weights);
}

// Not a map: counts the samples with a surface, those inside an island, and the misses among those.
@compute @workgroup_size(WORKGROUP_SIZE)
fn coverage(invocation: Invocation) {
  let i = invocationIndex(invocation);
  addToTexel(i, vec4f(f32(hasSurface(i)), f32(isInside(i)), f32(isInside(i) && isMiss(i)), 0.0));
}

// A sample with no surface gives the low mesh's normal, with a weight so small that it matters only
// if all of the texel's samples have none.
@compute @workgroup_size(WORKGROUP_SIZE)
fn normal(invocation: Invocation) {
  let i = invocationIndex(invocation);
  let normalWorldSpace = select(lowNormal(samples[i]), surfaces[i].normal, hasSurface(i));
  addToTexel(i, vec4f(toMapSpace(i, normalWorldSpace), 1.0) * select(1e-9, 1.0, hasSurface(i)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn height(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, vec3f(rays[i].hit.height));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn ao(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, vec3f(1.0 - surfaces[i].blocked.w));
}

// The mean open direction. The mean of a whole cosine-weighted hemisphere is exactly 2/3 of its normal,
// so taking the blocked rays from that leaves no noise where nothing is blocked.
@compute @workgroup_size(WORKGROUP_SIZE)
fn bentNormal(invocation: Invocation) {
  let i = invocationIndex(invocation);
  let open = 2.0 / 3.0 * surfaces[i].normal - surfaces[i].blocked.xyz;
  let isEnclosed = surfaces[i].blocked.w > 0.95;
  add(i, toMapSpace(i, select(open, surfaces[i].normal, isEnclosed)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn thickness(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, vec3f(surfaces[i].thickness / settings.thicknessRange));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn curvature(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, vec3f(saturate(0.5 + 0.5 * surfaces[i].curvature / settings.curvatureRange)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn position(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, (surfaces[i].position - settings.boxMin) / settings.boxSize);
}

// The texel's first sample decides, so that no texel holds a blend of two IDs.
@compute @workgroup_size(WORKGROUP_SIZE)
fn id(invocation: Invocation) {
  let i = invocationIndex(invocation);
  if (sums[samples[i].texel].w == 0.0) { add(i, surfaces[i].id); }
}

// Weighted by opacity, so that the hidden colour of a cut-out does not bleed into its edge.
@compute @workgroup_size(WORKGROUP_SIZE)
fn baseColor(invocation: Invocation) {
  let i = invocationIndex(invocation);
  let color = surfaces[i].baseColor;
  if (hasSurface(i)) { addToTexel(i, vec4f(color.rgb, 1.0) * max(color.a, 1e-4)); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn orm(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, surfaces[i].orm);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn emissive(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, surfaces[i].emissive);
}

// A miss is transparent, which cuts the high mesh's outline into a card.
@compute @workgroup_size(WORKGROUP_SIZE)
fn opacity(invocation: Invocation) {
  let i = invocationIndex(invocation);
  addToTexel(i, vec4f(vec3f(select(surfaces[i].baseColor.a, 0.0, isMiss(i))), 1.0));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn spread(invocation: Invocation) {
  let i = invocationIndex(invocation);
  add(i, toMapSpace(i, surfaces[i].normal));
}
