// Closest-point search in a BVH. The shader that includes this file says which mesh is searched, by
// declaring `searchBoxes(node)`, `searchLink(node, child)` and `searchCorners(triangle)`, and which
// triangles count, with `searchAccepts(triangle, corners, distance)`.
#include "bvh.wgsl"
#include "../trace/corners.wgsl"

// A search that accepts few triangles would otherwise test all that lie within its radius, and might
// trip the GPU's watchdog. Near children come first, so the best so far is then a good answer.
const MAX_SEARCH_STEPS = 512;

struct ClosestPoint {
  // NO_TRIANGLE if none was found.
  triangle: u32,
  distance: f32,
  weights: vec3f,
}

// The barycentric weights of the triangle's point that is closest to `point`: its projection onto the
// plane if that is inside the triangle, and otherwise a point of an edge.
fn closestWeights(corners: mat3x3f, point: vec3f) -> vec3f {
  let to = mat3x3f(point, point, point) - corners;
  let edges = mat3x3f(corners[1], corners[2], corners[0]) - corners;
  let face = faceNormal(corners);
  let areas = face * mat3x3f(cross(edges[1], to[1]), cross(edges[2], to[2]), cross(edges[0], to[0]));

  let lengths = vec3f(dot(edges[0], edges[0]), dot(edges[1], edges[1]), dot(edges[2], edges[2]));
  let along = saturate(vec3f(dot(to[0], edges[0]), dot(to[1], edges[1]), dot(to[2], edges[2])) / (lengths + TINY));
  let gaps = vec3f(
    distance(to[0], along.x * edges[0]),
    distance(to[1], along.y * edges[1]),
    distance(to[2], along.z * edges[2]),
  );
  var onEdge = select(vec3f(0.0, 1.0 - along.y, along.y), vec3f(1.0 - along.x, along.x, 0.0), gaps.x < gaps.y);
  onEdge = select(onEdge, vec3f(along.z, 0.0, 1.0 - along.z), gaps.z < min(gaps.x, gaps.y));
  return select(onEdge, areas / (areas.x + areas.y + areas.z + TINY), all(areas > vec3f(0.0)));
}

// Whether a triangle's plane passes within `radius` of a point. It measures from all three corners,
// which keeps it conservative for a sliver, whose normal is mostly rounding error.
fn isPlaneWithin(corners: mat3x3f, point: vec3f, radius: f32) -> bool {
  let area = areaVector(corners);
  let offsets = area * (mat3x3f(point, point, point) - corners);
  let offset = clamp(0.0, min(min(offsets.x, offsets.y), offsets.z), max(max(offsets.x, offsets.y), offsets.z));
  return offset * offset <= 1.01 * radius * radius * dot(area, area);
}

var<private> searchSteps: i32;

fn nextSearchLink() -> u32 {
  searchSteps++;
  if ((searchSteps >= MAX_SEARCH_STEPS) | !hasNextChild()) { return NO_LINK; }
  return searchLink(current.node, takeChild());
}

// Nodes, the cheap test of a plane and the full test of a triangle each have their own loop, as in
// `castRay`. Invocations that run in lockstep then pay for the full test only when one needs it.
fn closestPoint(point: vec3f, radius: f32) -> ClosestPoint {
  var best = ClosestPoint(NO_TRIANGLE, radius, vec3f(0.0));
  var link = ROOT;
  searchSteps = 0;
  beginTraversal();
  loop {
    loop {
      let node = link >> COUNT_BITS;
      descend(node, childrenWithin(searchBoxes(node), point, best.distance));
      link = nextSearchLink();
      if (countOf(link) != 0u) { break; }
    }
    if (link == NO_LINK) { break; }
    loop {
      var triangle: u32;
      var corners: mat3x3f;
      var isNear: bool;
      loop {
        triangle = link >> COUNT_BITS;
        corners = searchCorners(triangle);
        isNear = isPlaneWithin(corners, point, best.distance);
        // The link becomes that of the rest of the leaf: one triangle later, and one fewer.
        link += (1u << COUNT_BITS) - 1u;
        if (isNear | (countOf(link) == 0u)) { break; }
      }
      if (isNear) {
        let weights = closestWeights(corners, point);
        let gap = distance(corners * weights, point);
        if (gap < best.distance && searchAccepts(triangle, corners, gap)) { best = ClosestPoint(triangle, gap, weights); }
      }
      if (countOf(link) == 0u) { link = nextSearchLink(); }
      if ((countOf(link) == 0u) | (link == NO_LINK)) { break; }
    }
    if (link == NO_LINK) { break; }
  }
  return best;
}
