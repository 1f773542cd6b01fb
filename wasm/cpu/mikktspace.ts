// The fast path for MikkTSpace: its sums, for four triangles at once, a triangle in each SIMD lane.
// A corner adds to its vertex the triangle's T, projected onto the plane of the normal and normalised,
// times the corner's angle in that plane. That is right at simple vertices. The same pass gathers
// what vertex-sums.ts needs to tell which those are.
//
// N × T stands in for the projection. It is that turned by a right angle, for an N of any length.
import { inRanges, List, listAt } from '../memory';
import { mesh, VERTEX_BYTES } from '../mesh';
import { COLLINEAR } from '../topology/classify';
import { add, angleOf, constant, cross2, div, dot3, mul, sub, TINY, transposeTo } from './lanes';
import { beginSums, packFailures, packMasks, sidesOf, sumAt, sums, VertexSum } from './vertex-sums';

const LEAST_AREA = memory.data<f32>([f32.MIN_NORMAL_VALUE]);
/** Twice the tolerance of classify.ts, so that a triangle which passes here is surely no sliver. */
const SLIVER_MARGIN = memory.data<f32>([2 * <f32>COLLINEAR]);
/**
 * A fraction of a vector's size, wider than NEARLY_OPPOSITE in subgroups.ts. Then a length whose
 * square is still well above TINY.
 */
const SIDE_MARGINS = memory.data<f32>([0.02, 1e-16]);
/** In radians from 0 or π, where rounding could decide which way a corner turns. Then the like floor. */
const TURN_MARGINS = memory.data<f32>([1e-4, 1e-32]);

/** One corner of each of four triangles. */
@unmanaged
class Corners {
  x: v128;
  y: v128;
  z: v128;
  normalX: v128;
  normalY: v128;
  normalZ: v128;
  u: v128;
  v: v128;
  /** The edge to the next corner. */
  edgeX: v128;
  edgeY: v128;
  edgeZ: v128;
  /** N × T and the angle. `weigh` transposes them, to leave each triangle's weighted term. */
  termX: v128;
  termY: v128;
  termZ: v128;
  sine: v128;
  cosine: v128;
  failures: v128;
}

/** Four triangles. T and B are each times the UV area. */
@unmanaged
class Triangles {
  faceX: v128;
  faceY: v128;
  faceZ: v128;
  tangentX: v128;
  tangentY: v128;
  tangentZ: v128;
  tangentMargin: v128;
  bitangentX: v128;
  bitangentY: v128;
  bitangentZ: v128;
  bitangentMargin: v128;
  isPreserving: v128;
  isMirrored: v128;
}

/**
 * Triangles in a block. The work is several short passes over a block, since a processor overlaps
 * short iterations well, and V8 moves a triangle's arithmetic into any loop over its corners.
 */
const BLOCK = 32;

function cornersAt(i: i32): Corners {
  const all = memory.data((BLOCK / 4) * 3 * offsetof<Corners>(), 16);
  return changetype<Corners>(all + i * offsetof<Corners>());
}

function trianglesAt(i: i32): Triangles {
  const all = memory.data((BLOCK / 4) * offsetof<Triangles>(), 16);
  return changetype<Triangles>(all + i * offsetof<Triangles>());
}

/** Fills `sums`. */
export function sumMikkTSpace(): void {
  beginSums();
  const first = mesh.triangleCount & ~3;
  inRanges(first, sumRange);

  // The last few triangles are padded with ones that add to a spare vertex.
  const count = (mesh.triangleCount - first) * 3;
  if (count == 0) return;
  const vertices = listAt<i32>(memory.data(48, 16));
  for (let i = 0; i < 12; i++)
    vertices[i] = i < count ? mesh.corners[first * 3 + i] : mesh.weldedCount;
  sumBlock(vertices, 1);
}

function sumRange(first: i32, end: i32): void {
  for (let start = first; start < end; start += BLOCK)
    sumBlock(mesh.corners.from(start * 3), min(end - start, BLOCK) >> 2);
}

