// Casts the rays at one chunk of the high mesh. A ray keeps the nearest hit of all chunks.
#include "../common/dispatch.wgsl"
#include "bvh-node.wgsl"
#include "corners.wgsl"
#include "intersect.wgsl"
#include "records.wgsl"

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<uniform> chunkGroup: u32;
@group(0) @binding(2) var<storage> samples: Samples;
@group(0) @binding(3) var<storage> nodes: array<Node>;
@group(0) @binding(4) var<storage> leafTriangles: array<u32>;
@group(0) @binding(5) var<storage> positions: array<Corners>;
@group(0) @binding(6) var<storage> normals: array<Corners>;
@group(0) @binding(7) var<storage, read_write> rays: array<Ray>;

const NONE = 0xffffffffu;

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

// A node that the walk will come back to is one word: its number, over the rest of its queue.
const QUEUE_BITS = 3u * QUEUE_STEP;

fn nearestHit(origin: vec3f, direction: vec3f, reach: f32) -> Hit {
  let reciprocal = safeReciprocal(direction);
  let toRaySpace = raySpaceRotation(direction);
  var nearest = Hit(NONE, Crossing(reach, vec3f(0.0), false));
  var stack: array<u32, MAX_DEPTH>;
  var depth = 0;
  var link = 0u;
  var node: u32;
  var queue: Queue;

  loop {
    if ((link & COUNT_MASK) == 0u) {
      if (queue != 0u) {
        stack[depth] = (node << QUEUE_BITS) | queue;
        depth++;
      }
      node = link >> COUNT_BITS;
      queue = childrenAlongRay(nodes[node].boxes, origin, reciprocal, nearest.crossing.distance);
    } else {
      nearest = nearestInLeaf(link, origin, toRaySpace, nearest);
    }

    if (queue == 0u) {
      if (depth == 0) { break; }
      depth--;
      let saved = stack[depth];
      node = saved >> QUEUE_BITS;
      queue = saved & ((1u << QUEUE_BITS) - 1u);
    }
    link = nodes[node].links[queue & 3u];
    queue >>= QUEUE_STEP;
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
