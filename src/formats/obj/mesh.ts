// Joins an OBJ's lists into indexed triangles.
import { InputError, reasonOf } from '../input-error.js';
import type { LoadContext } from '../load-context.js';
import { surfaceNormals } from '../normals.js';
import type { Primitive } from '../scene.js';
import { srgbToLinear } from '../srgb.js';
import { List, TripleIndex } from './lists.js';
import type { ObjData } from './parse.js';
import { triangulate } from './triangulate.js';

export type Shape = Omit<Primitive, 'name' | 'material'>;

export interface Triangles {
  /** The OBJ corner at each corner of a triangle. */
  corners: Uint32Array;
  /** Where each face's triangles start in `corners`, and then its length. */
  faceStarts: Uint32Array;
}

/** Reports how much of one step is done, and lets the thread breathe. */
export type Advance = (fraction: number) => Promise<void>;

const ITEMS_A_STEP = 1 << 15;

/** Calls `work` on one stretch of `start` to `end` after another, with a breath between. */
async function inSteps(
  start: number,
  end: number,
  advance: (done: number) => Promise<void>,
  work: (from: number, to: number) => void,
): Promise<void> {
  for (let from = start; from < end; from += ITEMS_A_STEP) {
    if (from > start) await advance(from);
    work(from, Math.min(from + ITEMS_A_STEP, end));
  }
}

export async function triangulateFaces(data: ObjData, context: LoadContext, advance: Advance) {
  const faceCount = data.faceLines.length;
  context.spend('triangles', data.corners.length / 3 - 2 * faceCount);
  const corners = new List(Uint32Array);
  const faceStarts = new Uint32Array(faceCount + 1);
  const addFace = (face: number) => {
    const first = data.faceStarts[face];
    const count = data.faceStarts[face + 1] - first;
    if (count === 3) for (let i = 0; i < 3; i++) corners.push(first + i);
    else {
      const vertices = [];
      for (let i = 0; i < count; i++) vertices.push(data.corners[(first + i) * 3] - 1);
      for (const corner of triangulate(data.positions, vertices)) corners.push(first + corner);
    }
    faceStarts[face + 1] = corners.length;
  };
  await inSteps(
    0,
    faceCount,
    (done) => advance(done / faceCount),
    (face, end) => {
      try {
        for (; face < end; face++) addFace(face);
      } catch (cause) {
        throw new InputError(`${context.path}:${data.faceLines[face]}`, reasonOf(cause), { cause });
      }
    },
  );
  return { corners: corners.view(), faceStarts };
}

function hasNormal({ corners, normals }: ObjData, corner: number): boolean {
  const at = (corners[corner * 3 + 2] - 1) * 3;
  return at >= 0 && (normals[at] !== 0 || normals[at + 1] !== 0 || normals[at + 2] !== 0);
}

/**
 * Gives a normal to each corner that has none, or a zero one: shared within its smoothing group,
 * or else its face's. They are added to `data.normals`. Groups reach across materials and objects.
 */
export async function addMissingNormals(data: ObjData, triangles: Triangles, advance: Advance) {
  const { corners, faceSmoothing } = data;
  let complete = true;
  for (let i = 0; complete && i < corners.length / 3; i++) complete = hasNormal(data, i);
  if (complete) return;

  const keys = new TripleIndex();
  const slots = new Uint32Array(triangles.corners.length);
  const vertices = new Uint32Array(triangles.corners.length);
  const faceCount = faceSmoothing.length;
  await inSteps(
    0,
    faceCount,
    (done) => advance(done / faceCount),
    (from, to) => {
      for (let face = from; face < to; face++) {
        const group = faceSmoothing[face];
        for (let i = triangles.faceStarts[face]; i < triangles.faceStarts[face + 1]; i++) {
          vertices[i] = corners[triangles.corners[i] * 3] - 1;
          slots[i] = keys.add(group, group ? vertices[i] : face, 0);
        }
      }
    },
  );
  const made = surfaceNormals(data.positions, vertices, slots, keys.size);
  const normals = new Float32Array(data.normals.length + made.length);
  normals.set(data.normals);
  normals.set(made, data.normals.length);
  const firstMade = data.normals.length / 3 + 1;
  data.normals = normals;
  for (let i = 0; i < slots.length; i++) {
    const corner = triangles.corners[i];
    if (!hasNormal(data, corner)) corners[corner * 3 + 2] = firstMade + slots[i];
  }
}

/** The values that one column of `triples` names. An index of 0, for none, gives zeros. */
function gather(values: Float32Array, size: number, triples: Uint32Array, column: number) {
  const result = new Float32Array((triples.length / 3) * size);
  for (let i = column, at = 0; i < triples.length; i += 3, at += size) {
    const source = (triples[i] - 1) * size;
    if (source >= 0) for (let k = 0; k < size; k++) result[at + k] = values[source + k];
  }
  return result;
}

/** Linear RGBA for each position. Scanners and Blender write sRGB, up to 1 or up to 255. */
export function linearColors({ colors }: ObjData): Float32Array | undefined {
  if (colors.length === 0) return undefined;
  const white = colors.some((value) => value > 2) ? 255 : 1;
  const linear = new Float32Array((colors.length / 3) * 4).fill(1);
  colors.forEach((written, i) => {
    const value = written < 0 ? 1 : Math.min(written / white, 1);
    linear[i + Math.floor(i / 3)] = srgbToLinear(value);
  });
  return linear;
}

export interface ShapeSource {
  data: ObjData;
  triangles: Triangles;
  colors?: Float32Array;
  /** How many of `data.normals` came from the file. */
  writtenNormals: number;
}

/**
 * The triangles of some ranges of faces, with one vertex for each distinct corner.
 *
 * @param advance Is told how many corners are done.
 */
export async function buildShape(
  { data, triangles, colors, writtenNormals }: ShapeSource,
  faceRanges: [start: number, end: number][],
  advance: (corners: number) => Promise<void>,
): Promise<Shape> {
  const { corners } = data;
  const ranges = faceRanges.map((range) => range.map((face) => triangles.faceStarts[face]));
  const indices = new Uint32Array(ranges.reduce((sum, [start, end]) => sum + end - start, 0));
  const vertices = new TripleIndex();
  let count = 0;
  for (const [start, end] of ranges) {
    await inSteps(
      start,
      end,
      () => advance(count),
      (from, to) => {
        for (let i = from; i < to; i++) {
          const at = triangles.corners[i] * 3;
          indices[count++] = vertices.add(corners[at], corners[at + 1], corners[at + 2]);
        }
      },
    );
  }
  const triples = vertices.view();
  const hasUvs = triples.some((index, i) => i % 3 === 1 && index > 0);
  const hasNormals = triples.some((index, i) => i % 3 === 2 && index <= writtenNormals);
  return {
    positions: gather(data.positions, 3, triples, 0),
    normals: gather(data.normals, 3, triples, 2),
    ...(hasNormals ? {} : { generatedNormals: true }),
    uvSets: hasUvs ? [gather(data.uvs, 2, triples, 1)] : [],
    colors: colors && gather(colors, 4, triples, 0),
    indices,
  };
}
