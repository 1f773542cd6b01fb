// Normalising that is safe at any scale.
//
// WGSL promises nothing about a division by zero, and may flush tiny values to zero. So each
// divisor has TINY added, and each result is checked once, by its bits.

const TINY = 1e-37;

// Whether x lies between about 1e-30 and 1e30. The bits of a NaN or an infinity lie above that.
fn isOrdinary(x: f32) -> bool {
  return bitcast<u32>(x) - 0x0d000000u < 0x64000000u;
}

// The direction of a vector of any length, or `fallback` if it has none.
fn directionOr(v: vec3f, fallback: vec3f) -> vec3f {
  let scaled = v * (1 / (dot(abs(v), vec3f(0.0625)) + TINY));
  let lengthSquared = dot(scaled, scaled);
  return select(fallback, scaled * inverseSqrt(lengthSquared + TINY), isOrdinary(lengthSquared));
}

// A unit vector perpendicular to the unit vector `n` (Duff et al. 2017, "Building an Orthonormal
// Basis, Revisited").
fn anyPerpendicular(n: vec3f) -> vec3f {
  let side = select(-1.0, 1.0, n.z >= 0.0);
  let a = -1.0 / (side + n.z);
  return vec3f(1.0 + side * n.x * n.x * a, side * n.x * n.y * a, -side * n.x);
}
