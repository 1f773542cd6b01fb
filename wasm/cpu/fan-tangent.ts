// The tangent of one fan, in doubles, for any method. It has the formulas of
// wgsl/tangents/fan-tangent.wgsl, which explains them. It serves the fans that mikktspace.ts does not.
import { allocate, List, listAt, newList } from '../memory';
import { mesh, Method, squaredLength, vertexAt } from '../mesh';
import { adjacency, firstCornerOf, isComplex, kindAt } from '../topology/adjacency';
import { PRESERVING } from '../topology/classify';
import { complex, Corner } from '../topology/complex-vertices';
import { angleOf } from './lanes';

export namespace result {
  /** The address of xyzw for each fan. */
  export let tangents: usize = 0;
  /** −1 where V runs down the image, which mirrors the bitangent. */
  export let vDirection: f32 = 1;
}

/** Room for the neighbours of a complex fan. */
let complexFrom: List<i32> = listAt<i32>(0);
let complexTo: List<i32> = listAt<i32>(0);

/** Makes room for every fan, and keeps the first `keptCount` tangents that `result` has. */
export function beginFans(keptCount: i32): void {
  complexFrom = newList<i32>(complex.cornerCount);
  complexTo = newList<i32>(complex.cornerCount);
  // At worst each complex corner adds a fan.
  const tangents = allocate(mesh.weldedCount + complex.cornerCount, 16);
  memory.copy(tangents, result.tangents, <usize>keptCount * 16);
  result.tangents = tangents;
}

/** Computes the fans of the simple vertices in this range. */
export function computeSimpleFans(first: i32, end: i32): void {
  for (let vertex = first; vertex < end; vertex++) {
    if (isComplex(vertex)) continue;
    const start = firstCornerOf(vertex);
    const count = firstCornerOf(vertex + 1) - start;
    computeFan(
      vertex,
      vertex,
      kindAt(vertex),
      adjacency.from.from(start),
      adjacency.to.from(start),
      count,
    );
  }
}

/** Computes the fan of the first `count` corners in `members`. */
export function computeComplexFan(
  fan: i32,
  vertex: i32,
  kind: i32,
  members: List<Corner>,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    complexFrom[i] = members[i].from;
    complexTo[i] = members[i].to;
  }
  computeFan(fan, vertex, kind, complexFrom, complexTo, count);
}

function computeFan(
  fan: i32,
  vertex: i32,
  kind: i32,
  from: List<i32>,
  to: List<i32>,
  count: i32,
): void {
  // Axes s and t of the tangent plane: Duff et al., "Building an Orthonormal Basis, Revisited".
  const centre = vertexAt(mesh.vertices, vertex);
  const normalLength = sqrt(squaredLength(centre.normalX, centre.normalY, centre.normalZ));
  const toUnit = ratio(1, normalLength);
  const nx = toUnit * centre.normalX;
  const ny = toUnit * centre.normalY;
  // A zero normal counts as +Z.
  const nz = normalLength > 0 ? toUnit * centre.normalZ : 1;
  const side: f64 = nz < 0 ? -1 : 1;
  const factor = -1 / (side + nz);
  const sx = 1 + side * nx * nx * factor;
  const sy = side * nx * ny * factor;
  const sz = -side * nx;
  const tx = nx * ny * factor;
  const ty = side + ny * ny * factor;
  const tz = -ny;

  // A fan with no triangles counts as mirrored, as in MikkTSpace.
  let handedness: f64 = kind == PRESERVING ? 1 : -1;
  let tangentS: f64 = 0;
  let tangentT: f64 = 0;
  let bitangentS: f64 = 0;
  let bitangentT: f64 = 0;
  let tangentTerms: f64 = 0;
  let bitangentTerms: f64 = 0;
  for (let i = 0; i < count; i++) {
    const a = vertexAt(mesh.vertices, from[i]);
    const b = vertexAt(mesh.vertices, to[i]);
    const ax = <f64>a.x - centre.x;
    const ay = <f64>a.y - centre.y;
    const az = <f64>a.z - centre.z;
    const au = <f64>a.u - centre.u;
    const av = <f64>a.v - centre.v;
    const bx = <f64>b.x - centre.x;
    const by = <f64>b.y - centre.y;
    const bz = <f64>b.z - centre.z;
    const bu = <f64>b.u - centre.u;
    const bv = <f64>b.v - centre.v;
    const aS = ax * sx + ay * sy + az * sz;
    const aT = ax * tx + ay * ty + az * tz;
    const bS = bx * sx + by * sy + bz * sz;
    const bT = bx * tx + by * ty + bz * tz;
    const s = bv * aS - av * bS;
    const t = bv * aT - av * bT;

    let weight: f64;
    if (mesh.method == Method.MikkTSpace) {
      weight =
        handedness * ratio(angle(abs(aS * bT - aT * bS), aS * bS + aT * bT), sqrt(s * s + t * t));
    } else {
      const square = squaredLength(bv * ax - av * bx, bv * ay - av * by, bv * az - av * bz);
      const aSquared = squaredLength(ax, ay, az);
      const bSquared = squaredLength(bx, by, bz);
      const terms = bv * bv * aSquared + av * av * bSquared;
      if (square <= 1e-11 * terms) continue;
      weight = ratio(
        handedness,
        mesh.method == Method.Summed ? abs(au * bv - bu * av) : sqrt(square),
      );
      bitangentS += weight * (au * bS - bu * aS);
      bitangentT += weight * (au * bT - bu * aT);
      tangentTerms += weight * weight * terms;
      bitangentTerms += weight * weight * (bu * bu * aSquared + au * au * bSquared);
    }
    tangentS += weight * s;
    tangentT += weight * t;
  }

  const turn = tangentS * bitangentT - tangentT * bitangentS;
  if (abs(turn) > 2e-6 * sqrt(tangentTerms) * sqrt(bitangentTerms)) handedness = turn < 0 ? -1 : 1;
  const length = sqrt(tangentS * tangentS + tangentT * tangentT);
  const hasDirection = length > 0 && length < Infinity;
  const s = hasDirection ? tangentS / length : 1;
  const t = hasDirection ? tangentT / length : 0;
  const tangent = listAt<f32>(result.tangents + <usize>fan * 16);
  tangent[0] = <f32>(s * sx + t * tx);
  tangent[1] = <f32>(s * sy + t * ty);
  tangent[2] = <f32>(s * sz + t * tz);
  tangent[3] = <f32>handedness * result.vDirection;
}

function ratio(value: f64, divisor: f64): f64 {
  return divisor > 0 ? value / divisor : 0;
}

function angle(sine: f64, cosine: f64): f64 {
  const scale = ratio(1, sine + abs(cosine));
  return f32x4.extract_lane(
    angleOf(f32x4.splat(<f32>(sine * scale)), f32x4.splat(<f32>(cosine * scale))),
    0,
  );
}
