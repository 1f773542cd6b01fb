// Photometric stereo. Each pixel starts from a matte fit, and is refined by Gauss-Newton steps on
//
//   brightness = max(dot(g, light), 0) + ambient * |g| + gloss * highlight(g / |g|, light)
//
// The highlight's shape is the whole sample's. Its strength is the pixel's own, drawn to the sample's.
#include "../common/dispatch.wgsl"
#include "photo-matte.wgsl"

override GLOSSY: bool;

// It stays zero for a black pixel.
struct Result {
  // The normal times the albedo.
  g: array<f32, 3>,
  misfit: f32,
  // A bit for each light that reaches the pixel, if only two do.
  litPair: f32,
}

@group(0) @binding(3) var<storage, read_write> results: array<Result>;

// This many lights find the neighbourhood of the solution. Only the last steps use them all.
const COARSE_LIGHTS = 16u;
const COARSE_STEPS = 6;
const FINE_STEPS = 4;
// A step shorter than this fraction of the albedo is the last: about half a degree.
const CONVERGED = 0.01;
// How far a real highlight may be from the model's, as a fraction of its brightness.
const HIGHLIGHT_ERROR = 0.25;
// The weight that draws a pixel's gloss to the sample's, for each light.
const GLOSS_PRIOR = 2e-4;
// Above the ambient light, as fractions of the albedo: dark below the first, and lit above the second.
const DARK = vec2f(0.02, 0.2);
// The typical cosine of a light that a pixel has just turned from. It settles one that only two reach.
const AVERTED = -0.12;
// The residual, as a fraction of the mean brightness, that costs half as much as an outlier.
const MISFIT_SCALE = 0.05;
// Where an outlier costs 1: calling a sample a cast shadow, and an albedo far from the sample's.
const CAST_SHADOW_COST = 0.1;
const ODD_ALBEDO_COST = 0.4;
// `litPair` is kept in a byte. With more lights, few pixels have only two.
const MAX_PAIRED_LIGHTS = 8u;
// Light reflected from nearby fills a cast shadow to about this fraction of the albedo.
const PAIR_SHADOW = 0.12;

struct Surface {
  g: vec3f,
  gloss: f32,
  // The mean cost of the samples before the last step.
  misfit: f32,
}

// The bias keeps a light straight behind the sample from giving zero.
fn halfwayTo(light: vec3f) -> vec3f {
  return normalize(light + vec3f(0.0, 0.0, 1.001));
}

// The highlight, which is about 1 at its peak, in w, and its gradient by the normal in xyz. It is a
// generalised Trowbridge-Reitz distribution with Schlick's masking.
fn highlight(normal: vec3f, light: vec3f, reflectance: Reflectance) -> vec4f {
  let halfway = halfwayTo(light);
  let cosine = dot(normal, halfway);
  let exponent = select(2.0, 16.0, reflectance.shortTail != 0u);
  let sharpness = 2.0 / (exponent * reflectance.roughness * reflectance.roughness);
  let base = 1.0 / (1.0 + sharpness * (1.0 - cosine * cosine));
  let square = base * base;
  let eighth = (square * square) * (square * square);
  let distribution = select(square, eighth * eighth, reflectance.shortTail != 0u);
  let facing = max(dot(normal, light), 0.0);
  let value = distribution * facing / ((0.9 * facing + 0.1) * (0.9 * abs(normal.z) + 0.1));
  let slope = 2.0 * exponent * sharpness * cosine * base;
  return value * vec4f(slope * (halfway - cosine * normal), 1.0);
}

// The Geman-McClure loss, from 0 to 1.
fn cost(residual: f32) -> f32 {
  return 1.0 - 1.0 / (1.0 + residual * residual);
}

// One reweighted Gauss-Newton step with the first `count` lights.
fn refine(pixel: Pixel, surface: Surface, count: u32, tolerance: f32) -> Surface {
  let reflectance = tile.reflectance;
  let albedo = max(length(surface.g), 1e-3);
  let normal = surface.g / albedo;
  var equations: Equations;
  // The gloss's row of the normal equations, with its diagonal in w, and its right-hand side.
  let usualGloss = select(1.0, reflectance.gloss / pixel.mean, GLOSSY);
  let priorWeight = GLOSS_PRIOR * f32(count) * albedo * albedo / (usualGloss * usualGloss);
  let shortfall = select(0.0, usualGloss - surface.gloss, GLOSSY);
  var glossRow = vec4f(0.0, 0.0, 0.0, priorWeight);
  var glossRhs = priorWeight * shortfall;
  var misfit = glossRhs * shortfall / (MISFIT_SCALE * MISFIT_SCALE);

  for (var i = 0u; i < count; i++) {
    let sample = sampleAt(pixel, i);
    let light = tile.lights[i].direction;
    var lobe = vec4f(0.0);
    if (GLOSSY) {
      lobe = highlight(normal, light, reflectance);
    }
    let diffuse = dot(surface.g, light);
    let specular = surface.gloss * lobe.w;
    let direct = abs(sample) - reflectance.ambient * albedo;
    let residual = direct - diffuse - specular;
    // A clipped sample says only that the pixel is at least that bright.
    let isClipped = sample < 0.0;
    let asLit = cost(select(residual, 0.0, isClipped && residual < 0.0) / MISFIT_SCALE);
    let asShadow = cost(direct / MISFIT_SCALE);
    misfit += select(min(asLit, asShadow + CAST_SHADOW_COST), asShadow, diffuse < 0.0);

    let unit = tolerance * albedo + HIGHLIGHT_ERROR * specular;
    let confidence = tolerance * albedo / unit;
    let lit = ramp(DARK, direct / albedo);
    let trust = confidence * confidence * robustWeight(residual / unit, direct - specular);
    var weight = max(select(trust * lit, 0.0, isClipped), reflectance.minWeight);
    var goal = residual;
    if (lit == 0.0) {
      goal += (1.0 - reflectance.minWeight) * AVERTED * albedo;
      // A light far behind the pixel says nothing more.
      weight *= select(1.0, 0.02 + 0.98 * reflectance.minWeight, diffuse < 2.0 * AVERTED * albedo);
    }
    let row = light + reflectance.ambient * normal + surface.gloss / albedo * lobe.xyz;
    addEquation(&equations, row, goal, weight);
    glossRow += weight * lobe.w * vec4f(row, lobe.w);
    glossRhs += weight * lobe.w * goal;
  }

  // Eliminates the gloss, which leaves three equations.
  equations.matrix -= outer(glossRow.xyz / glossRow.w, glossRow.xyz);
  equations.rhs -= glossRow.xyz * glossRhs / glossRow.w;
  let step = solve(equations, vec3f(0.0));
  let glossStep = (glossRhs - dot(glossRow.xyz, step)) / glossRow.w;
  let damping = min(1.0, 0.5 * albedo / max(length(step), 1e-9));
  let gloss = max(surface.gloss + damping * glossStep, 0.0);
  return Surface(surface.g + damping * step, gloss, misfit / f32(count));
}

