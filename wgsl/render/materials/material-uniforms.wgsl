// A material's uniform buffer. src/render/materials/materials.ts fills it.
#include "height-sampler.wgsl"

// A slot's texture transform, as the rows of a 2×3 matrix, and the UV set that it applies to.
struct UvTransform {
  u: vec3f,
  // An index into a UvSets.
  uvSet: i32,
  v: vec3f,
}

// The factors of glTF's material extensions, named as in src/scene/scene.ts.
struct Extensions {
  specularColor: vec3f,
  specularWeight: f32,
  sheenColor: vec3f,
  sheenRoughness: f32,
  // Beer's law's coefficient, per unit of the model's own length.
  absorption: vec3f,
  thickness: f32,
  // As `normalMapAxes`. Anisotropy's includes its own rotation.
  clearcoatNormalAxes: vec4f,
  anisotropyAxes: vec4f,
  anisotropy: f32,
  clearcoat: f32,
  clearcoatRoughness: f32,
  clearcoatNormalScale: f32,
  glossiness: f32,
  ior: f32,
  transmission: f32,
  iridescence: f32,
  iridescenceIor: f32,
  iridescenceThicknessMin: f32,
  iridescenceThicknessMax: f32,
}

struct Material {
  diffuse: vec4f,
  specular: vec3f,
  shininess: f32,
  emissive: vec3f,
  alphaCutoff: f32,
  metallic: f32,
  roughness: f32,
  occlusionStrength: f32,
  normalScale: f32,
  // Bounds on the height map's values: 0 and 1, unless it holds floats beyond them.
  heightRange: vec2f,
  // The columns of a matrix that rotates the normal map's x and y to the axes of the mesh's UVs.
  normalMapAxes: vec4f,
  // In the order of the table in src/scene/materials/material-slots.ts, with room for it to grow.
  uvTransforms: array<UvTransform, 32>,
  extensions: Extensions,
  heightSampler: HeightSampler,
}
