// The interleaved vertex buffer, changed in place. Each attribute is a member of its own, so that
// writing one does not race with reading another.

struct Vertex {
  position: vec3f,
  normalX: f32,
  normalYz: vec2f,
  uv: vec2f,
  tangent: vec4f,
}

@group(0) @binding(0) var<storage, read_write> vertices: array<Vertex>;

fn positionOf(vertex: u32) -> vec3f {
  return vertices[vertex].position;
}

fn normalOf(vertex: u32) -> vec3f {
  return vec3f(vertices[vertex].normalX, vertices[vertex].normalYz);
}

fn uvOf(vertex: u32) -> vec2f {
  return vertices[vertex].uv;
}

fn setNormal(vertex: u32, normal: vec3f) {
  vertices[vertex].normalX = normal.x;
  vertices[vertex].normalYz = normal.yz;
}
