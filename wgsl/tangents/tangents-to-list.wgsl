// Writes each fan's tangent into a list, from welded points.
#include "fan-tangent.wgsl"

struct Point {
  position: vec3f,
  normalX: f32,
  normalYz: vec2f,
  uv: vec2f,
}

@group(0) @binding(0) var<storage> points: array<Point>;
@group(0) @binding(3) var<storage, read_write> tangents: array<vec4f>;

fn positionOf(point: u32) -> vec3f {
  return points[point].position;
}

fn normalOf(point: u32) -> vec3f {
  return vec3f(points[point].normalX, points[point].normalYz);
}

fn uvOf(point: u32) -> vec2f {
  return points[point].uv;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if index < fanCount() {
    let fan = loadFan(index);
    tangents[wheels[fan.firstWheel].fan] = fanTangent(fan);
  }
}
