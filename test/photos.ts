// Photographs of surfaces whose shape is known, by ray casting, with Blinn-Phong or GGX gloss.
import { paint, toSrgb, unit } from './maps.js';
import { seededRandom } from './random.js';

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Lights clockwise from the top, at each of these elevations in turn. */
export const ring = (count, ...elevations) =>
  Array.from({ length: count }, (_, i) => {
    const [azimuth, elevation] = [(360 * i) / count, elevations[i % elevations.length]].map(
      (degrees) => (degrees * Math.PI) / 180,
    );
    const reach = Math.cos(elevation);
    return [reach * Math.sin(azimuth), reach * Math.cos(azimuth), Math.sin(elevation)];
  });

/** Heights over the square from −1 to 1, with y up. NaN is empty space. */
export const SHAPES = {
  ball: (x, y) => Math.sqrt(0.81 - x * x - y * y),
  dome: (x, y) => Math.sqrt(Math.max(0, 0.36 - x * x - y * y)),
  peaks: (x, y) =>
    [
      [-0.4, 0.3, 0.6],
      [0.35, 0.4, 0.4],
      [0.1, -0.4, 0.55],
    ].reduce((sum, [u, v, top]) => sum + top * Math.exp(-((x - u) ** 2 + (y - v) ** 2) / 0.07), 0),
  ripples: (x, y) => 0.012 * Math.sin(25 * x + 1) * Math.sin(21 * y),
  hill: (x, y) => -0.15 * (x * x + y * y),
  plane: () => 0,
};

/** Twelve hills and hollows, placed at random. */
export function randomHills(seed) {
  const random = seededRandom(seed);
  const hills = Array.from({ length: 12 }, () => {
    const u = 1.6 * random() - 0.8;
    const v = 1.6 * random() - 0.8;
    const radius = 0.12 + 0.2 * random();
    return { u, v, radius, top: radius * (1.7 * random() - 0.5) };
  });
  return (x, y) =>
    hills.reduce(
      (sum, { u, v, radius, top }) =>
        sum + top * Math.exp(-((x - u) ** 2 + (y - v) ** 2) / radius ** 2),
      0,
    );
}

/** The highlight of a dielectric under a light of irradiance π (Walter et al. 2007). */
function ggx(n, light, half, alpha) {
  const square = alpha * alpha;
  const distribution = square / (dot(n, half) ** 2 * (square - 1) + 1) ** 2;
  const masking = (cosine) =>
    (2 * cosine) / (cosine + Math.sqrt(square + (1 - square) * cosine ** 2));
  const fresnel = 0.04 + 0.96 * (1 - half[2]) ** 5;
  return (
    (fresnel * distribution * masking(Math.max(0, dot(n, light))) * masking(n[2])) / (4 * n[2])
  );
}

export const albedoAt = (x, y) => [0.5 + 0.15 * Math.sin(9 * x), 0.4 + 0.15 * Math.cos(7 * y), 0.3];

/**
 * `gloss` is the highlights' strength: Blinn-Phong's peak or, with `alpha`, a multiple of a
 * dielectric's GGX. `distance` is the lamps' from the middle. `normal` and `point` take a pixel.
 */
export function photograph(shape, lights, options = {}) {
  const { size = 64, gloss = 0, shininess = 60, alpha, distance = Infinity } = options;
  const { linear = false, bits = 8, noise = 0, ambient = 0, intensities, seed = 1 } = options;
  const random = seededRandom(seed);
  const point = (column, row) => {
    const x = (2 * column + 1) / size - 1;
    const y = 1 - (2 * row + 1) / size;
    return [x, y, shape(x, y)];
  };
  const normal = (column, row) => {
    const [x, y] = point(column, row);
    const e = 1e-5;
    const vector = unit([
      shape(x - e, y) - shape(x + e, y),
      shape(x, y - e) - shape(x, y + e),
      2 * e,
    ]);
    return Number.isNaN(vector[2]) ? undefined : vector;
  };
  const isShadowed = ([x, y, z], light) => {
    for (let t = 0.03; z + t * light[2] < 0.9; t += 0.03)
      if (shape(x + t * light[0], y + t * light[1]) > z + t * light[2]) return true;
    return false;
  };
  const photos = lights.map((direction, i) => {
    const color = (column, row) => {
      const p = point(column, row);
      const n = normal(column, row);
      if (!n) return [0, 0, 0];
      const toLamp = direction.map((value, axis) => value - p[axis] / distance);
      const light = unit(toLamp);
      const strength = dot(n, light) > 0 && !isShadowed(p, light) ? 1 / dot(toLamp, toLamp) : 0;
      const half = unit([light[0], light[1], light[2] + 1]);
      const highlight =
        gloss * (alpha ? ggx(n, light, half, alpha) : Math.max(0, dot(n, half)) ** shininess);
      return albedoAt(p[0], p[1]).map((albedo, channel) => {
        const lit = strength * (albedo * dot(n, light) + highlight) + ambient * albedo;
        const value = Math.max(
          0,
          lit * (intensities?.[i][channel] ?? 1) + noise * (random() - 0.5),
        );
        return linear ? value : toSrgb(value);
      });
    };
    return { ...paint(size, size, color, bits), name: `${i + 1}.png` };
  });
  const mask = paint(size, size, (x, y) => Array(3).fill(normal(x, y) ? 1 : 0));
  return { photos, mask, normal, point };
}
