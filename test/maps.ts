// Making and reading bitmaps in tests, by the textbook formulas and none of the product's code.
import { degreesBetween } from './reference.js';

/** A bitmap whose texel (x, y) is `color(x, y)`: RGB or RGBA, from 0 to 1. */
export function paint(width, height, color, bits = 8) {
  const max = 2 ** bits - 1;
  const data = new (bits === 16 ? Uint16Array : Uint8Array)(width * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const values = color(x, y);
      for (let i = 0; i < 4; i++) {
        data[at++] = Math.round(max * Math.min(1, Math.max(0, values[i] ?? 1)));
      }
    }
  }
  return { name: 'map.png', width, height, data };
}

export const paintGrey = (width, height, level, bits = 8) =>
  paint(width, height, (x, y) => Array(3).fill(level(x, y)), bits);

export const paintNormals = (width, height, direction, bits = 8) =>
  paint(width, height, (x, y) => toColor(unit(direction(x, y))), bits);

export function colorAt({ data, width }, x, y) {
  const max = data.BYTES_PER_ELEMENT === 1 ? 255 : 65535;
  const at = (y * width + x) * 4;
  return [data[at] / max, data[at + 1] / max, data[at + 2] / max, data[at + 3] / max];
}

/** A copy with `change` applied to each RGBA colour. Alpha stays unless `change` returns one. */
export function repaint(map, change, bits = 8 * map.data.BYTES_PER_ELEMENT) {
  const changed = (x, y) => {
    const color = colorAt(map, x, y);
    const [red, green, blue, alpha = color[3]] = change(color, x, y);
    return [red, green, blue, alpha];
  };
  return { ...map, data: paint(map.width, map.height, changed, bits).data };
}

export const toSrgb = (value) =>
  value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055;
export const toColor = ([x, y, z]) => [0.5 + x / 2, 0.5 + y / 2, 0.5 + z / 2];
export const toVector = ([r, g, b]) => [2 * r - 1, 2 * g - 1, 2 * b - 1];
export const normalAt = (map, x, y) => toVector(colorAt(map, x, y));

export function unit([x, y, z]) {
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

/** Degrees between a map and `expected(x, y)`, over the texels for which that gives a vector. */
export function angularError(map, expected) {
  let sum = 0;
  let count = 0;
  let max = 0;
  for (let y = 0; y < map.height; y++) {
    for (let x = 0; x < map.width; x++) {
      const vector = expected(x, y);
      if (!vector) continue;
      const degrees = degreesBetween(normalAt(map, x, y), vector);
      [sum, count, max] = [sum + degrees, count + 1, Math.max(max, degrees)];
    }
  }
  return { mean: sum / count, max, count };
}
