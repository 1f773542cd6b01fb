// Writes each fan's normal into the vertex at its centre: its triangles' normals, weighted by their
// angles there (Thürmer and Wüthrich, 1998), so that the way a surface is cut up does not matter.
#include "../common/dispatch.wgsl"
#include "vertices.wgsl"
#include "fans.wgsl"
#include "safe-math.wgsl"

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if index >= fanCount() {
    return;
  }
  let fan = loadFan(index);
  let centre = positionOf(fan.centre);
  var sum = vec3f();
  var last = vec3f();
  for (var i = fan.ringStart; i < fan.ringEnd; i++) {
    let entry = rings[i];
    let next = directionOf(positionOf(entry & VERTEX_MASK) - centre);
    let face = cross(last, next);
    let weight = angleOf(dot(last, next)) * inverseRoot(dot(face, face));
    sum += select(0.0, weight, (entry & GAP_FLAG) == 0) * face;
    last = next;
  }
  // A vertex with no area around it keeps the normal that it has.
  let normal = directionOf(sum * fan.side);
  if any(normal != vec3f()) {
    setNormal(fan.centre, normal);
  }
}
