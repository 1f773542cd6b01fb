// Short names for arithmetic on four 32-bit floats at once.

export const ONE = memory.data<f32>([1]);
/** Added to divisors, as in wgsl/common/direction.wgsl. */
export const TINY = memory.data<f32>([1e-37]);

/** A value of a table, in every lane. V8 would rebuild a vector literal at each use. */
export function constant(table: usize, index: usize = 0): v128 {
  return v128.load32_splat(table + index * 4);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function dot3(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return add(add(mul(ax, bx), mul(ay, by)), mul(az, bz));
}

/** a·b − c·d */
export function cross2(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

/** `value`, negated in the lanes where `signs` has its sign bit set. Its other bits must be 0. */
export function flip(value: v128, signs: v128): v128 {
  return v128.xor(value, signs);
}

/** The sign bit, in the lanes where `mask` is all ones. */
export function signsWhere(mask: v128): v128 {
  return i32x4.shl(mask, 31);
}

// The steps of a 4×4 transpose.

/** (a0, b0, a1, b1) */
export function zipLow(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 0, 4, 1, 5);
}

/** (a2, b2, a3, b3) */
export function zipHigh(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 2, 6, 3, 7);
}

/** (a0, a1, b0, b1) */
export function lowHalves(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 0, 2);
}

/** (a2, a3, b2, b3) */
export function highHalves(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 1, 3);
}

/** Stores the transpose of four vectors. */
export function transposeTo(address: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(address, lowHalves(zipLow(a, b), zipLow(c, d)));
  v128.store(address, highHalves(zipLow(a, b), zipLow(c, d)), 16);
  v128.store(address, lowHalves(zipHigh(a, b), zipHigh(c, d)), 32);
  v128.store(address, highHalves(zipHigh(a, b), zipHigh(c, d)), 48);
}

const ATAN = memory.data<f32>([0.999866, -0.3302995, 0.180141, -0.085133, 0.0208351]);
const RIGHT_ANGLES = memory.data<f32>([0.7854096, 1.57082]);

/** The angle with this sine and cosine, which need not be normalised. See wgsl/tangents/angles.wgsl. */
export function angleOf(sine: v128, cosine: v128): v128 {
  const y = add(sine, constant(TINY));
  const x = f32x4.abs(cosine);
  const r = div(sub(x, y), add(x, y));
  const rr = mul(r, r);
  let series = add(constant(ATAN, 3), mul(rr, constant(ATAN, 4)));
  series = add(constant(ATAN, 2), mul(rr, series));
  series = add(constant(ATAN, 1), mul(rr, series));
  series = add(constant(ATAN, 0), mul(rr, series));
  const fromRightAngle = add(constant(RIGHT_ANGLES, 0), mul(r, series));
  const isObtuse = f32x4.lt(cosine, f32x4.splat(0));
  return sub(constant(RIGHT_ANGLES, 1), flip(fromRightAngle, signsWhere(isObtuse)));
}
