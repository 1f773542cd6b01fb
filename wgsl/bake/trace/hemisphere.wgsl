// Casts four of each hit's cosine-weighted rays at one chunk of the high mesh: out of the surface for
// occlusion, or into it for thickness. The last chunk adds them to the surface's means.
#include "../../common/dispatch.wgsl"
#include "../bvh/cast-ray.wgsl"
#include "../high/cut-outs.wgsl"

override INWARD = false;

@group(0) @binding(10) var<storage, read_write> surfaces: array<Surface>;
@group(0) @binding(11) var<uniform> firstRay: u32;

// The length of `Surface.lengths`. RAYS_PER_DISPATCH in src/bake/gpu/tracer.ts must equal it.
const RAYS_PER_DISPATCH = 4u;
// How far from its triangle a ray starts, to be clear of rounding error.
const BIAS = 2e-5;
const GOLDEN_FRACTION = 0.61803398875;
// The increments of the R2 low-discrepancy sequence.
const R2 = vec2f(0.75487766625, 0.56984029100);
const TAU = 6.28318530718;

fn rayAccepts(triangle: u32, met: Intersection) -> bool {
  if (!INWARD && parts[triangles[triangle].w].letsLightThrough != 0u) { return false; }
  // A ray inside a part ends where it leaves one, and not where another part pokes in.
  return (!INWARD || met.isBackFace || settings.hitBackFaces != 0u) && !isCutOut(triangle, met.weights);
}

// Shifts the ray pattern by less than its spacing, differently for each texel of a 3×3 block.
// Neighbouring rays stay coherent, and a 3×3 filter sees nine times as many directions (Keller and
// Heidrich 2001, "Interleaved Sampling").
fn patternShift(texel: vec2u) -> vec2f {
  let cell = vec2f(texel % 3u);
  let inBlock = (cell + (cell.yx + 0.5) / 3.0) / 3.0;
  return inBlock * inverseSqrt(f32(settings.hemisphereRays)) + R2 * f32(batch.ordinal);
}

// A point of a Fibonacci lattice, mapped to the hemisphere around +Z with a density of cos θ.
fn hemisphereDirection(ray: u32, shift: vec2f) -> vec3f {
  let point = fract(f32(ray) * vec2f(1.0 / f32(settings.hemisphereRays), GOLDEN_FRACTION) + shift);
  return vec3f(sqrt(point.x) * vec2f(cos(TAU * point.y), sin(TAU * point.y)), sqrt(1.0 - point.x));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if (index >= batch.count || rays[index].hit.kind == HIT_NONE) { return; }
  let side = select(1.0, -1.0, INWARD);
  let normal = side * surfaces[index].normal;
  let face = side * surfaces[index].faceNormal;
  let origin = surfaces[index].position + BIAS * face;
  let across = anyPerpendicular(normal);
  let frame = mat3x3f(across, cross(normal, across), normal);
  let shift = patternShift(unpackTexel(rays[index].texel));
  let tMax = select(settings.aoDistance, settings.thicknessRange, INWARD);

  var lengths = select(surfaces[index].lengths, vec4f(tMax), chunk.index == 0u);
  var sum = vec4f(0.0);
  for (var i = 0u; i < min(RAYS_PER_DISPATCH, settings.hemisphereRays - firstRay); i++) {
    let direction = frame * hemisphereDirection(firstRay + i, shift);
    // The shading normal's hemisphere dips under the triangle. Rays there are mirrored in its plane,
    // so that a smooth surface does not shadow itself.
    let mirrored = direction - 2.0 * min(dot(direction, face), 0.0) * face;
    if (INWARD || lengths[i] == tMax) { lengths[i] = castRay(origin, mirrored, lengths[i], !INWARD).distance; }
    sum += select(vec4f(direction, 1.0) * f32(lengths[i] < tMax), vec4f(lengths[i]), INWARD);
  }

  let mean = sum / f32(settings.hemisphereRays);
  if (chunk.isLast == 0u) {
    surfaces[index].lengths = lengths;
  } else if (INWARD) {
    surfaces[index].thickness = select(surfaces[index].thickness, 0.0, firstRay == 0u) + mean.x;
  } else {
    surfaces[index].blocked = select(surfaces[index].blocked, vec4f(0.0), firstRay == 0u) + mean;
  }
}
