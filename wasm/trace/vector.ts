// Vectors, each in one SIMD register. Three-component functions ignore the fourth lane.

export function vec3(x: f32, y: f32, z: f32): v128 {
  return f32x4(x, y, z, 0);
}

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function X(v: v128): f32 {
  return f32x4.extract_lane(v, 0);
}

export function Y(v: v128): f32 {
  return f32x4.extract_lane(v, 1);
}

export function Z(v: v128): f32 {
  return f32x4.extract_lane(v, 2);
}

export function W(v: v128): f32 {
  return f32x4.extract_lane(v, 3);
}

export function withW(v: v128, w: f32): v128 {
  return f32x4.replace_lane(v, 3, w);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function scale(v: v128, factor: f32): v128 {
  return mul(v, splat(factor));
}

export function addScaled(a: v128, b: v128, factor: f32): v128 {
  return add(a, scale(b, factor));
}

export function mix(a: v128, b: v128, share: f32): v128 {
  return addScaled(a, sub(b, a), share);
}

/** Each lane limited to the range from 0 to 1. NaN becomes 0. */
export function saturate(v: v128): v128 {
  return f32x4.pmin(splat(1), f32x4.pmax(splat(0), v));
}

export function dot(a: v128, b: v128): f32 {
  const products = mul(a, b);
  return X(products) + Y(products) + Z(products);
}

export function length(v: v128): f32 {
  return sqrt(dot(v, v));
}

export function yzx(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 1, 2, 0, 3);
}

export function cross(a: v128, b: v128): v128 {
  return yzx(sub(mul(a, yzx(b)), mul(yzx(a), b)));
}

/** The value at barycentric weights (1 − b − c, b, c). */
export function interpolate(atA: v128, atB: v128, atC: v128, b: f32, c: f32): v128 {
  return addScaled(addScaled(scale(atA, f32(1) - b - c), atB, b), atC, c);
}

/** `interpolate` for three vectors in memory, `stride` bytes apart. */
export function interpolateAt(first: usize, stride: usize, b: f32, c: f32): v128 {
  const atB = v128.load(first + stride);
  return interpolate(v128.load(first), atB, v128.load(first + stride * 2), b, c);
}

/** The direction of a vector of any length, or `fallback` if it has none. */
export function directionOr(v: v128, fallback: v128): v128 {
  let squared = dot(v, v);
  if (!(squared > 1e-30 && squared < 1e30)) {
    v = scale(v, f32(1) / dot(f32x4.abs(v), splat(1)));
    squared = dot(v, v);
    if (!(squared > 0 && squared < 2)) return fallback;
  }
  return scale(v, f32(1) / sqrt(squared));
}

/** The direction of a vector, or +Z if it has none. */
export function direction(v: v128): v128 {
  return directionOr(v, vec3(0, 0, 1));
}

/** The unit normal of a triangle, or zero if it has no area. */
export function faceNormal(a: v128, b: v128, c: v128): v128 {
  return directionOr(cross(sub(b, a), sub(c, a)), splat(0));
}

/** As in wgsl/common/direction.wgsl. */
export function anyPerpendicular(n: v128): v128 {
  const side: f32 = Z(n) >= 0 ? 1 : -1;
  const a = f32(-1) / (side + Z(n));
  return vec3(side * X(n) * X(n) * a + 1, side * X(n) * Y(n) * a, -side * X(n));
}

/** The bitangent of an interpolated frame, as in wgsl/common/tangent-frame.wgsl. */
export function bitangentOf(normal: v128, tangent: v128): v128 {
  return scale(cross(normal, tangent), W(tangent) < 0 ? -1 : 1);
}

/** The sum of three axes, weighted by the components of `v`. */
export function combine(xAxis: v128, yAxis: v128, zAxis: v128, v: v128): v128 {
  return addScaled(addScaled(scale(xAxis, X(v)), yAxis, Y(v)), zAxis, Z(v));
}
