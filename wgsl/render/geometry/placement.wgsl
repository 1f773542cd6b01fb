// The transforms of a primitive's instances. src/render/geometry/placement.ts fills it.
#include "../../common/direction.wgsl"

struct Instance {
  worldFromObject: mat4x4f,
  // The inverse transpose.
  normalMatrix: mat3x3f,
  // The sign of the determinant.
  handedness: f32,
  // Its index in the scene.
  id: f32,
  // Linear. It multiplies the base colour.
  color: vec3f,
}

struct Placement {
  // Subtracted before the transform, to keep precision when the vertices are far from their origin.
  originObjectSpace: vec3f,
  // The height map's width on the surface, in object space, times the material's height scale.
  heightUnit: f32,
  instances: array<Instance>,
}

fn placePoint(instance: Instance, origin: vec3f, positionObjectSpace: vec3f) -> vec3f {
  return (instance.worldFromObject * vec4f(positionObjectSpace - origin, 1.0)).xyz;
}

fn placeNormal(instance: Instance, normalObjectSpace: vec3f) -> vec3f {
  return directionOr(instance.normalMatrix * normalObjectSpace, vec3f(0.0, 0.0, 1.0));
}

fn placeTangent(instance: Instance, tangentObjectSpace: vec4f) -> vec4f {
  let direction = (instance.worldFromObject * vec4f(tangentObjectSpace.xyz, 0.0)).xyz;
  let handedness = select(1.0, -1.0, tangentObjectSpace.w < 0.0) * instance.handedness;
  return vec4f(directionOr(direction, vec3f(1.0, 0.0, 0.0)), handedness);
}
