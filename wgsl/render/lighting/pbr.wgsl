// glTF's material model (glTF 2.0, appendix B), under the point light and the environment. Each
// extension has a file and an override constant, so a pipeline holds only those that it uses.
#include "base-layer.wgsl"
#include "environment.wgsl"
#include "../extensions/anisotropy.wgsl"
#include "../extensions/clearcoat.wgsl"
#include "../extensions/iridescence.wgsl"
#include "../extensions/sheen.wgsl"
#include "../extensions/specular.wgsl"
#include "../extensions/specular-glossiness.wgsl"
#include "../extensions/transmission.wgsl"

// Set when occlusion is the red of the metallic-roughness texel, which saves reading it twice.
override PACKED_OCCLUSION = false;

// `map` is the metallic-roughness texel.
fn baseLayerOf(surface: Surface, map: vec4f) -> BaseLayer {
  if SPECULAR_GLOSSINESS { return specularGlossinessLayer(surface); }
  let roughness = filteredRoughness(surface, material.roughness * map.g);
  return BaseLayer(surface.diffuse.rgb, saturate(material.metallic * map.b), roughness, dielectricFresnel(surface.uvs));
}

fn specularShare(base: BaseLayer, reflectance: Reflectance) -> vec3f {
  return mix(reflectance.dielectric, reflectance.metal, base.metallic);
}

// What enters the dielectric and comes out again. The largest channel avoids inverse colours.
fn diffuseShare(base: BaseLayer, reflectance: Reflectance) -> vec3f {
  return base.color * (1.0 - base.metallic) * (1.0 - maxChannel(reflectance.dielectric));
}

// The specular albedo, with multiple scattering between microfacets (Fdez-Agüera 2019).
fn specularAlbedo(fresnel: Fresnel, factors: vec2f) -> vec3f {
  let single = fresnel.f0 * factors.x + fresnel.f90 * factors.y;
  let meanFresnel = mix(fresnel.f0, vec3f(fresnel.f90), 1.0 / 21.0);
  return single / (1.0 - meanFresnel * (1.0 - factors.x - factors.y));
}

fn baseRadiance(surface: Surface, base: BaseLayer, occlusion: f32) -> vec3f {
  let metal = Fresnel(base.color, 1.0);
  let normal = surface.normalWorldSpace;
  let light = surface.lightWorldSpace;
  let eye = surface.eyeWorldSpace;
  let alpha = base.roughness * base.roughness;

  // How much each part reflects of the point light, and of the environment.
  let eyeHalfway = dot(eye, halfwayOf(light, eye));
  var direct = Reflectance(schlick(base.dielectric, eyeHalfway), schlick(metal, eyeHalfway));
  let factors = lobeAlbedos(eyeCosine(normal, eye), base.roughness).rg;
  var ambient = Reflectance(specularAlbedo(base.dielectric, factors), specularAlbedo(metal, factors));
  if IRIDESCENCE {
    let film = filmOf(surface, base);
    direct = withFilm(direct, film);
    ambient = withFilm(ambient, film);
  }

  var highlight: f32;
  var mirrorNormal = normal;
  if ANISOTROPY {
    let anisotropy = anisotropyOf(surface);
    highlight = anisotropicLobe(surface, anisotropy, alpha);
    mirrorNormal = bentNormal(surface, anisotropy, base.roughness);
  } else {
    highlight = ggxLobe(normal, light, eye, alpha);
  }

  // Light that bounced between microfacets has lost its direction.
  let irradiance = occlusion * environmentIrradiance(normal);
  let singleScatter = mix(1.0, factors.x + factors.y, maxChannel(specularShare(base, ambient)));
  let reflection = mix(irradiance, occlusion * reflectedRadiance(mirrorNormal, eye, base.roughness), singleScatter);
  let specular = specularShare(base, direct) * surface.lightIntensity * highlight + specularShare(base, ambient) * reflection;

  // The light's power is an intensity, as in KHR_lights_punctual: white reflects 1/π of it.
  let lambert = surface.lightIntensity * saturate(dot(normal, light)) / PI;
  let diffuse = diffuseShare(base, direct) * lambert + diffuseShare(base, ambient) * irradiance;
  if TRANSMISSION {
    return specular + mix(diffuse, diffuseShare(base, ambient) * transmittedRadiance(surface, base.roughness), transmissionOf(surface));
  }
  return specular + diffuse;
}

fn pbr(surface: Surface) -> vec3f {
  let map = metallicRoughnessMapAt(surface.uvs);
  var stored = map.r;
  if !PACKED_OCCLUSION { stored = occlusionMapAt(surface.uvs).r; }
  let occlusion = mix(1.0, stored, material.occlusionStrength);
  var radiance = baseRadiance(surface, baseLayerOf(surface, map), occlusion);
  if SHEEN { radiance = withSheen(surface, radiance, occlusion); }
  radiance += emission(surface.uvs);
  if CLEARCOAT { radiance = withClearcoat(surface, radiance, occlusion); }
  return radiance;
}
