// A small model of glTF's metallic-roughness material under the studio light, after
// wgsl/render/lighting/pbr.wgsl.
import {
  at,
  baseColor,
  emission,
  meshNormal,
  METALLIC_ROUGHNESS_SLOT,
  orm,
  sampleSlot,
} from '../trace/surface';
import {
  add,
  addScaled,
  direction,
  dot,
  mix,
  mul,
  saturate,
  scale,
  splat,
  sub,
  W,
  withW,
  X,
  Y,
  Z,
} from '../trace/vector';
import { irradiance, radiance } from './studio';
import { Look, lookOf, shadingNormal, view } from './view';

const MIN_ROUGHNESS: f32 = 0.045;

/** The share of what lies behind the last shaded point that shows through it. */
export namespace shaded {
  export let transmitted: v128 = splat(0);
}

function largest(color: v128): f32 {
  return max(X(color), max(Y(color), Z(color)));
}

function eyeCosine(normal: v128): f32 {
  return X(saturate(splat(dot(normal, view.eye))));
}

function schlickWeight(cosine: f32): f32 {
  const rest = f32(1) - cosine;
  return rest * rest * rest * rest * rest;
}

/** What a rough surface reflects. Its lobe leans from the mirror direction to the normal. */
function reflection(normal: v128, roughness: f32): v128 {
  const mirrored = sub(scale(normal, dot(normal, view.eye) * 2), view.eye);
  return radiance(direction(mix(mirrored, normal, roughness * roughness)), roughness);
}

/**
 * The share of a uniform light that a GGX lobe reflects, with multiple scattering. Its factors on F0 and
 * F90 are a fit to wgsl/render/environment/albedo-table.wgsl.
 */
function specularAlbedo(f0: v128, f90: f32, cosine: f32, roughness: f32): v128 {
  const smoothness = f32(1) - roughness;
  const onF90 = min(schlickWeight(cosine), smoothness * smoothness) * (f32(1) - roughness * 0.5);
  const onF0 = f32(1) - roughness * roughness * roughness * (cosine * 0.4 + 0.3) - onF90;
  const single = add(scale(f0, onF0), splat(f90 * onF90));
  const meanFresnel = mix(f0, splat(f90), 1.0 / 21);
  return f32x4.div(single, sub(splat(1), scale(meanFresnel, f32(1) - onF0 - onF90)));
}

/** The radiance of the point in hand, with its alpha. */
export function shade(isBackFace: bool): v128 {
  const look = lookOf(at.partIndex);
  const color = baseColor();
  shaded.transmitted = splat(0);
  if (f32.load(look, Look.isUnlit) !== 0) return color;

  const side: f32 = isBackFace ? -1 : 1;
  const normal = scale(shadingNormal(), side);
  const stored = saturate(orm());
  const occlusion = X(stored);
  const metallic = Z(stored);
  let roughness = Y(stored);
  let f0 = v128.load(look, Look.f0);
  const glossiness = f32.load(look, Look.glossiness);
  if (glossiness >= 0) {
    const map = sampleSlot(METALLIC_ROUGHNESS_SLOT);
    // The square stands in for the sRGB curve.
    f0 = mul(f0, mul(map, map));
    roughness = f32(1) - glossiness * W(map);
  }
  roughness = max(roughness, MIN_ROUGHNESS);

  const cosine = eyeCosine(normal);
  const dielectric = specularAlbedo(f0, f32.load(look, Look.f90), cosine, roughness);
  const specular =
    metallic > 0
      ? mix(dielectric, specularAlbedo(color, 1, cosine, roughness), metallic)
      : dielectric;
  const diffuse = scale(color, (f32(1) - metallic) * (f32(1) - largest(dielectric)));
  const transmission = f32.load(look, Look.transmission);
  shaded.transmitted = scale(mul(diffuse, v128.load(look, Look.transmittance)), transmission);
  const scattered = scale(mul(diffuse, irradiance(normal)), f32(1) - transmission);
  let light = addScaled(
    emission(),
    add(mul(specular, reflection(normal, roughness)), scattered),
    occlusion,
  );

  const clearcoat = f32.load(look, Look.clearcoat);
  if (clearcoat > 0) {
    const coatNormal = scale(direction(meshNormal()), side);
    const coatRoughness = max(f32.load(look, Look.clearcoatRoughness), MIN_ROUGHNESS);
    const fresnel = schlickWeight(eyeCosine(coatNormal)) * 0.96 + 0.04;
    light = mix(
      light,
      scale(reflection(coatNormal, coatRoughness), occlusion),
      clearcoat * fresnel,
    );
  }
  return withW(light, W(color));
}

/** Khronos PBR Neutral, as in wgsl/render/lighting/tone-mapping.wgsl. */
export function toneMap(light: v128): v128 {
  const toe = min(max(min(X(light), min(Y(light), Z(light))), 0), 0.08);
  const color = sub(light, splat(toe - toe * toe * 6.25));
  const peak = largest(color);
  if (peak <= 0.76) return color;
  const newPeak = f32(1) - f32(0.24 * 0.24) / (peak + 0.24 - 0.76);
  return mix(splat(newPeak), scale(color, newPeak / peak), f32(1) / ((peak - newPeak) * 0.15 + 1));
}
