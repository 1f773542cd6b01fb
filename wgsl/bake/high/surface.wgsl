// Evaluates the high mesh at the hits that lie in one chunk and use one set of textures.
#include "../../common/dispatch.wgsl"
#include "../../common/tangent-frame.wgsl"
#include "../bvh/search-high.wgsl"
#include "anisotropic.wgsl"
#include "chunk.wgsl"

// Which fields of `Surface` are written, beside the normal.
override GEOMETRY = false;
override MATERIALS = false;
override CURVATURE = false;
override ID = false;

override NORMAL_MAPS = false;
override ID_FROM_VERTEX_COLOR = false;

// For each vertex, the unit normal, and the mean curvature in w.
@group(0) @binding(10) var<storage> normals: array<vec4f>;
@group(0) @binding(11) var<storage, read_write> surfaces: array<Surface>;
@group(0) @binding(12) var<uniform> textureSet: u32;
@group(0) @binding(13) var baseColorMap: texture_2d<f32>;
@group(0) @binding(14) var baseColorSampler: sampler;
@group(0) @binding(15) var normalMap: texture_2d<f32>;
@group(0) @binding(16) var normalSampler: sampler;
@group(0) @binding(17) var metallicRoughnessMap: texture_2d<f32>;
@group(0) @binding(18) var metallicRoughnessSampler: sampler;
@group(0) @binding(19) var occlusionMap: texture_2d<f32>;
@group(0) @binding(20) var occlusionSampler: sampler;
@group(0) @binding(21) var emissiveMap: texture_2d<f32>;
@group(0) @binding(22) var emissiveSampler: sampler;

// Limits how far a footprint stretches on a surface that the ray grazes.
const MIN_GRAZING_COSINE = 0.25;

// The part of a triangle that one sample stands for: a parallelogram in barycentric weights.
struct Footprint {
  triangle: vec4u,
  center: vec3f,
  dx: vec3f,
  dy: vec3f,
}

// The gradient of each barycentric weight, in the triangle's plane.
fn weightGradients(corners: mat3x3f) -> mat3x3f {
  let area = areaVector(corners);
  let across = directionOr(area, vec3f(0.0)) / (length(area) + 1e-20);
  return mat3x3f(
    cross(across, corners[2] - corners[1]),
    cross(across, corners[0] - corners[2]),
    cross(across, corners[1] - corners[0]),
  );
}

// Slides a step on the low mesh along the ray, onto the plane of the hit (Igehy 1999, "Tracing Ray
// Differentials").
fn transfer(step: vec3f, outward: vec3f, face: vec3f) -> vec3f {
  return step - outward * (dot(step, face) / max(dot(outward, face), MIN_GRAZING_COSINE));
}

fn filtered(map: texture_2d<f32>, mapSampler: sampler, slot: i32, at: Footprint) -> vec4f {
  let uvs = cornerUvs(at.triangle, slot);
  // Relative to the first corner, so that rounding in a small triangle's weights does not grow with its UVs.
  let edges = mat2x2f(uvs[1] - uvs[0], uvs[2] - uvs[0]);
  return sampleAnisotropic(map, mapSampler, uvs * at.center, edges * at.dx.yz, edges * at.dy.yz);
}

fn normalTangentSpace(at: Footprint) -> vec3f {
  let stored = filtered(normalMap, normalSampler, NORMAL_SLOT, at).xyz;
  let axes = parts[at.triangle.w].normalMapAxes;
  return directionOr(vec3f(mat2x2f(axes.xy, axes.zw) * stored.xy, stored.z), vec3f(0.0, 0.0, 1.0));
}

// Half the divergence of the normal map's normal, by central differences that are `radius` wide.
fn mapCurvature(at: Footprint, frame: mat3x3f, gradients: mat3x3f, radius: f32) -> f32 {
  let normal = directionOr(frame[2], vec3f(0.0, 0.0, 1.0));
  var axis = anyPerpendicular(normal);
  var divergence = 0.0;
  for (var side = 0; side < 4; side++) {
    var beside = at;
    beside.center += (radius * axis) * gradients;
    divergence += dot(fromTangentSpace(frame, normalTangentSpace(beside)), axis);
    axis = cross(normal, axis);
  }
  return divergence / (4.0 * radius + TINY);
}

fn meshNormal(triangle: vec4u, weights: vec3f) -> vec4f {
  return mat3x4f(normals[triangle.x], normals[triangle.y], normals[triangle.z]) * weights;
}

// The cosine of 30°, by which a hard edge bends at least.
const HARD_EDGE_COSINE = 0.866;

var<private> hitFaceNormal: vec3f;

fn searchAccepts(triangle: u32, corners: mat3x3f, gap: f32) -> bool {
  return abs(dot(faceNormal(corners), hitFaceNormal)) < HARD_EDGE_COSINE;
}

