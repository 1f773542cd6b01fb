// A material's factors, multiplied by its maps. wgsl/gpu/map-bindings.wgsl declares the functions
// that read the maps, such as `diffuseMapAt`, for every row of the slot table.
#include "material-uniforms.wgsl"
#include "uv.wgsl"

@group(1) @binding(0) var<uniform> material: Material;

// The coordinates that a slot is sampled at: its UV set, after its texture transform.
fn slotUv(slot: u32, uvs: UvSets) -> Uv {
  let transform = material.uvTransforms[slot];
  var uv = uvs[0];
  if transform.uvSet == 1 { uv = uvs[1]; }
  if transform.uvSet == 2 { uv = uvs[2]; }
  let rows = mat2x2f(transform.u.xy, transform.v.xy);
  return Uv(uv.at * rows + vec2f(transform.u.z, transform.v.z), uv.dx * rows, uv.dy * rows);
}

fn diffuseColor(uvs: UvSets) -> vec4f {
  return material.diffuse * diffuseMapAt(uvs);
}

fn specularTint(uvs: UvSets) -> vec3f {
  return specularMapAt(uvs).rgb;
}

fn emission(uvs: UvSets) -> vec3f {
  return material.emissive * emissiveMapAt(uvs).rgb;
}

// From -1 to 1: normal maps are decoded when they are uploaded.
fn mapNormal(uvs: UvSets) -> vec3f {
  return normalMapAt(uvs).xyz;
}

fn mapHeight(uv: Uv) -> f32 {
  return sampleHeightGrad(material.heightSampler, uv.at, uv.dx, uv.dy);
}