// The tolerance halves with each step, down to its least.
fn converge(pixel: Pixel, start: Surface, count: u32, steps: i32, firstTolerance: f32) -> Surface {
  var surface = start;
  var tolerance = firstTolerance;
  for (var step = 0; step < steps; step++) {
    let before = surface.g;
    surface = refine(pixel, surface, count, tolerance);
    if (distance(surface.g, before) < CONVERGED * length(before)) {
      break;
    }
    tolerance = max(0.5 * tolerance, TOLERANCE);
  }
  return surface;
}

// The surface if its bright samples are highlights, and what that leaves of the others is diffuse.
// A higher `power` turns it further to the brightest light.
fn highlightStart(pixel: Pixel, count: u32, power: f32) -> vec3f {
  var sum = vec3f(0.0, 0.0, 1e-9);
  for (var i = 0u; i < count; i++) {
    sum += pow(clamp(abs(sampleAt(pixel, i)), 0.01, 50.0), power) * halfwayTo(tile.lights[i].direction);
  }
  let normal = normalize(sum);
  let reflectance = tile.reflectance;
  var diffuse = 1e-9;
  var facing = 1e-9;
  for (var i = 0u; i < count; i++) {
    let light = tile.lights[i].direction;
    let sample = abs(sampleAt(pixel, i));
    let specular = reflectance.gloss / pixel.mean * highlight(normal, light, reflectance).w;
    let weight = f32(sample > SHADOW.x) / (0.1 + specular);
    diffuse += weight * (sample - specular);
    facing += weight * max(dot(normal, light), 0.0);
  }
  return normal * clamp(diffuse / facing, 0.2, 10.0);
}

// A pixel in a highlight may be far from its matte fit, so two other starts compete with that one.
fn fitGlossy(pixel: Pixel, matte: vec3f, count: u32) -> Surface {
  let reflectance = tile.reflectance;
  // The more lights there are, the less likely a fair fit is by chance.
  let goodEnough = select(0.01, 0.2, count >= 8u);
  var best: Surface;
  var leastCost = 1e9;
  var start = matte;
  for (var attempt = 0; attempt < 3; attempt++) {
    let surface = converge(pixel, Surface(start, reflectance.gloss / pixel.mean, 0.0), count, COARSE_STEPS, 8.0 * TOLERANCE);
    let albedoRatio = length(surface.g) * pixel.mean / reflectance.albedo;
    let total = surface.misfit + ODD_ALBEDO_COST * cost(2.0 * log(albedoRatio + 1e-6)) / f32(count);
    if (total < leastCost - 0.002) {
      best = surface;
      leastCost = total;
    }
    if (leastCost < goodEnough || attempt == 2) {
      break;
    }
    start = highlightStart(pixel, count, select(8.0, 1.5, attempt == 1));
  }
  return best;
}

fn litPair(pixel: Pixel, g: vec3f) -> u32 {
  let count = arrayLength(&tile.lights);
  let threshold = (tile.reflectance.ambient + PAIR_SHADOW) * length(g);
  var bits = 0u;
  for (var i = 0u; i < count && count <= MAX_PAIRED_LIGHTS; i++) {
    bits |= u32(abs(sampleAt(pixel, i)) > threshold) << i;
  }
  return select(0u, bits, countOneBits(bits) == 2u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if (index >= tile.pixelCount) {
    return;
  }
  let pixel = decodePixel(index);
  if (pixel.mean < 1e-12) {
    return;
  }
  let count = arrayLength(&tile.lights);
  let coarse = min(count, COARSE_LIGHTS);
  var surface = Surface(fitMatte(pixel, coarse), 0.0, 0.0);
  if (GLOSSY) {
    surface = fitGlossy(pixel, surface.g, coarse);
  }
  surface = converge(pixel, surface, count, FINE_STEPS, 1.5 * TOLERANCE);
  // What the camera sees cannot face away from it.
  let g = vec3f(surface.g.xy, max(surface.g.z, 0.02)) * pixel.mean;
  results[index] = Result(array(g.x, g.y, g.z), surface.misfit, f32(litPair(pixel, surface.g)));
}
