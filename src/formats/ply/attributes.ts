// What the columns of a PLY's vertices and faces mean. Writers disagree on their names.
import { sequence } from '../../scene/geometry.js';
import { InputError } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { guessWhite, linearizeColors } from '../polygons/colors.js';
import { List } from '../polygons/lists.js';
import {
  checkCorners,
  cornerFaces,
  faceCount,
  flipV,
  NONE,
  zeroNonFinite,
  type Attribute,
  type Polygons,
} from '../polygons/mesh.js';
import type { Column } from './readers.js';
import type { Table, Wanted } from './tables.js';

/** Each spelling of a group of properties. */
const spellings = (...groups: string[]) => groups.map((group) => group.split(' '));

const POSITION = spellings('x y z');
const NORMAL = spellings('nx ny nz', 'normal_x normal_y normal_z');
const UV = spellings('s t', 'u v', 'texture_u texture_v', 'texture_s texture_t', 'tx ty');
const COLOR = spellings('red green blue', 'r g b', 'diffuse_red diffuse_green diffuse_blue');
const ALPHA = spellings('alpha', 'a', 'diffuse_alpha');
const CORNERS = spellings('vertex_indices', 'vertex_index');

export const WANTED: Wanted = new Map([
  ['vertex', [POSITION, NORMAL, UV, COLOR, ALPHA].flat(2)],
  ['face', [CORNERS, NORMAL, COLOR, ALPHA, 'texcoord', 'texnumber'].flat(2)],
  ['tristrips', CORNERS.flat()],
]);

/** The columns of the first spelling that the table has. */
function find(table: Table | undefined, names: string[][], isList = false): Column[] | undefined {
  const has = (name: string) => table?.has(name) && !!table.get(name)?.starts === isList;
  return names.find((group) => group.every(has))?.map((name) => table?.get(name) as Column);
}

function interleave<Values extends Float32Array | Float64Array>(
  Type: new (length: number) => Values,
  columns: Column[],
  size = columns.length,
): Values {
  const result = new Type(columns[0].values.length * size);
  columns.forEach(({ values }, offset) => {
    for (let row = 0; row < values.length; row++) result[row * size + offset] = values[row];
  });
  return result;
}

/** Triangle strips, which −1 restarts, as a list of triangles. */
function unstrip({ values, starts = new Uint32Array() }: Column) {
  const corners = new List(Float64Array);
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row], length = 0; at < starts[row + 1]; at++) {
      length = values[at] === -1 ? 0 : length + 1;
      if (length < 3) continue;
      // Every second triangle of a strip is wound the other way.
      const a = values[at - 1 - (length % 2)];
      const b = values[at - 2 + (length % 2)];
      const c = values[at];
      if (a !== b && b !== c && c !== a) for (const vertex of [a, b, c]) corners.push(vertex);
    }
  }
  return { values: corners.view(), starts: sequence(corners.length / 3 + 1).map((i) => i * 3) };
}

function toIndices(values: Float64Array): Uint32Array {
  const indices = new Uint32Array(values.length);
  // A negative, fractional or huge index must not wrap round to a valid one.
  for (let i = 0; i < values.length; i++)
    indices[i] = values[i] === values[i] >>> 0 ? values[i] : NONE;
  return indices;
}

export function readPolygons(tables: Map<string, Table>, path: string): Polygons {
  const position = find(tables.get('vertex'), POSITION);
  if (!position) throw new InputError(path, 'it has no vertices with x, y and z');
  const strips = find(tables.get('tristrips'), CORNERS, true)?.[0];
  const faces = tables.has('face')
    ? find(tables.get('face'), CORNERS, true)?.[0]
    : strips && unstrip(strips);
  if (!faces?.starts) throw new InputError(path, 'its faces have no "vertex_indices" list');

  const placeOf = (face: number) => `${path}: face ${face}`;
  const corners = toIndices(faces.values);
  const positions = interleave(Float64Array, position);
  const mesh = { positions, corners, faceStarts: faces.starts, placeOf };
  checkCorners(mesh);
  return mesh;
}

function colorValues(table: Table | undefined, context: LoadContext): Float32Array | undefined {
  const rgb = find(table, COLOR);
  if (!rgb) return undefined;
  const alpha = find(table, ALPHA) ?? [];
  const colors = interleave(Float32Array, [...rgb, ...alpha], 4);
  zeroNonFinite(colors, 4, 'colours', context);
  const { type } = rgb[0];
  const isDeep = type === 'uint16' && colors.some((value) => value > 255);
  const white = type.startsWith('float') ? guessWhite(colors) : isDeep ? 65535 : 255;
  // Some scanners declare alpha and leave it zero.
  if (!alpha[0]?.values.some(Boolean)) for (let i = 3; i < colors.length; i += 4) colors[i] = white;
  return linearizeColors(colors, white);
}

/** MeshLab's `texcoord` list, of a U and a V for each corner. A face may have an empty one. */
function faceUvs(mesh: Polygons, { values, starts = new Uint32Array() }: Column) {
  const indices = new Uint32Array(mesh.corners.length).fill(NONE);
  for (let face = 0; face < faceCount(mesh); face++) {
    const first = mesh.faceStarts[face];
    const length = starts[face + 1] - starts[face];
    const expected = (mesh.faceStarts[face + 1] - first) * 2;
    if (length !== 0 && length !== expected)
      throw new InputError(
        mesh.placeOf(face),
        `its texcoord has ${length} numbers, not ${expected}`,
      );
    for (let i = 0; i < length / 2; i++) indices[first + i] = starts[face] / 2 + i;
  }
  return { values: new Float32Array(values), size: 2, indices };
}

export function readAttributes(mesh: Polygons, tables: Map<string, Table>, context: LoadContext) {
  const vertices = tables.get('vertex');
  const faces = tables.get('face');
  const floats = (names: string[][]) => (table?: Table) => {
    const columns = find(table, names);
    return columns && interleave(Float32Array, columns);
  };
  /** By vertex, or else by face. */
  function attribute(size: number, read: (table?: Table) => Float32Array | undefined) {
    const byVertex = read(vertices);
    const values = byVertex ?? read(faces);
    return values && { values, size, indices: byVertex ? mesh.corners : cornerFaces(mesh) };
  }

  const normals: Attribute | undefined = attribute(3, floats(NORMAL));
  if (normals) zeroNonFinite(normals.values, 3, 'normals', context);
  const texcoord = find(faces, [['texcoord']], true)?.[0];
  const uvs = texcoord?.values.length ? faceUvs(mesh, texcoord) : attribute(2, floats(UV));
  if (uvs) flipV(zeroNonFinite(uvs.values, 2, 'UVs', context));
  return {
    normals,
    uvSets: uvs ? [uvs] : [],
    colors: attribute(4, (table) => colorValues(table, context)),
    /** Each face's index into the header's textures. */
    textureNumbers: find(faces, [['texnumber']])?.[0].values,
  };
}