// The curvature of the nearest hard edge, which normals do not show, as if it were rounded over
// `radius` to each side. Across the edge it integrates to half the edge's angle.
fn edgeCurvature(position: vec3f, face: vec3f, normal: vec3f, radius: f32) -> f32 {
  hitFaceNormal = face;
  let edge = closestPoint(position, radius);
  if (edge.triangle == NO_TRIANGLE) { return 0.0; }
  let corners = highCorners(edge.triangle);
  let offset = corners * edge.weights - position;
  let cosine = dot(normal, directionOr(meshNormal(triangles[edge.triangle], edge.weights).xyz, normal));
  // Neither a smooth edge counts, nor a face that lies over or under this one.
  if (cosine > HARD_EDGE_COSINE || abs(dot(offset, face)) > 0.5 * edge.distance + 1e-6) { return 0.0; }
  let convexity = select(-1.0, 1.0, dot(offset, faceNormal(corners)) > 0.0);
  return convexity * acos(max(cosine, -1.0)) / (2.0 * radius) * (1.0 - edge.distance / radius);
}

fn writeMaterial(index: u32, at: Footprint, isCutOut: bool) {
  let part = &parts[at.triangle.w];
  let color = (*part).baseColor * (cornerColors(at.triangle) * at.center) * filtered(baseColorMap, baseColorSampler, BASE_COLOR_SLOT, at);
  let opacity = select(f32(!isCutOut), color.a, (*part).isBlended != 0u);
  surfaces[index].baseColor = vec4f(color.rgb, opacity);
  let occlusion = mix(1.0, filtered(occlusionMap, occlusionSampler, OCCLUSION_SLOT, at).r, (*part).orm.r);
  let roughnessAndMetal = filtered(metallicRoughnessMap, metallicRoughnessSampler, METALLIC_ROUGHNESS_SLOT, at).gb;
  surfaces[index].orm = vec3f(occlusion, (*part).orm.gb * roughnessAndMetal);
  surfaces[index].emissive = (*part).emissive * filtered(emissiveMap, emissiveSampler, EMISSIVE_SLOT, at).rgb;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if (index >= batch.count) { return; }
  let hit = rays[index].hit;
  if (hit.kind == HIT_NONE || hit.chunk != chunk.index) { return; }
  let triangle = triangles[hit.triangle];
  if (parts[triangle.w].textureSet != textureSet) { return; }

  let weights = barycentrics(hit.weights);
  let interpolated = meshNormal(triangle, weights);
  // The usual bake needs no more than this.
  let isPlain = !(GEOMETRY || MATERIALS || ID || NORMAL_MAPS);
  if (isPlain && settings.hitBackFaces == 0u && any(interpolated.xyz != vec3f(0.0))) {
    surfaces[index].normal = directionOr(interpolated.xyz, vec3f(0.0, 0.0, 1.0));
    return;
  }

  let corners = highCorners(hit.triangle);
  let outward = rays[index].outward;
  let face = directionOr(areaVector(corners), outward);
  let isBackFace = settings.hitBackFaces != 0u && dot(face, outward) < 0.0;
  let frontFace = select(face, -face, isBackFace);
  let gradients = weightGradients(corners);
  var at = Footprint(triangle, weights, vec3f(0.0), vec3f(0.0));
  if (NORMAL_MAPS || MATERIALS) {
    at.dx = transfer(rays[index].stepX, outward, frontFace) * gradients;
    at.dy = transfer(rays[index].stepY, outward, frontFace) * gradients;
  }

  var normal = directionOr(interpolated.xyz, face);
  // A back face's normal is flipped, unless it already opposes the face, which means that only the
  // winding was reversed.
  let side = select(1.0, -1.0, isBackFace && dot(normal, face) > 0.0);
  let texelSize = length(rays[index].stepX) / settings.sampleSpacing;
  var curvature = interpolated.w;
  if (CURVATURE) { curvature += edgeCurvature(corners * weights, face, normal, max(0.5 / settings.curvatureRange, texelSize)); }
  if (NORMAL_MAPS && parts[triangle.w].hasNormalMap != 0u) {
    let tangents = mat3x4f(attributes[triangle.x].tangent, attributes[triangle.y].tangent, attributes[triangle.z].tangent);
    let frame = tangentFrame(interpolated.xyz, tangents * weights);
    normal = fromTangentSpace(frame, normalTangentSpace(at));
    if (CURVATURE) { curvature += mapCurvature(at, frame, gradients, texelSize); }
  }

  surfaces[index].normal = side * normal;
  if (GEOMETRY) {
    surfaces[index].position = corners * weights;
    surfaces[index].faceNormal = frontFace;
  }
  if (CURVATURE) { surfaces[index].curvature = side * curvature; }
  if (MATERIALS) { writeMaterial(index, at, hit.kind == HIT_CUT_OUT); }
  if (ID) { surfaces[index].id = select(parts[triangle.w].id, (cornerColors(triangle) * weights).rgb, ID_FROM_VERTEX_COLOR); }
}
