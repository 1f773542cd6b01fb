// A height as two half floats: its rounded value, and what the rounding lost. One alone has 11
// bits, which terraces a 16-bit map, and filtering 32-bit floats is an optional feature.

fn splitHeight(height: f32) -> vec4f {
  let coarse = round(height * 1024.0) / 1024.0;
  return vec4f(coarse, height - coarse, 0.0, 1.0);
}

fn joinHeight(texel: vec4f) -> f32 {
  return texel.r + texel.g;
}
