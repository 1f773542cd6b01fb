// The meshes of the built-in scenes. Each is about two units across, and so is a tile of bricks.
import type { Vector3 } from '../../scene/scene.js';
import { BRICK_TILE } from './brick.js';
import { tessellate, type Patch, type IndexedGeometry } from './surface.js';

const TURN = 2 * Math.PI;
const { bricks: BRICKS, courses: COURSES } = BRICK_TILE;

type ProfilePoint = [radius: number, y: number];

/** Whole bricks around the Y axis between two points of a profile, with the seam at the back. */
function band(
  from: ProfilePoint,
  to: ProfilePoint,
  bricks: number,
  firstCourse: number,
  courses: number,
): Patch {
  // Odd courses are laid half a brick along, and the seam has to fall on a joint.
  const firstBrick = (firstCourse % 2) / 2;
  return {
    columns: 64,
    rows: courses,
    position(s, t) {
      const [radius, y] = from.map((start, i) => start + (to[i] - start) * t);
      return [-radius * Math.sin(TURN * s), y, -radius * Math.cos(TURN * s)];
    },
    uv: (s, t) => [(firstBrick + bricks * s) / BRICKS, (firstCourse + courses * t) / COURSES],
  };
}

/** A round wall, two bricks thick, closed at each end by two rings of bricks. */
export function cylinder(): IndexedGeometry {
  const outer = 1;
  const middle = 5 / 6;
  const inner = 2 / 3;
  return tessellate(
    band([inner, 1], [middle, 1], 9, 3, 1),
    band([middle, 1], [outer, 1], 11, 6, 1),
    band([outer, 1], [outer, -1], 12, 0, COURSES),
    band([outer, -1], [middle, -1], 11, 6, 1),
    band([middle, -1], [inner, -1], 9, 3, 1),
    band([inner, -1], [inner, 1], 8, 0, COURSES),
  );
}

/** A slender round column from y = −1.5 to 1.5, with enough rows to bend, and a shallow cone at each end. */
export function column(): IndexedGeometry {
  const radius = 0.4;
  return tessellate(
    band([0.01, 1.55], [radius, 1.5], 6, 3, 3),
    { ...band([radius, 1.5], [radius, -1.5], 6, 0, 2 * COURSES), rows: 96 },
    band([radius, -1.5], [0.01, -1.55], 6, 3, 3),
  );
}

/** One tile, facing +Z, in `cells` × `cells` squares. */
export function wall(cells: number): IndexedGeometry {
  return tessellate({
    columns: cells,
    rows: cells,
    position: (s, t) => [2 * s - 1, 1 - 2 * t, 0],
    uv: (s, t) => [s, t],
  });
}

/** A point of a ring that faces +Z: `s` goes clockwise from the bottom, `t` from the outer edge over the front. */
function ringPoint(s: number, t: number, thickness: number): Vector3 {
  const radius = 0.9 + thickness * Math.cos(TURN * t);
  return [
    -radius * Math.sin(TURN * s),
    -radius * Math.cos(TURN * s),
    thickness * Math.sin(TURN * t),
  ];
}

/** A ring whose left half uses the UVs of its right, and shares vertices with it on the mirror seam. */
export function mirroredRing(): IndexedGeometry {
  return tessellate({
    columns: 96,
    rows: 48,
    position: (s, t) => ringPoint(s, t, 0.36),
    uv: (s, t) => [3 * Math.abs(s - 0.5) + 0.5 / BRICKS, t],
  });
}

/** The low mesh of the sample bake. Its one UV island leaves a margin for padding. */
export function plainRing(): IndexedGeometry {
  return tessellate({
    columns: 32,
    rows: 12,
    position: (s, t) => ringPoint(s, t, 0.33),
    uv: (s, t) => [0.03 + 0.94 * s, 0.03 + 0.94 * t],
  });
}

/** The high mesh of the sample bake: that ring as a rope of twisted strands. */
export function ropeRing(): IndexedGeometry {
  const strands = (s: number, t: number) => Math.sqrt(0.04 + Math.sin(TURN * (9 * s + 3 * t)) ** 2);
  const fibres = (s: number, t: number) => Math.sin(TURN * (48 * s - 8 * t));
  return tessellate({
    columns: 384,
    rows: 128,
    position: (s, t) => ringPoint(s, t, 0.28 + (0.06 + 0.005 * fibres(s, t)) * strands(s, t)),
    uv: (s, t) => [s, t],
  });
}
