// How a normal is stored in 8 or 16 bits. `maxCode` is 255 or 65535.
//
// It is the usual 2c / maxCode - 1, which has no code for zero: 128 would lean by 0.2°, and the
// other way across a mirror seam. So the two middle codes, 127 and 128, both mean exactly zero.
// Taking both keeps a flat map flat when a channel is inverted.

// Takes whole codes, so decode texels first and filter afterwards.
fn decodeNormal(codes: vec3f, maxCode: f32) -> vec3f {
  let halfSteps = 2.0 * codes - maxCode;
  return select(halfSteps / maxCode, vec3f(0.0), abs(halfSteps) < vec3f(1.5));
}

fn encodeNormal(unitNormal: vec3f, maxCode: f32) -> vec3u {
  // Zero lies on a tie. The nudge makes rounding noise around it give 128, as people expect.
  let codes = floor((0.5 + 0.5 * unitNormal) * maxCode + (0.5 + 1.0 / 64.0));
  return vec3u(clamp(codes, vec3f(0.0), vec3f(maxCode)));
}

// The normal of a map that stores only x and y.
fn rebuildZ(xy: vec2f) -> vec3f {
  return vec3f(xy, sqrt(max(0.0, 1.0 - dot(xy, xy))));
}
