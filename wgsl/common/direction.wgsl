// Normalising that is safe at any scale. WGSL promises nothing about a division by zero.

fn directionOr(v: vec3f, fallback: vec3f) -> vec3f {
  let largest = max(abs(v.x), max(abs(v.y), abs(v.z)));
  return select(fallback, normalize(v / max(largest, 1e-30)), largest > 1e-30);
}

// A unit vector perpendicular to the unit vector `n` (Duff et al. 2017, "Building an Orthonormal
// Basis, Revisited").
fn anyPerpendicular(n: vec3f) -> vec3f {
  let side = select(-1.0, 1.0, n.z >= 0.0);
  let a = -1.0 / (side + n.z);
  return vec3f(1.0 + side * n.x * n.x * a, side * n.x * n.y * a, -side * n.x);
}
