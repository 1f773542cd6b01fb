// WGSL promises nothing about infinities and NaN, and may flush tiny values to zero. These
// functions stay inside the range where it does promise.

const TINY = 1e-36;
const HUGE = 1e36;

// 1 / sqrt(x), or 0 where x is too small or too large to trust.
fn inverseRoot(x: f32) -> f32 {
  return select(0.0, inverseSqrt(max(x, TINY)), (x > TINY) & (x < HUGE));
}

// A factor that brings v's largest component to 1, so that its squares can be taken.
fn unitScale(v: vec3f) -> f32 {
  let largest = max(abs(v.x), max(abs(v.y), abs(v.z)));
  return select(1.0, 1 / clamp(largest, TINY, HUGE), largest > 0);
}

// The direction of a vector of any length, or zero.
fn directionOf(v: vec3f) -> vec3f {
  let scaled = v * unitScale(v);
  let inverseLength = inverseRoot(dot(scaled, scaled));
  return select(vec3f(), scaled * inverseLength, inverseLength > 0);
}

// acos within 2e-8 (Abramowitz and Stegun 4.4.46). WGSL's own may be off by 7e-5.
fn angleOf(cosine: f32) -> f32 {
  let x = min(abs(cosine), 1);
  var series = -0.0012624911 * x + 0.0066700901;
  series = series * x - 0.0170881256;
  series = series * x + 0.0308918810;
  series = series * x - 0.0501743046;
  series = series * x + 0.0889789874;
  series = series * x - 0.2145988016;
  series = series * x + 1.5707963050;
  let acute = sqrt(1 - x) * series;
  return select(acute, 3.14159265 - acute, cosine < 0);
}
