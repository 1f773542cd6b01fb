// Anisotropic filtering in the shader, for a sampler that has none: the mean of trilinear taps along
// the major axis of the footprint. Unlike a sampler's own, it is the same on every driver.

// A footprint that is longer than this many times its width is blurred across.
const MAX_TAPS = 8.0;

fn sampleAnisotropic(map: texture_2d<f32>, mapSampler: sampler, uv: vec2f, dx: vec2f, dy: vec2f) -> vec4f {
  let size = vec2f(textureDimensions(map));
  let texels = vec2f(length(dx * size), length(dy * size));
  let majorAxis = select(dy, dx, texels.x >= texels.y);
  let major = max(texels.x, texels.y);
  let minor = max(min(texels.x, texels.y), 1.0);
  // The 0.01 keeps rounding error from adding a tap where the ratio is a whole number.
  let taps = clamp(ceil(major / minor - 0.01), 1.0, MAX_TAPS);
  let level = log2(max(major / taps, 1.0));
  var sum = vec4f(0.0);
  for (var tap = 0.5; tap < taps; tap += 1.0) {
    sum += textureSampleLevel(map, mapSampler, uv + majorAxis * (tap / taps - 0.5), level);
  }
  return sum / taps;
}
