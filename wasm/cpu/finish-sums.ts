// Turns the sums of mikktspace.ts into tangents, four vertices at a time, and finds the vertices
// whose sums cannot be used.
import { inRanges, newList } from '../memory';
import { mesh, Vertex, VERTEX_BYTES } from '../mesh';
import { COMPLEX } from '../topology/adjacency';
import { result } from './fan-tangent';
import {
  add,
  constant,
  cross2,
  div,
  dot3,
  flip,
  highHalves,
  lowHalves,
  mul,
  ONE,
  transposeTo,
  zipHigh,
  zipLow,
} from './lanes';
import { areSimple, mirroredSigns, sumAt, sums } from './vertex-sums';

/**
 * A sum is trusted if its squared length is over this fraction of its squared angle. Otherwise its
 * terms have cancelled, which magnifies their rounding errors, and it is redone in doubles.
 */
const LEAST_KEPT = memory.data<f32>([1e-3]);
/** Outside this range, which only normals far from unit length leave, a square may have lost digits. */
const TRUSTED_SQUARES = memory.data<f32>([1e-30, 1e30]);

let hasRejected = false;

/**
 * Sets `mesh.rejected`, and returns whether it marks any vertex. The others' tangents are left at
 * `result.tangents`.
 */
export function finishSums(): bool {
  // A tangent is smaller than a sum, so it never overwrites one that is still to be read.
  result.tangents = sums.start;
  mesh.rejected = newList<i32>(mesh.weldedCount + 3);
  hasRejected = false;
  inRanges(mesh.weldedCount, finishRange);
  return hasRejected;
}

function finishRange(first: i32, end: i32): void {
  for (let vertex = first; vertex < end; vertex += 4) {
    const a = sumAt(sums.start, vertex);
    const b = sumAt(sums.start, vertex + 1);
    const c = sumAt(sums.start, vertex + 2);
    const d = sumAt(sums.start, vertex + 3);
    const sumX = lowHalves(zipLow(a.tangent, b.tangent), zipLow(c.tangent, d.tangent));
    const sumY = highHalves(zipLow(a.tangent, b.tangent), zipLow(c.tangent, d.tangent));
    const sumZ = lowHalves(zipHigh(a.tangent, b.tangent), zipHigh(c.tangent, d.tangent));
    const angles = highHalves(zipHigh(a.tangent, b.tangent), zipHigh(c.tangent, d.tangent));
    const failures = lowHalves(zipLow(a.tests, b.tests), zipLow(c.tests, d.tests));
    const isSimple = areSimple(
      failures,
      highHalves(zipLow(a.tests, b.tests), zipLow(c.tests, d.tests)),
      lowHalves(zipHigh(a.tests, b.tests), zipHigh(c.tests, d.tests)),
      highHalves(zipHigh(a.tests, b.tests), zipHigh(c.tests, d.tests)),
      angles,
    );

    // The sums are of N × T, so another cross product turns them back.
    const normals = mesh.vertices + <usize>vertex * VERTEX_BYTES + offsetof<Vertex>('normalX');
    const na = v128.load(normals);
    const nb = v128.load(normals, VERTEX_BYTES);
    const nc = v128.load(normals, VERTEX_BYTES * 2);
    const nd = v128.load(normals, VERTEX_BYTES * 3);
    const nx = lowHalves(zipLow(na, nb), zipLow(nc, nd));
    const ny = highHalves(zipLow(na, nb), zipLow(nc, nd));
    const nz = lowHalves(zipHigh(na, nb), zipHigh(nc, nd));
    const x = cross2(sumY, nz, sumZ, ny);
    const y = cross2(sumZ, nx, sumX, nz);
    const z = cross2(sumX, ny, sumY, nx);
    const lengthSquared = dot3(x, y, z, x, y, z);
    const signs = mirroredSigns(failures);
    const scale = flip(div(constant(ONE), f32x4.sqrt(lengthSquared)), signs);
    const w = flip(f32x4.splat(result.vDirection), signs);
    transposeTo(
      result.tangents + <usize>vertex * 16,
      mul(x, scale),
      mul(y, scale),
      mul(z, scale),
      w,
    );

    // A NaN fails these comparisons too.
    const least = mul(mul(mul(angles, angles), constant(LEAST_KEPT)), dot3(nx, ny, nz, nx, ny, nz));
    const isTrusted = v128.and(
      f32x4.gt(lengthSquared, add(least, constant(TRUSTED_SQUARES, 0))),
      f32x4.lt(lengthSquared, constant(TRUSTED_SQUARES, 1)),
    );
    const marks = v128.not(v128.and(isSimple, isTrusted));
    v128.store(mesh.rejected.addressOf(vertex), v128.and(marks, i32x4.splat(COMPLEX)));
    if (i32x4.bitmask(marks) & ((1 << min(4, end - vertex)) - 1)) hasRejected = true;
  }
}
