// The tangent of one fan. The including file defines `positionOf`, `normalOf` and `uvOf`.
//
// Every method ends by making T perpendicular to N (Gram-Schmidt), and that projection is linear.
// So each edge is projected once, as it is loaded, and the rest is done in N's plane.
#include "fans.wgsl"
#include "angles.wgsl"
#include "../common/direction.wgsl"

const MIKKTSPACE = 0u;
const SUMMED = 1u;
const AVERAGED = 2u;

override METHOD: u32;
// −1 where V runs down the image, which mirrors the bitangent.
override V_DIRECTION: f32;

// The fan's centre, and orthonormal axes there with cross(x, y) = normal.
struct Hub {
  position: vec3f,
  uv: vec2f,
  x: vec3f,
  y: vec3f,
  normal: vec3f,
}

// The axes are those of Duff et al., "Building an Orthonormal Basis, Revisited" (2017). Their x is
// (1, 0, 0) wherever that is perpendicular to N, which is also MikkTSpace's tangent of last resort.
fn hubAt(vertex: u32) -> Hub {
  let n = directionOr(normalOf(vertex), vec3f(0, 0, 1));
  let s = select(1.0, -1.0, n.z < 0);
  let a = -1 / (s + n.z);
  let b = n.x * n.y * a;
  let x = vec3f(1 + s * n.x * n.x * a, s * b, -s * n.x);
  let y = vec3f(b, s + n.y * n.y * a, -n.y);
  return Hub(positionOf(vertex), uvOf(vertex), x, y, n);
}

// Three edges from the hub, a lane each: in the hub's axes, and in UV space.
struct Edges {
  x: vec3f,
  y: vec3f,
  z: vec3f,
  u: vec3f,
  v: vec3f,
}

fn edgesTo(to: vec3u, hub: Hub) -> Edges {
  let edges = mat3x3f(positionOf(to.x) - hub.position, positionOf(to.y) - hub.position, positionOf(to.z) - hub.position);
  let uvs = transpose(mat3x2f(uvOf(to.x) - hub.uv, uvOf(to.y) - hub.uv, uvOf(to.z) - hub.uv));
  return Edges(hub.x * edges, hub.y * edges, hub.normal * edges, uvs[0], uvs[1]);
}

fn previousEdges(e: Edges, other: Edges) -> Edges {
  return Edges(previous(e.x, other.x), previous(e.y, other.y), previous(e.z, other.z), previous(e.u, other.u), previous(e.v, other.v));
}

// The columns are what triangles add up to: T and B in the hub's plane, each still times the sign
// of the UV area; and that area, with the squared UV lengths that bound its rounding error.
alias Sums = mat3x2f;

// The three triangles that lie between edges `a` and edges `b`.
fn triangleSums(a: Edges, b: Edges, present: vec3f) -> Sums {
  let area = a.u * b.v - b.u * a.v;
  let tangentX = b.v * a.x - a.v * b.x;
  let tangentY = b.v * a.y - a.v * b.y;
  let lengthSquared = tangentX * tangentX + tangentY * tangentY + TINY;

  var weight = present;
  if METHOD == MIKKTSPACE {
    weight *= anglesOf(abs(a.x * b.y - a.y * b.x), a.x * b.x + a.y * b.y) * inverseSqrt(lengthSquared);
  } else if METHOD == SUMMED {
    weight = select(vec3f(), present / (abs(area) + TINY), area != vec3f());
  } else {
    let tangentZ = b.v * a.z - a.v * b.z;
    weight *= inverseSqrt(lengthSquared + tangentZ * tangentZ);
  }
  return Sums(
    vec2f(dot(weight, tangentX), dot(weight, tangentY)),
    vec2f(dot(weight, a.u * b.x - b.u * a.x), dot(weight, a.u * b.y - b.u * a.y)),
    vec2f(dot(present, area), dot(b.u, b.u) + dot(b.v, b.v)),
  );
}

fn wheelSums(wheel: u32, hub: Hub) -> Sums {
  let halves = loadHalves(wheel);
  let first = edgesTo(halves[0].vertices, hub);
  let second = edgesTo(halves[1].vertices, hub);
  return triangleSums(previousEdges(first, second), first, halves[0].present) +
    triangleSums(previousEdges(second, first), second, halves[1].present);
}

fn fanTangent(fan: Fan) -> vec4f {
  let hub = hubAt(fan.centre);
  var sums = Sums();
  if LARGE {
    for (var wheel = fan.firstWheel; wheel < fan.endWheel; wheel++) {
      sums += wheelSums(wheel, hub);
    }
  } else {
    sums = wheelSums(fan.firstWheel, hub);
  }

  // Where rounding could decide the area's sign, the sign that grouped the triangles stands.
  let area = sums[2].x;
  let side = select(fan.side, select(-1.0, 1.0, area > 0), abs(area) > 1e-5 * sums[2].y);
  let tangent = directionOr(vec3f(side * sums[0], 0), vec3f(1, 0, 0)).xy;
  var handedness = side;
  if METHOD != MIKKTSPACE {
    // These ask which way B really points, which differs where normals oppose the winding.
    let turn = side * (tangent.x * sums[1].y - tangent.y * sums[1].x);
    handedness = select(side, select(-1.0, 1.0, turn > 0), abs(turn) > 0);
  }
  return vec4f(tangent.x * hub.x + tangent.y * hub.y, handedness * V_DIRECTION);
}
