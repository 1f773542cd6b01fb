// The vertex stage of everything that draws surfaces.
#include "../lighting/globals.wgsl"
#include "extra-attributes.wgsl"
#include "placement.wgsl"
#include "../../common/tangent-frame.wgsl"

@group(2) @binding(0) var<storage> placement: Placement;

struct Vertex {
  @builtin(instance_index) instance: u32,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
  @location(3) tangent: vec4f,
}

struct Varyings {
  @builtin(position) pixel: vec4f,
  @location(0) positionWorldSpace: vec3f,
  @location(1) normalWorldSpace: vec3f,
  @location(2) tangentWorldSpace: vec4f,
  @location(3) uv: vec2f,
  @location(4) otherUvs: vec4f,
  // With multisampling, a pixel's centre may lie outside the triangle, where a varying would be
  // extrapolated. Those that need no derivatives use centroid sampling.
  @location(5) @interpolate(perspective, centroid) color: vec4f,
  @location(6) lightTangentSpace: vec3f,
  @location(7) eyeTangentSpace: vec3f,
  // The distance from height 0 to height 1, along the normal.
  @location(8) depthWorldSpace: f32,
  // In degrees; negative where the file has no tangents.
  @location(9) @interpolate(perspective, centroid) tangentError: f32,
  @location(10) @interpolate(flat) instance: u32,
}

fn tangentError(own: vec4f, generated: vec4f) -> f32 {
  if own.w == 0.0 { return -1.0; }
  if own.w * generated.w < 0.0 { return 180.0; }
  let direction = directionOr(own.xyz, -generated.xyz);
  // From the chord, since acos loses small angles.
  return degrees(2.0 * asin(min(1.0, 0.5 * distance(direction, generated.xyz))));
}

@vertex
fn placeVertex(vertex: Vertex, extra: ExtraAttributes) -> Varyings {
  let instance = placement.instances[vertex.instance];
  let position = placePoint(instance, placement.originObjectSpace, vertex.position);
  let normal = placeNormal(instance, vertex.normal);
  let tangent = placeTangent(instance, vertex.tangent);
  let frame = tangentFrame(normal, tangent);
  let unitNormal = directionOr(vertex.normal, vec3f(0.0, 0.0, 1.0));
  let scaleAlongNormal = dot(normal, (instance.worldFromObject * vec4f(unitNormal, 0.0)).xyz);

  var out: Varyings;
  out.pixel = globals.clipFromWorld * vec4f(position, 1.0);
  out.positionWorldSpace = position;
  out.normalWorldSpace = normal;
  out.tangentWorldSpace = tangent;
  out.uv = vertex.uv;
  out.otherUvs = extra.otherUvs;
  out.color = extra.color * vec4f(instance.color, 1.0);
  // A vector on the left multiplies by the transpose. Unnormalised, both interpolate exactly.
  out.lightTangentSpace = towardsLight(position) * frame;
  out.eyeTangentSpace = towardsEye(position) * frame;
  out.depthWorldSpace = globals.depth * placement.heightUnit * scaleAlongNormal;
  out.tangentError = tangentError(extra.fileTangent, vertex.tangent);
  out.instance = vertex.instance;
  return out;
}