function sumBlock(vertices: List<i32>, fours: i32): void {
  for (let i = 0; i < fours; i++)
    for (let j = 0; j < 3; j++) gather(cornersAt(i * 3 + j), vertices.from(i * 12 + j));
  for (let i = 0; i < fours; i++)
    measure(trianglesAt(i), cornersAt(i * 3), cornersAt(i * 3 + 1), cornersAt(i * 3 + 2));
  for (let i = 0; i < fours; i++) {
    let previous = cornersAt(i * 3 + 2);
    for (let j = 0; j < 3; j++) {
      project(trianglesAt(i), cornersAt(i * 3 + j), previous);
      previous = cornersAt(i * 3 + j);
    }
  }
  for (let i = 0; i < fours * 3; i++) weigh(cornersAt(i));
  for (let i = 0; i < fours; i++) scatter(vertices.from(i * 12), i * 3);
}

/** Loads every third of `indices`, and transposes the four vertices. */
function gather(corners: Corners, indices: List<i32>): void {
  const vertices = mesh.vertices;
  const a = vertices + <usize>indices[0] * VERTEX_BYTES;
  const b = vertices + <usize>indices[3] * VERTEX_BYTES;
  const c = vertices + <usize>indices[6] * VERTEX_BYTES;
  const d = vertices + <usize>indices[9] * VERTEX_BYTES;
  transposeTo(changetype<usize>(corners), v128.load(a), v128.load(b), v128.load(c), v128.load(d));
  transposeTo(
    changetype<usize>(corners) + 64,
    v128.load(a, 16),
    v128.load(b, 16),
    v128.load(c, 16),
    v128.load(d, 16),
  );
}

function setEdge(from: Corners, to: Corners): void {
  from.edgeX = sub(to.x, from.x);
  from.edgeY = sub(to.y, from.y);
  from.edgeZ = sub(to.z, from.z);
}

/** The 1-norm. */
function sizeOf(x: v128, y: v128, z: v128): v128 {
  return add(add(f32x4.abs(x), f32x4.abs(y)), f32x4.abs(z));
}

function measure(triangles: Triangles, a: Corners, b: Corners, c: Corners): void {
  setEdge(a, b);
  setEdge(b, c);
  setEdge(c, a);
  // The edges that leave a and reach it, in space and in UV space.
  const x1 = a.edgeX;
  const y1 = a.edgeY;
  const z1 = a.edgeZ;
  const x2 = c.edgeX;
  const y2 = c.edgeY;
  const z2 = c.edgeZ;
  const u1 = sub(b.u, a.u);
  const v1 = sub(b.v, a.v);
  const u2 = sub(a.u, c.u);
  const v2 = sub(a.v, c.v);

  let x = (triangles.tangentX = cross2(v1, x2, v2, x1));
  let y = (triangles.tangentY = cross2(v1, y2, v2, y1));
  let z = (triangles.tangentZ = cross2(v1, z2, v2, z1));
  triangles.tangentMargin = mul(sizeOf(x, y, z), constant(SIDE_MARGINS));
  x = triangles.bitangentX = cross2(u2, x1, u1, x2);
  y = triangles.bitangentY = cross2(u2, y1, u1, y2);
  z = triangles.bitangentZ = cross2(u2, z1, u1, z2);
  triangles.bitangentMargin = mul(sizeOf(x, y, z), constant(SIDE_MARGINS));

  x = triangles.faceX = cross2(y1, z2, z1, y2);
  y = triangles.faceY = cross2(z1, x2, x1, z2);
  z = triangles.faceZ = cross2(x1, y2, y1, x2);
  const terms = sizeOf(mul(y1, z2), mul(z1, x2), mul(x1, y2));
  const leastFace = add(mul(terms, constant(SLIVER_MARGIN)), constant(LEAST_AREA));
  // The area rounds as it does in classify.ts.
  const area = v128.and(cross2(v1, u2, u1, v2), f32x4.gt(sizeOf(x, y, z), leastFace));
  triangles.isPreserving = f32x4.gt(area, constant(LEAST_AREA));
  triangles.isMirrored = f32x4.gt(f32x4.neg(area), constant(LEAST_AREA));
}

