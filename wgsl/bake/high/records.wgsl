// The high mesh as the GPU holds it. src/trace/ fills these structs.

struct Chunk {
  index: u32,
  isLast: u32,
}

// What a vertex has beside its position and normal.
struct Attributes {
  tangent: vec4f,
  // The UV sets that the material uses, the tangents' first.
  uvs: array<vec2f, 3>,
  // Linear RGBA, in 16 bits each.
  color: vec2u,
}

// A slot's texture transform, as the rows of a 2×3 matrix, and its index into `Attributes.uvs`.
struct SlotMapping {
  u: vec3f,
  uvSet: u32,
  v: vec3f,
}

// An image in the alpha atlas, where its rows lie end to end. An opaque part has an empty one.
struct AlphaImage {
  size: vec2u,
  // For u and v: WRAP_REPEAT, WRAP_MIRROR or WRAP_CLAMP.
  wrap: vec2u,
  firstTexel: u32,
}

// An instance of the high mesh, with its material.
struct HighPart {
  group: u32,
  // Parts with the same textures and samplers are shaded in one dispatch.
  textureSet: u32,
  // 0 for an opaque part.
  alphaCutoff: f32,
  isBlended: u32,
  baseColor: vec4f,
  // Occlusion strength, roughness and metalness.
  orm: vec3f,
  hasNormalMap: u32,
  emissive: vec3f,
  // Set for glass, which casts no occlusion.
  letsLightThrough: u32,
  // The columns of a matrix that scales the normal map's x and y, and turns them to the UVs' axes.
  normalMapAxes: vec4f,
  id: vec3f,
  alphaImage: AlphaImage,
  // In the order of the *_SLOT constants.
  slots: array<SlotMapping, 5>,
}

const BASE_COLOR_SLOT = 0;
const NORMAL_SLOT = 1;
const METALLIC_ROUGHNESS_SLOT = 2;
const OCCLUSION_SLOT = 3;
const EMISSIVE_SLOT = 4;
