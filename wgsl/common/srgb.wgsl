// The sRGB transfer curve (IEC 61966-2-1).

fn srgbToLinear(encoded: vec3f) -> vec3f {
  let curve = pow((max(encoded, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4));
  return select(curve, encoded / 12.92, encoded <= vec3f(0.04045));
}

fn linearToSrgb(color: vec3f) -> vec3f {
  let curve = 1.055 * pow(max(color, vec3f(0.0031308)), vec3f(1.0 / 2.4)) - 0.055;
  return select(curve, color * 12.92, color <= vec3f(0.0031308));
}
