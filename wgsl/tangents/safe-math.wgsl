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

// Angles from their sines and cosines, which need not be normalised; a right angle if both are 0.
// The series is atan's within 1e-5 (Abramowitz and Stegun 4.4.47), tighter than WGSL's own promise.
// The constants are rounded so that the sharpest corner still weighs a little.
fn anglesOf(sines: vec3f, cosines: vec3f) -> vec3f {
  let y = sines + TINY;
  let x = abs(cosines);
  let r = (x - y) / (x + y);
  let rr = r * r;
  let atan = r * (0.9998660 + rr * (-0.3302995 + rr * (0.1801410 + rr * (-0.0851330 + rr * 0.0208351))));
  let fromRightAngle = 0.7854096 + atan;
  return 1.57082 + select(-fromRightAngle, fromRightAngle, cosines < vec3f());
}
