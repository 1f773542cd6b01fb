// Photometric stereo. Each pixel starts from a matte fit, and is refined by Gauss-Newton steps on
//
//   brightness = max(dot(g, light), 0) + ambient * |g| + gloss * highlight(g / |g|, light)
//
// The specular lobe's shape is shared by all pixels. Its strength is fitted for each, with a prior
// towards the shared value.
#include "../common/dispatch.wgsl"
#include "photo-matte.wgsl"

override GLOSSY: bool;

// It stays zero for a black pixel.
struct Result {
  // The normal times the albedo.
  g: array<f32, 3>,
  loss: f32,
  // A bit for each light that reaches the pixel, if only two do.
  litPair: f32,
}

@group(0) @binding(3) var<storage, read_write> results: array<Result>;

// The first steps use only this many lights, for speed. The last steps use them all.
const COARSE_LIGHTS = 16u;
const COARSE_STEPS = 6;
const FINE_STEPS = 4;
// A step shorter than this fraction of the albedo is the last: about half a degree.
const CONVERGED = 0.01;
// How far a real highlight may be from the model's, as a fraction of its brightness.
const HIGHLIGHT_ERROR = 0.25;
// The weight, per light, of the prior that pulls a pixel's gloss towards the shared value.
const GLOSS_PRIOR = 2e-4;
// Direct light, as a fraction of the albedo: an observation is in shadow below x, and lit above y.
const DARK = vec2f(0.02, 0.2);
// The N·L assumed for a light that does not reach the pixel. It supplies the third equation where
// only two lights do.
const BACKLIT_COSINE = -0.12;
// The residual, as a fraction of the mean brightness, that costs half as much as an outlier.
const LOSS_SCALE = 0.05;
// Penalties, where an outlier costs 1: for explaining an observation as a cast shadow, and for an
// albedo far from the median.
const CAST_SHADOW_COST = 0.1;
const ODD_ALBEDO_COST = 0.4;
// `litPair` is kept in a byte. With more lights, few pixels have only two.
const MAX_PAIRED_LIGHTS = 8u;
// Light reflected from nearby fills a cast shadow to about this fraction of the albedo.
const PAIR_SHADOW = 0.12;

struct Surface {
  g: vec3f,
  gloss: f32,
  // The mean robust loss of the observations, before the last step.
  loss: f32,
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
  var loss = glossRhs * shortfall / (LOSS_SCALE * LOSS_SCALE);

  for (var i = 0u; i < count; i++) {
    let observed = observationAt(pixel, i);
    let light = tile.lights[i].direction;
    var lobe = vec4f(0.0);
    if (GLOSSY) {
      lobe = highlight(normal, light, reflectance);
    }
    let diffuse = dot(surface.g, light);
    let specular = surface.gloss * lobe.w;
    let direct = abs(observed) - reflectance.ambient * albedo;
    let residual = direct - diffuse - specular;
    // A clipped observation is only a lower bound on the brightness.
    let isClipped = observed < 0.0;
    let asLit = cost(select(residual, 0.0, isClipped && residual < 0.0) / LOSS_SCALE);
    let asShadow = cost(direct / LOSS_SCALE);
    loss += select(min(asLit, asShadow + CAST_SHADOW_COST), asShadow, diffuse < 0.0);

    let unit = tolerance * albedo + HIGHLIGHT_ERROR * specular;
    let confidence = tolerance * albedo / unit;
    let lit = ramp(DARK, direct / albedo);
    let inlierWeight = confidence * confidence * robustWeight(residual / unit, direct - specular);
    var weight = max(select(inlierWeight * lit, 0.0, isClipped), reflectance.minWeight);
    var goal = residual;
    if (lit == 0.0) {
      goal += (1.0 - reflectance.minWeight) * BACKLIT_COSINE * albedo;
      // A light well below the pixel's horizon does not constrain the normal.
      weight *= select(1.0, 0.02 + 0.98 * reflectance.minWeight, diffuse < 2.0 * BACKLIT_COSINE * albedo);
    }
    let row = light + reflectance.ambient * normal + surface.gloss / albedo * lobe.xyz;
    addEquation(&equations, row, goal, weight);
    glossRow += weight * lobe.w * vec4f(row, lobe.w);
    glossRhs += weight * lobe.w * goal;
  }

  // Eliminates the gloss (a Schur complement), which leaves three equations.
  equations.matrix -= outer(glossRow.xyz / glossRow.w, glossRow.xyz);
  equations.rhs -= glossRow.xyz * glossRhs / glossRow.w;
  let step = solve(equations, vec3f(0.0));
  let glossStep = (glossRhs - dot(glossRow.xyz, step)) / glossRow.w;
  let damping = min(1.0, 0.5 * albedo / max(length(step), 1e-9));
  let gloss = max(surface.gloss + damping * glossStep, 0.0);
  return Surface(surface.g + damping * step, gloss, loss / f32(count));
}

// The tolerance halves with each step, down to TOLERANCE (graduated non-convexity).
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

// An initial guess that takes the brightest observations to be highlights: the normal is a weighted
// mean of the half vectors. A higher `power` favours the brightest light more.
fn highlightStart(pixel: Pixel, count: u32, power: f32) -> vec3f {
  var sum = vec3f(0.0, 0.0, 1e-9);
  for (var i = 0u; i < count; i++) {
    sum += pow(clamp(abs(observationAt(pixel, i)), 0.01, 50.0), power) * halfwayTo(tile.lights[i].direction);
  }
  let normal = normalize(sum);
  let reflectance = tile.reflectance;
  var diffuse = 1e-9;
  var facing = 1e-9;
  for (var i = 0u; i < count; i++) {
    let light = tile.lights[i].direction;
    let observed = abs(observationAt(pixel, i));
    let specular = reflectance.gloss / pixel.mean * highlight(normal, light, reflectance).w;
    let weight = f32(observed > SHADOW.x) / (0.1 + specular);
    diffuse += weight * (observed - specular);
    facing += weight * max(dot(normal, light), 0.0);
  }
  return normal * clamp(diffuse / facing, 0.2, 10.0);
}

// A pixel in a highlight may be far from its matte fit, so two more initial guesses are tried.
fn fitGlossy(pixel: Pixel, matte: vec3f, count: u32) -> Surface {
  let reflectance = tile.reflectance;
  // With many lights, a wrong solution rarely fits well, so the search can stop sooner.
  let goodEnough = select(0.01, 0.2, count >= 8u);
  var best: Surface;
  var leastCost = 1e9;
  var start = matte;
  for (var attempt = 0; attempt < 3; attempt++) {
    let surface = converge(pixel, Surface(start, reflectance.gloss / pixel.mean, 0.0), count, COARSE_STEPS, 8.0 * TOLERANCE);
    let albedoRatio = length(surface.g) * pixel.mean / reflectance.albedo;
    let total = surface.loss + ODD_ALBEDO_COST * cost(2.0 * log(albedoRatio + 1e-6)) / f32(count);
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
    bits |= u32(abs(observationAt(pixel, i)) > threshold) << i;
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
  // A visible surface cannot face away from the camera.
  let g = vec3f(surface.g.xy, max(surface.g.z, 0.02)) * pixel.mean;
  results[index] = Result(array(g.x, g.y, g.z), surface.loss, f32(litPair(pixel, surface.g)));
}
