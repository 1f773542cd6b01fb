// Gives each ray that found no surface of its own the nearest point of the high mesh that faces its way.
#include "../../common/dispatch.wgsl"
#include "../bvh/search-high.wgsl"

const MIN_FACING_COSINE = 0.1;
// A foreign hit is replaced only by a point that is this much nearer.
const REPLACE_RATIO = 0.5;

// From list-misses.wgsl.
struct Misses {
  workgroups: vec3u,
  count: u32,
  rays: array<u32>,
}

@group(0) @binding(10) var<storage> misses: Misses;

var<private> group: u32;
var<private> outward: vec3f;

fn searchAccepts(triangle: u32, corners: mat3x3f, gap: f32) -> bool {
  let facing = dot(faceNormal(corners), outward);
  return select(facing, abs(facing), settings.hitBackFaces != 0u) > MIN_FACING_COSINE && isInGroup(triangle, group);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= misses.count) { return; }
  let index = misses.rays[id.x];
  let ray = rays[index];
  let kind = ray.hit.kind;
  group = ray.group;
  outward = ray.outward;

  var radius = ray.below;
  if (kind != HIT_NONE) { radius = abs(ray.hit.height) * select(1.0, REPLACE_RATIO, kind == HIT_FOREIGN); }
  let found = closestPoint(ray.point, radius);
  if (found.triangle == NO_TRIANGLE) { return; }
  let isUnder = dot(highCorners(found.triangle) * found.weights - ray.point, outward) < 0.0;
  let height = select(found.distance, -found.distance, isUnder);
  rays[index].hit = Hit(HIT_NEAREST, chunk.index, found.triangle, height, found.weights.yz);
}
