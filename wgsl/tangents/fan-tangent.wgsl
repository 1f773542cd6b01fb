// The tangent of one fan, by one walk round its ring.
//
// Every method ends by making T perpendicular to N, and that projection is linear. So each edge is
// projected once, as it is loaded, and the rest is done in the two dimensions of N's plane.
#include "fans.wgsl"
#include "safe-math.wgsl"

const MIKKTSPACE = 0u;
const SUMMED = 1u;
const AVERAGED = 2u;

override METHOD: u32;
// −1 where V runs down the image, which mirrors the bitangent.
override V_DIRECTION: f32;

// Orthonormal axes with cross(x, y) = N.
struct Plane {
  x: vec3f,
  y: vec3f,
}

// x is as near to the X axis as it can be, since that is MikkTSpace's tangent of last resort.
fn planeOf(normal: vec3f) -> Plane {
  let nearX = abs(normal.x) > 0.9;
  let y = normalize(select(vec3f(0, normal.z, -normal.y), vec3f(-normal.z, 0, normal.x), nearX));
  return Plane(cross(y, normal), y);
}

// The centre's unit normal. A zero normal is replaced by the first triangle's.
fn centreNormal(fan: Fan, centre: vec3f) -> vec3f {
  var normal = directionOf(normalOf(fan.centre));
  if all(normal == vec3f()) && fan.ringStart < fan.ringEnd {
    let a = directionOf(positionOf(rings[fan.ringStart] & VERTEX_MASK) - centre);
    let b = directionOf(positionOf(rings[fan.ringStart + 1] & VERTEX_MASK) - centre);
    normal = directionOf(cross(a, b));
  }
  return select(normal, vec3f(0, 0, 1), all(normal == vec3f()));
}

// From the centre to a neighbour.
struct Spoke {
  objectSpace: vec3f,
  planeSpace: vec2f,
  direction: vec2f,
  uv: vec2f,
}

fn fanTangent(fan: Fan) -> vec4f {
  let centre = positionOf(fan.centre);
  let centreUv = uvOf(fan.centre);
  let plane = planeOf(centreNormal(fan, centre));

  // The first spoke sets the units, so that a fan of any size has lengths near 1.
  let first = rings[fan.ringStart] & VERTEX_MASK;
  let firstEdge = positionOf(first) - centre;
  let firstUv = uvOf(first) - centreUv;
  let scale = unitScale(firstEdge);
  let uvScale = unitScale(vec3f(firstUv, 0));
  var last = spokeOf(firstEdge * scale, firstUv * uvScale, plane);

  var tangentSum = vec2f();
  var bitangentSum = vec2f();
  var areaSum = 0.0;
  var uvLengthSum = dot(last.uv, last.uv);
  for (var i = fan.ringStart + 1; i < fan.ringEnd; i++) {
    let entry = rings[i];
    let neighbour = entry & VERTEX_MASK;
    let next = spokeOf((positionOf(neighbour) - centre) * scale, (uvOf(neighbour) - centreUv) * uvScale, plane);
    let isTriangle = (entry & GAP_FLAG) == 0;

    // T and B, each times the signed UV area.
    let area = last.uv.x * next.uv.y - next.uv.x * last.uv.y;
    let tangent = next.uv.y * last.planeSpace - last.uv.y * next.planeSpace;
    let bitangent = last.uv.x * next.planeSpace - next.uv.x * last.planeSpace;
    let weight = select(0.0, weightOf(last, next, tangent, area), isTriangle);
    tangentSum += weight * tangent;
    bitangentSum += weight * bitangent;
    areaSum += select(0.0, area, isTriangle);
    uvLengthSum += dot(next.uv, next.uv);
    last = next;
  }

  // Where rounding could decide the area's sign, the sign that grouped the triangles stands.
  let side = select(fan.side, sign(areaSum), abs(areaSum) > 1e-5 * uvLengthSum);
  var tangent = directionOf(vec3f(side * tangentSum, 0)).xy;
  var handedness = side;
  if METHOD != MIKKTSPACE {
    let turn = side * (tangent.x * bitangentSum.y - tangent.y * bitangentSum.x);
    handedness = select(side, sign(turn), abs(turn) > 0);
  }
  tangent = select(tangent, vec2f(1, 0), all(tangent == vec2f()));
  return vec4f(tangent.x * plane.x + tangent.y * plane.y, handedness * V_DIRECTION);
}

fn spokeOf(edge: vec3f, uv: vec2f, plane: Plane) -> Spoke {
  let planeSpace = vec2f(dot(edge, plane.x), dot(edge, plane.y));
  return Spoke(edge, planeSpace, planeSpace * inverseRoot(dot(planeSpace, planeSpace)), uv);
}

// What a triangle's `tangent` is multiplied by, as it joins the sum.
fn weightOf(a: Spoke, b: Spoke, tangent: vec2f, area: f32) -> f32 {
  if METHOD == SUMMED {
    return inverseRoot(area * area);
  }
  if METHOD == AVERAGED {
    let unprojected = b.uv.y * a.objectSpace - a.uv.y * b.objectSpace;
    return inverseRoot(dot(unprojected, unprojected));
  }
  // A corner too sharp to measure still gives its direction, if it is the only one.
  let angle = max(angleOf(dot(a.direction, b.direction)), 1e-12);
  return angle * inverseRoot(dot(tangent, tangent));
}
