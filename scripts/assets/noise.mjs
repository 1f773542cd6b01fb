// Repeatable noise that tiles over the unit square.

/** A number in [0, 1) that depends only on up to three integers. */
export function hash(a, b = 0, c = 0) {
  let bits = Math.imul(a, 0x27d4eb2f) ^ Math.imul(b, 0x165667b1) ^ Math.imul(c + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}

export const wrap = (value, period) => ((value % period) + period) % period;
export const clamp = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));
export const mix = (from, to, t) => from + (to - from) * t;

export function smoothstep(from, to, value) {
  const t = clamp((value - from) / (to - from));
  return t * t * (3 - 2 * t);
}

/** Perlin's gradient noise on a lattice of `columns` × `rows` cells, in about [-1, 1]. */
export function noise(u, v, columns, rows, seed) {
  const x = u * columns;
  const y = v * rows;
  const left = Math.floor(x);
  const top = Math.floor(y);
  const ramp = (i, j) => {
    const angle = 2 * Math.PI * hash(wrap(i, columns), wrap(j, rows), seed);
    return Math.cos(angle) * (x - i) + Math.sin(angle) * (y - j);
  };
  const fade = (t) => t ** 3 * (t * (6 * t - 15) + 10);
  const along = (j) => mix(ramp(left, j), ramp(left + 1, j), fade(x - left));
  return 1.6 * mix(along(top), along(top + 1), fade(y - top));
}

/** Octaves of noise, each twice as fine and half as strong as the last. */
export function fractal(u, v, cells, octaves, seed) {
  let sum = 0;
  for (let octave = 0; octave < octaves; octave++) {
    const scale = 2 ** octave;
    sum += noise(u, v, cells * scale, cells * scale, seed + 101 * octave) / scale;
  }
  return sum / 1.5;
}

/** Round spots of many sizes, in `density` of the cells: 1 at the centre of the largest, 0 outside. */
export function spots(u, v, cells, density, seed) {
  const x = wrap(u, 1) * cells;
  const y = wrap(v, 1) * cells;
  const random = (n) => hash(Math.floor(x), Math.floor(y), seed + n);
  if (random(0) > density) return 0;
  const radius = mix(0.12, 0.45, random(1) ** 3);
  const centre = (n) => mix(radius, 1 - radius, random(n));
  const distance = Math.hypot((x % 1) - centre(2), (y % 1) - centre(3));
  return (smoothstep(radius, 0.2 * radius, distance) * radius) / 0.45;
}
