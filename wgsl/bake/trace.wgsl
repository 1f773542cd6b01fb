// Casts the rays at one chunk of the high mesh. A ray keeps the nearest hit of all chunks.
#include "../common/dispatch.wgsl"
#include "corners.wgsl"
#include "intersect.wgsl"
#include "records.wgsl"

// As in bvh.ts.
const MAX_DEPTH = 40;

struct Child {
  least: vec3f,
  link: u32,
  greatest: vec3f,
  count: u32,
}

struct Node {
  left: Child,
  right: Child,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<uniform> chunkGroup: u32;
@group(0) @binding(2) var<storage> samples: Samples;
@group(0) @binding(3) var<storage> nodes: array<Node>;
@group(0) @binding(4) var<storage> leafTriangles: array<u32>;
@group(0) @binding(5) var<storage> positions: array<Corners>;
@group(0) @binding(6) var<storage> normals: array<Corners>;
@group(0) @binding(7) var<storage, read_write> rays: array<Ray>;

// A child still to visit is one word: its link, over its count in the low bits.
const COUNT_BITS = 3u;
const COUNT_MASK = (1u << COUNT_BITS) - 1u;
const ROOT = 0u;
const NONE = 0xffffffffu;

fn visitTo(child: Child) -> u32 {
  return (child.link << COUNT_BITS) | child.count;
}

struct Hit {
  triangle: u32,
  crossing: Crossing,
}

fn nearestInLeaf(leaf: u32, origin: vec3f, toRaySpace: mat3x3f, nearestSoFar: Hit) -> Hit {
  var nearest = nearestSoFar;
  let first = leaf >> COUNT_BITS;
  for (var i = first; i < first + (leaf & COUNT_MASK); i++) {
    let triangle = leafTriangles[i];
    let corners = toRaySpace * (unpackCorners(positions[triangle]) - mat3x3f(origin, origin, origin));
    let crossing = crossTriangle(corners[0], corners[1], corners[2]);
    let counts = !crossing.isBackFace || settings.hitBackFaces != 0u;
    if (counts && crossing.distance >= 0.0 && crossing.distance < nearest.crossing.distance) {
      nearest = Hit(triangle, crossing);
    }
  }
  return nearest;
}

// Nodes and leaves have a loop each, so that neighbouring invocations do the same kind of work
// together (Aila and Laine 2009, "Understanding the Efficiency of Ray Traversal on GPUs").
fn nearestHit(origin: vec3f, direction: vec3f, reach: f32) -> Hit {
  let reciprocal = safeReciprocal(direction);
  let toRaySpace = raySpaceRotation(direction);
  var nearest = Hit(NONE, Crossing(reach, vec3f(0.0), false));
  var stack: array<u32, MAX_DEPTH + 1>;
  stack[0] = NONE;
  var top = 0;
  var visit = ROOT;

  loop {
    while ((visit & COUNT_MASK) == 0u) {
      let node = nodes[visit >> COUNT_BITS];
      let limit = nearest.crossing.distance;
      let toLeft = enterBox(node.left.least - origin, node.left.greatest - origin, reciprocal, limit);
      let toRight = enterBox(node.right.least - origin, node.right.greatest - origin, reciprocal, limit);
      let leftFirst = toLeft <= toRight;
      visit = select(visitTo(node.right), visitTo(node.left), leftFirst);
      if (max(toLeft, toRight) < NEVER) {
        top++;
        stack[top] = select(visitTo(node.left), visitTo(node.right), leftFirst);
      } else if (min(toLeft, toRight) == NEVER) {
        visit = stack[top];
        top--;
      }
    }
    if (visit == NONE) { break; }
    nearest = nearestInLeaf(visit, origin, toRaySpace, nearest);
    visit = stack[top];
    top--;
  }
  return nearest;
}

fn normalAt(hit: Hit, rayDirection: vec3f) -> vec3f {
  let corners = unpackCorners(positions[hit.triangle]);
  let face = directionOr(cross(corners[1] - corners[0], corners[2] - corners[0]), -rayDirection);
  let normal = directionOr(unpackCorners(normals[hit.triangle]) * hit.crossing.weights, face);
  // A back face shows its other side, unless only its winding was the wrong way round.
  return select(normal, -normal, hit.crossing.isBackFace && dot(normal, face) > 0.0);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if (index >= samples.count || rays[index].group != chunkGroup) { return; }
  let direction = rays[index].direction;
  let hit = nearestHit(rays[index].origin, direction, rays[index].reach);
  if (hit.triangle == NONE) { return; }
  rays[index].reach = hit.crossing.distance;
  rays[index].hitNormalWorldSpace = normalAt(hit, direction);
}
