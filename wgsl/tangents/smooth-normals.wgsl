// Writes each fan's normal into the vertex at its centre: its triangles' normals, weighted by their
// angles there (Thürmer and Wüthrich, 1998), so that the way a surface is cut up does not matter.
#include "vertices.wgsl"
#include "fans.wgsl"
#include "angles.wgsl"
#include "../common/direction.wgsl"

// The columns are x, y and z, with a lane for each edge.
fn edgesTo(to: vec3u, centre: vec3f) -> mat3x3f {
  let edges = mat3x3f(positionOf(to.x) - centre, positionOf(to.y) - centre, positionOf(to.z) - centre);
  return transpose(edges);
}

fn normalSum(b: mat3x3f, other: mat3x3f, present: vec3f) -> vec3f {
  let a = mat3x3f(previous(b[0], other[0]), previous(b[1], other[1]), previous(b[2], other[2]));
  let faces = mat3x3f(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
  // These are squares of lengths already, so they are scaled before they are squared again.
  let size = abs(faces[0]) + abs(faces[1]) + abs(faces[2]) + TINY;
  let scaled = mat3x3f(faces[0] / size, faces[1] / size, faces[2] / size);
  let lengths = sqrt(scaled[0] * scaled[0] + scaled[1] * scaled[1] + scaled[2] * scaled[2] + TINY);
  let angles = anglesOf(lengths * size, a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
  return (present * angles / lengths) * scaled;
}

fn wheelNormal(wheel: u32, centre: vec3f) -> vec3f {
  let halves = loadHalves(wheel);
  let first = edgesTo(halves[0].vertices, centre);
  let second = edgesTo(halves[1].vertices, centre);
  return normalSum(first, second, halves[0].present) + normalSum(second, first, halves[1].present);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if index >= fanCount() {
    return;
  }
  let fan = loadFan(index);
  let centre = positionOf(fan.centre);
  var sum = vec3f();
  if LARGE {
    for (var wheel = fan.firstWheel; wheel < fan.endWheel; wheel++) {
      sum += wheelNormal(wheel, centre);
    }
  } else {
    sum = wheelNormal(fan.firstWheel, centre);
  }
  // A vertex with no area around it keeps the normal that it has.
  setNormal(fan.centre, directionOr(sum * fan.side, normalOf(fan.centre)));
}
