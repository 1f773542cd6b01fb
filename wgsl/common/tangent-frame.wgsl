// Tangent space as bakers define it, and its exact inverse.
#include "direction.wgsl"

// Columns T, B and N, from a normal and a tangent that were unit at the vertices and have been
// interpolated but NOT normalised since.
fn tangentFrame(normal: vec3f, tangent: vec4f) -> mat3x3f {
  let handedness = select(1.0, -1.0, tangent.w < 0.0);
  return mat3x3f(tangent.xyz, handedness * cross(normal, tangent.xyz), normal);
}

// A unit normal in the frame's own space.
fn fromTangentSpace(frame: mat3x3f, normalTangentSpace: vec3f) -> vec3f {
  return directionOr(frame * normalTangentSpace, directionOr(frame[2], vec3f(0.0, 0.0, 1.0)));
}

// The unit vector that `fromTangentSpace` turns into `normal`. Inside a triangle the frame is not
// orthonormal, so this takes the adjugate, where the transpose would be only close.
fn toTangentSpace(frame: mat3x3f, normal: vec3f) -> vec3f {
  let cofactors = mat3x3f(cross(frame[1], frame[2]), cross(frame[2], frame[0]), cross(frame[0], frame[1]));
  return directionOr(sign(dot(frame[0], cofactors[0])) * (normal * cofactors), vec3f(0.0, 0.0, 1.0));
}
