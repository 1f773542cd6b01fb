// What the passes of a bake hand to one another. Positions and distances are in bake space, which
// has the axes of world space.

struct Settings {
  // From the cage, or 0 to go by `rayDepth`.
  rayLength: f32,
  // The least that a ray goes under the low mesh.
  rayDepth: f32,
  maxCode: f32,
  hitBackFaces: u32,
  objectSpace: u32,
  invertGreen: u32,
}

// An instance of the low mesh.
struct Part {
  // The transpose of its transform, which undoes what that does to normals.
  normalToObjectSpace: mat3x3f,
  // It sees only the high triangles of this group.
  group: u32,
}

// A point of the low mesh. `weights` are those of the triangle's second and third corners.
struct Sample {
  texel: u32,
  triangle: u32,
  weights: vec2f,
}

// At most one for each texel of the tile. Those on the rims of islands come last.
struct Samples {
  count: u32,
  insideCount: u32,
  items: array<Sample>,
}

struct Ray {
  origin: vec3f,
  // Shrinks to the distance of the nearest hit so far.
  reach: f32,
  direction: vec3f,
  group: u32,
  // Zero until something is hit.
  hitNormalWorldSpace: vec3f,
  lowMeshDistance: f32,
}

// The samples of one texel, added up.
struct Sum {
  normalMapSpace: vec3f,
  height: f32,
  hits: u32,
  insideRays: u32,
  insideMisses: u32,
}
