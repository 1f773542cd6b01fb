// Splits a primitive by UDIM tile, so that each piece can have an ordinary material with that tile's
// images. Unlike an atlas, this cannot bleed between tiles or outgrow the largest texture.
import { getOrAdd } from '../cache.js';
import { remapPrimitive } from '../edit.js';
import { InputError, quote } from '../input-error.js';
import type { Primitive, Vector3 } from '../scene.js';
import { uvsOf } from '../uv-sets.js';
import { TILE_COLUMNS, TILE_ROWS, tileAt } from './tiles.js';

/** A triangle may reach this far into the next tile uncut: under a texel of an 8192² map. */
const OVERHANG = 1e-4;

/** Cuts may add this many triangles, or as many as there are. More means UVs that tile a texture. */
const MAX_ADDED_TRIANGLES = 100_000;

/** The range of the tiles' borders, in u and in v. */
const BORDERS = [
  [0, TILE_COLUMNS],
  [1 - TILE_ROWS, 1],
];

const CORNER_WEIGHTS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** A point of a triangle. */
interface Point {
  uv: number[];
  /** Barycentric. */
  weights: number[];
}

const mix = (a: number[], b: number[], t: number) =>
  a.map((value, i) => value + t * (b[i] - value));

/** The part of a convex polygon on one side of a border (Sutherland and Hodgman). */
function clip(polygon: Point[], axis: number, border: number, side: 1 | -1): Point[] {
  return polygon.flatMap((a, i) => {
    const b = polygon[(i + 1) % polygon.length];
    const [fromA, fromB] = [a, b].map(({ uv }) => side * (uv[axis] - border));
    const kept = fromA >= 0 ? [a] : [];
    if (fromA * fromB >= 0) return kept;
    const t = fromA / (fromA - fromB);
    return [...kept, { uv: mix(a.uv, b.uv, t), weights: mix(a.weights, b.weights, t) }];
  });
}

/** The first and last border that a range of u or v crosses. With none, the first is the larger. */
function bordersWithin(axis: number, min: number, max: number): [first: number, last: number] {
  return [
    Math.max(BORDERS[axis][0], Math.ceil(min + OVERHANG)),
    Math.min(BORDERS[axis][1], Math.floor(max - OVERHANG)),
  ];
}

function crossesBorder(axis: number, uvs: Float32Array, [a, b, c]: Vector3): boolean {
  const x = uvs[a * 2 + axis];
  const y = uvs[b * 2 + axis];
  const z = uvs[c * 2 + axis];
  const [first, last] = bordersWithin(axis, Math.min(x, y, z), Math.max(x, y, z));
  return first <= last;
}

/** Cuts a polygon at every border that it crosses along one axis. */
function cutAlong(axis: number, polygon: Point[]): Point[][] {
  const values = polygon.map(({ uv }) => uv[axis]);
  const [first, last] = bordersWithin(axis, Math.min(...values), Math.max(...values));
  const strips = [];
  let rest = polygon;
  for (let border = first; border <= last; border++) {
    strips.push(clip(rest, axis, border, -1));
    rest = clip(rest, axis, border, 1);
  }
  return [...strips, rest];
}

/** The sum of the same float arrays in three copies of a primitive, weighted for each vertex. */
function blend<T>(copies: T[], weights: number[]): T {
  const [first] = copies;
  if (first instanceof Float32Array) {
    const [a, b, c] = copies as Float32Array[];
    const size = first.length / (weights.length / 3);
    return a.map((value, i) => {
      const at = Math.floor(i / size) * 3;
      return weights[at] === 1
        ? value
        : weights[at] * value + weights[at + 1] * b[i] + weights[at + 2] * c[i];
    }) as T;
  }
  if (typeof first !== 'object' || first === null || ArrayBuffer.isView(first)) return first;
  const inner = (key: string | number) =>
    blend(
      copies.map((copy) => copy[key as keyof T]),
      weights,
    );
  if (Array.isArray(first)) return first.map((_, i) => inner(i)) as T;
  return Object.fromEntries(Object.keys(first).map((key) => [key, inner(key)])) as T;
}

