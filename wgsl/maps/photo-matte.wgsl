// Fits a Lambertian surface (Woodham 1980). Its brightness under a light l is dot(g, l), where g is its
// normal times its albedo. Shadows and highlights break that rule, so g is first fitted to the
// lit observations below the mean, and then refined by iteratively reweighted least squares.
#include "photo-observations.wgsl"

// Relative to the pixel's mean, an observation is in shadow below x, and fully lit above y.
const SHADOW = vec2f(0.08, 0.3);
// The residual, as a fraction of the albedo, at which an observation's weight is a quarter.
// Early steps allow more.
const TOLERANCE = 0.04;
const MATTE_STEPS = 1;
// A highlight's fringe is faint and wide, so an observation that is too bright is rejected sooner.
const HIGHLIGHT_BIAS = 1.5;

fn outer(a: vec3f, b: vec3f) -> mat3x3f {
  return mat3x3f(a * b.x, a * b.y, a * b.z);
}

// The normal equations of a weighted least-squares fit.
struct Equations {
  matrix: mat3x3f,
  rhs: vec3f,
}

// Adds the equation dot(x, row) = value.
fn addEquation(equations: ptr<function, Equations>, row: vec3f, value: f32, weight: f32) {
  (*equations).matrix += outer(weight * row, row);
  (*equations).rhs += weight * value * row;
}

// Cramer's rule. Gives `fallback` if the matrix is singular, as for coplanar lights.
fn solve(equations: Equations, fallback: vec3f) -> vec3f {
  let m = equations.matrix;
  let adjugate = mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  let volume = dot(m[0], adjugate[0]);
  let trace = m[0].x + m[1].y + m[2].z;
  if (volume <= 1e-7 * trace * trace * trace) {
    return fallback;
  }
  return adjugate * equations.rhs / volume;
}

fn ramp(edges: vec2f, value: f32) -> f32 {
  return saturate((value - edges.x) / (edges.y - edges.x));
}

// The weight of the Geman-McClure estimator. With few lights, the residuals alone cannot identify an
// outlier. So a positive one counts more in a bright observation (a highlight), and a negative one
// in a dark observation (a shadow).
fn robustWeight(residual: f32, observed: f32) -> f32 {
  let brightness = clamp(observed, 0.4, 2.5);
  let biased = residual * select(1.0 / brightness, HIGHLIGHT_BIAS * brightness, residual > 0.0);
  let root = 1.0 / (1.0 + biased * biased);
  return root * root;
}

// Uses the first `count` lights.
fn fitMatte(pixel: Pixel, count: u32) -> vec3f {
  let reflectance = tile.reflectance;
  var g = vec3f(0.0, 0.0, 1.5);
  var tolerance = 5.0 * TOLERANCE;
  for (var step = 0; step <= MATTE_STEPS; step++) {
    let albedo = max(length(g), 1e-3);
    var equations: Equations;
    for (var i = 0u; i < count; i++) {
      let observed = observationAt(pixel, i);
      let light = tile.lights[i].direction;
      let direct = abs(observed) - reflectance.ambient * albedo;
      let byResidual = robustWeight((direct - dot(g, light)) / (tolerance * albedo), direct);
      let inlierWeight = select(byResidual, select(0.02, 1.0, observed < 1.05), step == 0);
      let weight = select(inlierWeight * ramp(SHADOW, direct), 0.0, observed < 0.0);
      addEquation(&equations, light, direct, max(weight, reflectance.minWeight));
    }
    g = solve(equations, g);
    tolerance *= 0.5;
  }
  return g;
}
