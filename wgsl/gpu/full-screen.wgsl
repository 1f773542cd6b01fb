struct ScreenPoint {
  @builtin(position) pixel: vec4f,
  @location(0) uv: vec2f,
}

// One triangle that covers the target.
@vertex
fn fullScreen(@builtin(vertex_index) corner: u32) -> ScreenPoint {
  let uv = vec2f(f32((corner << 1u) & 2u), f32(corner & 2u));
  return ScreenPoint(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}
