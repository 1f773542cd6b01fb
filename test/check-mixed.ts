// Maps that hold both conventions, made from a sound map as real ones come about.
import { flipWhere } from './check-trials.js';
import { normalAt, paintNormals } from './maps.js';

const smooth = (t) => (t <= 0 ? 0 : t >= 1 ? 1 : t * t * (3 - 2 * t));

/** Heights in texels, around a stamp's centre. */
const STAMPS = {
  stud: (x, y, radius) => 0.4 * radius * smooth(1 - Math.hypot(x, y) / radius),
  ring: (x, y, radius) => 1.5 * smooth(1 - Math.abs(Math.hypot(x, y) - 0.6 * radius) / 3),
  plate(x, y, radius) {
    const across = 1.6 * Math.abs(x);
    const along = Math.abs(y);
    return 1.5 * smooth((radius - Math.max(across, along, 0.75 * (across + along))) / 3);
  },
};

/** The slopes of a grid of stamps, `spacing` texels apart. */
export const stamps = (kind, spacing, radius) => (column, row) => {
  const [x, y] = [column, row].map((at) => (at % spacing) - spacing / 2);
  const height = (dx, dy) => STAMPS[kind](x + dx, y + dy, radius);
  return [height(-0.5, 0) - height(0.5, 0), height(0, 0.5) - height(0, -0.5)];
};

/** The slopes of a map, repeated and scaled. */
export const tiled = (map, strength) => (x, y) => {
  const [p, q, z] = normalAt(map, x % map.width, y % map.height);
  return [p, q].map((value) => (strength * value) / Math.max(0.3, z));
};

/** The map with a detail's slopes added. `green` is −1 for a detail of the other convention. */
export function withDetail(map, detail, green = 1) {
  const { data } = paintNormals(map.width, map.height, (x, y) => {
    const [p, q, z] = normalAt(map, x, y);
    const [overP, overQ] = detail(x, y);
    return [p + overP * z, q + green * overQ * z, z];
  });
  return { ...map, data };
}

/** Each gives a mixed map and what it should have been. `texture` is a sound map of fine relief. */
export const MIXES = {
  'half flipped': (map) => ({ truth: map, mixed: flipWhere(map, (u, v) => u + 0.2 * v < 0.55) }),
  'flipped stamps'(map, rng) {
    const spacing = Math.round(map.width / rng.between(5, 9));
    const radius = Math.max(5, spacing * rng.between(0.15, 0.3));
    return layers(map, stamps(rng.pick(Object.keys(STAMPS)), spacing, radius));
  },
  'flipped overlay': (map, rng, texture) => layers(map, tiled(texture, rng.between(0.1, 0.5))),
};

const layers = (map, detail) => ({
  truth: withDetail(map, detail),
  mixed: withDetail(map, detail, -1),
});
