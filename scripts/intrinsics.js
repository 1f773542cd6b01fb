// The AssemblyScript built-ins that wasm/trace/ uses, in JavaScript, for pages that forbid WebAssembly.
// A vector is an array of four numbers, or of four booleans if it is a mask.
let view = new DataView(new ArrayBuffer(0));

export const memory = {
  buffer: view.buffer,
  grow(pages) {
    const bytes = new Uint8Array(this.buffer.byteLength + pages * 65536);
    bytes.set(new Uint8Array(this.buffer));
    view = new DataView((this.buffer = bytes.buffer));
  },
};

/** The module's exported variables, with a `value` as a `WebAssembly.Global` has. */
export const variables = {};

export const Mathf = Math;
export const { abs, ceil, floor, max, min, sqrt, clz32: clz } = Math;
export const ctz = (bits) => 31 - Math.clz32(bits & -bits);

export const usize = (value) => value >>> 0;
export const f64 = (value) => value;

export const f32 = Object.assign((value) => Math.fround(value), {
  load: (at, offset = 0) => view.getFloat32(at + offset, true),
  store: (at, value, offset = 0) => view.setFloat32(at + offset, value, true),
});

export const i32 = Object.assign((value) => value | 0, {
  load: (at, offset = 0) => view.getInt32(at + offset, true),
  load8_u: (at, offset = 0) => view.getUint8(at + offset),
  store: (at, value, offset = 0) => view.setInt32(at + offset, value, true),
  store8: (at, value, offset = 0) => view.setUint8(at + offset, value),
  store16: (at, value, offset = 0) => view.setInt16(at + offset, value, true),
});

const lanes = (valueOf) => [valueOf(0), valueOf(1), valueOf(2), valueOf(3)];
const { fround } = Math;
const lesser = (a, b) => (b < a ? b : a);
const greater = (a, b) => (a < b ? b : a);

export const v128 = {
  load: (at, offset = 0) => [
    f32.load((at += offset)),
    f32.load(at, 4),
    f32.load(at, 8),
    f32.load(at, 12),
  ],
  load16x4_s: (at) => lanes((i) => view.getInt16(at + 2 * i, true)),
  load16x4_u: (at) => lanes((i) => view.getUint16(at + 2 * i, true)),
  store(at, v, offset = 0) {
    for (let i = 0; i < 4; i++) f32.store(at + 4 * i, v[i], offset);
  },
  shuffle: (a, b, ...picks) => picks.map((i) => (i < 4 ? a[i] : b[i - 4])),
  bitselect: (a, b, mask) => lanes((i) => (mask[i] ? a[i] : b[i])),
};

export const i32x4 = {
  bitmask: (mask) => mask[0] | (mask[1] << 1) | (mask[2] << 2) | (mask[3] << 3),
};

// The commonest operations are written out, since a call for each lane costs several times as much.
export const f32x4 = Object.assign((...values) => values.map(fround), {
  splat: (value) => [(value = fround(value)), value, value, value],
  extract_lane: (v, lane) => v[lane],
  replace_lane: (v, lane, value) => v.with(lane, fround(value)),
  convert_i32x4_s: (v) => v,
  add: (a, b) => [
    fround(a[0] + b[0]),
    fround(a[1] + b[1]),
    fround(a[2] + b[2]),
    fround(a[3] + b[3]),
  ],
  sub: (a, b) => [
    fround(a[0] - b[0]),
    fround(a[1] - b[1]),
    fround(a[2] - b[2]),
    fround(a[3] - b[3]),
  ],
  mul: (a, b) => [
    fround(a[0] * b[0]),
    fround(a[1] * b[1]),
    fround(a[2] * b[2]),
    fround(a[3] * b[3]),
  ],
  pmin: (a, b) => [lesser(a[0], b[0]), lesser(a[1], b[1]), lesser(a[2], b[2]), lesser(a[3], b[3])],
  pmax: (a, b) => [
    greater(a[0], b[0]),
    greater(a[1], b[1]),
    greater(a[2], b[2]),
    greater(a[3], b[3]),
  ],
  div: (a, b) => lanes((i) => fround(a[i] / b[i])),
  neg: (v) => lanes((i) => -v[i]),
  abs: (v) => lanes((i) => Math.abs(v[i])),
  sqrt: (v) => lanes((i) => fround(Math.sqrt(v[i]))),
  nearest: (v) => lanes((i) => Math.round(v[i])),
  lt: (a, b) => lanes((i) => a[i] < b[i]),
  le: (a, b) => lanes((i) => a[i] <= b[i]),
  gt: (a, b) => lanes((i) => a[i] > b[i]),
  ge: (a, b) => lanes((i) => a[i] >= b[i]),
});
