// The height map as a surface around one fragment, and the bump normal that it gives.
//
// It is measured through screen-space derivatives (Mikkelsen 2010, "Bump Mapping Unparametrized
// Surfaces on the GPU"), since unit tangents know nothing of how UVs are stretched or sheared.
#include "../lighting/globals.wgsl"
#include "material.wgsl"

struct HeightField {
  uv: Uv,
  // On the side that the eye sees.
  normalWorldSpace: vec3f,
  // Pixels crossed by a step along the surface: `stepWorldSpace * screenGradients`.
  screenGradients: mat2x3f,
  depthWorldSpace: f32,
  // 1 on front faces. -1 on back faces, where bumps become dents.
  facing: f32,
}

fn screenGradients(positionWorldSpace: vec3f, normalWorldSpace: vec3f) -> mat2x3f {
  let alongX = dpdx(positionWorldSpace);
  let acrossY = cross(dpdy(positionWorldSpace), normalWorldSpace);
  let area = dot(alongX, acrossY);
  let scale = sign(area) / max(abs(area), 1e-30);
  return mat2x3f(acrossY * scale, cross(normalWorldSpace, alongX) * scale);
}

// A height, mirrored about 0.5 on back faces.
fn facingLevel(field: HeightField, level: f32) -> f32 {
  return 0.5 + field.facing * (level - 0.5);
}

fn heightAt(field: HeightField, offset: vec2f) -> f32 {
  return facingLevel(field, mapHeight(Uv(field.uv.at + offset, field.uv.dx, field.uv.dy)));
}

// A unit vector on the eye's side.
fn bumpNormal(field: HeightField) -> vec3f {
  // Central differences over a texel, or over the pixel where that is wider.
  let texel = 1.0 / vec2f(material.heightSampler.size);
  let delta = max(texel, 0.5 * max(abs(field.uv.dx), abs(field.uv.dy)));
  let rise = vec2f(
    heightAt(field, vec2f(delta.x, 0.0)) - heightAt(field, vec2f(-delta.x, 0.0)),
    heightAt(field, vec2f(0.0, delta.y)) - heightAt(field, vec2f(0.0, -delta.y)),
  );
  let slopeUv = rise / (2.0 * delta);
  let slopeScreen = vec2f(dot(slopeUv, field.uv.dx), dot(slopeUv, field.uv.dy));
  return normalize(field.normalWorldSpace - field.depthWorldSpace * (field.screenGradients * slopeScreen));
}