function project(triangles: Triangles, here: Corners, previous: Corners): void {
  const nx = here.normalX;
  const ny = here.normalY;
  const nz = here.normalZ;
  const normalSquared = dot3(nx, ny, nz, nx, ny, nz);
  const normalLength = f32x4.sqrt(normalSquared);

  // The sine and cosine between the corner's edges, once those are projected onto the plane.
  const x = here.edgeX;
  const y = here.edgeY;
  const z = here.edgeZ;
  const cosine = (here.cosine = cross2(
    dot3(nx, ny, nz, x, y, z),
    dot3(nx, ny, nz, previous.edgeX, previous.edgeY, previous.edgeZ),
    dot3(x, y, z, previous.edgeX, previous.edgeY, previous.edgeZ),
    normalSquared,
  ));
  const facing = dot3(nx, ny, nz, triangles.faceX, triangles.faceY, triangles.faceZ);
  const sine = (here.sine = mul(facing, normalLength));
  const turn = add(mul(f32x4.abs(cosine), constant(TURN_MARGINS, 0)), constant(TURN_MARGINS, 1));
  const windings = packMasks(
    triangles.isPreserving,
    f32x4.gt(sine, turn),
    triangles.isMirrored,
    f32x4.gt(f32x4.neg(sine), turn),
  );

  const bitangentSides = sidesOf(
    cross2(ny, triangles.bitangentZ, nz, triangles.bitangentY),
    cross2(nz, triangles.bitangentX, nx, triangles.bitangentZ),
    cross2(nx, triangles.bitangentY, ny, triangles.bitangentX),
    add(mul(triangles.bitangentMargin, normalLength), constant(SIDE_MARGINS, 1)),
  );
  const tangentSides = sidesOf(
    (here.termX = cross2(ny, triangles.tangentZ, nz, triangles.tangentY)),
    (here.termY = cross2(nz, triangles.tangentX, nx, triangles.tangentZ)),
    (here.termZ = cross2(nx, triangles.tangentY, ny, triangles.tangentX)),
    add(mul(triangles.tangentMargin, normalLength), constant(SIDE_MARGINS, 1)),
  );
  here.failures = packFailures(tangentSides, bitangentSides, windings);
}

function weigh(corners: Corners): void {
  const x = corners.termX;
  const y = corners.termY;
  const z = corners.termZ;
  const angle = angleOf(f32x4.abs(corners.sine), corners.cosine);
  const weight = div(angle, f32x4.sqrt(add(dot3(x, y, z, x, y, z), constant(TINY))));
  const terms = changetype<usize>(corners) + offsetof<Corners>('termX');
  transposeTo(terms, mul(x, weight), mul(y, weight), mul(z, weight), angle);
}

/** Adds the terms of four triangles to their vertices. */
function scatter(vertices: List<i32>, firstCorners: i32): void {
  const start = sums.start;
  for (let lane = 0; lane < 4; lane++) {
    const a = sumAt(start, vertices[lane * 3]);
    const b = sumAt(start, vertices[lane * 3 + 1]);
    const c = sumAt(start, vertices[lane * 3 + 2]);
    const powersA = a.powers;
    const powersB = b.powers;
    const powersC = c.powers;
    addTo(a, cornersAt(firstCorners), lane, i32x4.sub(powersC, powersB));
    addTo(b, cornersAt(firstCorners + 1), lane, i32x4.sub(powersA, powersC));
    addTo(c, cornersAt(firstCorners + 2), lane, i32x4.sub(powersB, powersA));
  }
}

function addTo(sum: VertexSum, corners: Corners, lane: i32, powers: v128): void {
  const address = changetype<usize>(corners);
  const failures = v128.load32_zero(address + lane * 4, offsetof<Corners>('failures'));
  sum.tangent = add(sum.tangent, v128.load(address + lane * 16, offsetof<Corners>('termX')));
  sum.tests = v128.or(i32x4.add(sum.tests, powers), failures);
}