/** The triangles of one tile: whole ones, and parts whose vertices blend three of the source's. */
class Piece {
  readonly #whole: number[] = [];
  /** The source's `quads` entry for each whole triangle. */
  readonly #quads: number[] = [];
  readonly #cut: { triangle: Vector3; polygon: Point[] }[] = [];

  addWhole(triangle: Vector3, startsQuad = 0): void {
    this.#quads.push(startsQuad);
    this.#whole.push(...triangle);
  }

  addPart(triangle: Vector3, polygon: Point[]): void {
    this.#cut.push({ triangle, polygon });
  }

  build(source: Primitive): Primitive {
    const kept = new Map<number, number>();
    const indices = this.#whole.map((vertex) => getOrAdd(kept, vertex, () => kept.size));
    const copy = (vertices: number[]) => ({
      ...remapPrimitive(source, Uint32Array.from(vertices), Uint32Array.from(indices)),
      quads:
        source.quads && new Uint8Array(indices.length / 3).map((_, i) => this.#quads.at(i) ?? 0),
    });
    if (this.#cut.length === 0) return copy([...kept.keys()]);

    const sources = CORNER_WEIGHTS.map(() => [...kept.keys()]);
    const allWeights = sources[0].flatMap(() => CORNER_WEIGHTS[0]);
    for (const { triangle, polygon } of this.#cut) {
      const first = sources[0].length;
      for (let i = 2; i < polygon.length; i++) indices.push(first, first + i - 1, first + i);
      for (const { weights } of polygon) {
        const nearest = weights.indexOf(Math.max(...weights));
        sources.forEach((vertices, i) => {
          vertices.push(triangle[(nearest + i) % 3]);
          allWeights.push(weights[(nearest + i) % 3]);
        });
      }
    }
    const copies = sources.map(copy);
    // Joint numbers cannot be blended, so a new vertex has those of its nearest corner.
    const [{ material, variants, influences }] = copies;
    const unblended = { material: undefined, variants: undefined, influences: undefined };
    const floats = copies.map((one) => ({ ...one, ...unblended }));
    return { ...blend(floats, allWeights), material, variants, influences };
  }
}

/**
 * The primitive's triangles by tile, with those outside every tile under `undefined`. Triangles that
 * cross a border are cut there. UVs keep their values.
 *
 * @param model The file's name, for errors.
 */
export function splitByTile(
  primitive: Primitive,
  uvSet: number,
  model: string,
): Map<number | undefined, Primitive> {
  const { indices, name } = primitive;
  const uvs = uvsOf(primitive, uvSet);
  const pieces = new Map<number | undefined, Piece>();
  const pieceAt = (u: number, v: number) => getOrAdd(pieces, tileAt(u, v), () => new Piece());
  let added = 0;
  for (let corner = 0; corner < indices.length; corner += 3) {
    const triangle: Vector3 = [indices[corner], indices[corner + 1], indices[corner + 2]];
    if (!crossesBorder(0, uvs, triangle) && !crossesBorder(1, uvs, triangle)) {
      const [a, b, c] = triangle.map((vertex) => vertex * 2);
      const u = uvs[a] + uvs[b] + uvs[c];
      const v = uvs[a + 1] + uvs[b + 1] + uvs[c + 1];
      pieceAt(u / 3, v / 3).addWhole(triangle, primitive.quads?.[corner / 3]);
      continue;
    }
    const whole = triangle.map((vertex, i) => ({
      uv: [uvs[vertex * 2], uvs[vertex * 2 + 1]],
      weights: CORNER_WEIGHTS[i],
    }));
    const polygons = cutAlong(0, whole).flatMap((strip) => cutAlong(1, strip));
    added += polygons.length - 1;
    if (added > Math.max(MAX_ADDED_TRIANGLES, indices.length / 3))
      throw new InputError(
        model,
        `the UVs of ${quote(name)} cross too many borders to be UDIM tiles`,
      );
    for (const polygon of polygons) {
      const [u, v] = [0, 1].map(
        (axis) => polygon.reduce((sum, { uv }) => sum + uv[axis], 0) / polygon.length,
      );
      pieceAt(u, v).addPart(triangle, polygon);
    }
  }
  return new Map(
    [...pieces].map(([tile, piece]) => [
      tile,
      pieces.size === 1 ? primitive : piece.build(primitive),
    ]),
  );
}
