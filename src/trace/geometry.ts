// A scene's geometry as rays see it: all its instances in one space, as flat arrays.
import structs from '../../wgsl/bake/high/records.wgsl?structs';
import { wordOffset } from '../gpu/structs.js';
import type { Instance } from '../scene/scene.js';
import { isMirrored } from '../scene/transform.js';
import { usedUvSets } from '../scene/uv-sets.js';
import { addVertexCurvatures } from './curvature.js';
import { vertexNormals, vertexPositions, vertexTangents, type Space } from './vertices.js';

/** Some or all of the triangles. */
export interface Chunk {
  indices: Uint32Array;
  partOfTriangle: Uint32Array;
  positions: Float32Array;
  /** For each vertex, the unit normal, and the mean curvature in w. */
  normals: Float32Array;
  /** The `Attributes` of wgsl/bake/high/records.wgsl. There is one, unused, if none are read. */
  attributes: Float32Array;
  /** The instances that have triangles in it. */
  parts: number[];
}

export interface GeometryOptions {
  space: Space;
  /** Whether UVs, tangents and colours are read. */
  attributes: boolean;
  curvature?: boolean;
}

export interface ChunkLimits {
  triangles: number;
  vertices: number;
}

const ATTRIBUTE_WORDS = structs.Attributes.size / 4;
const TANGENT = wordOffset(structs.Attributes, 'tangent');
const UVS = wordOffset(structs.Attributes, 'uvs');
const COLOR = wordOffset(structs.Attributes, 'color');

/** Some or all of an instance's triangles, with the vertices that they use numbered from 0. */
interface Piece {
  part: number;
  indices: Uint32Array;
  /** The instance's vertex for each of the piece's. */
  vertices: Uint32Array;
}

function* piecesOf(
  { primitive, transform }: Instance,
  part: number,
  limits: ChunkLimits,
): Generator<Piece> {
  const source = primitive.indices;
  const vertexCount = primitive.positions.length / 3;
  for (let start = 0; start < source.length;) {
    const indices = new Uint32Array(Math.min(source.length - start, 3 * limits.triangles));
    const vertices = new Uint32Array(Math.min(vertexCount, indices.length));
    const remap = new Int32Array(vertexCount).fill(-1);
    let corner = 0;
    let used = 0;
    for (; corner < indices.length && (corner % 3 > 0 || used + 3 <= limits.vertices); corner++) {
      const vertex = source[start + corner];
      if (remap[vertex] < 0) vertices[(remap[vertex] = used++)] = vertex;
      indices[corner] = remap[vertex];
    }
    start += corner;
    const piece = {
      part,
      indices: indices.subarray(0, corner),
      vertices: vertices.subarray(0, used),
    };
    // This reverses each triangle's winding, so that a mirrored instance still faces outwards.
    if (isMirrored(transform)) piece.indices.reverse();
    yield piece;
  }
}

/** Copies `size` values for each of `vertices` into records that are `stride` long. */
function gather(
  values: Float32Array,
  size: number,
  vertices: Uint32Array,
  records: Float32Array,
  stride: number,
): void {
  for (let i = 0; i < vertices.length; i++)
    for (let k = 0; k < size; k++) records[i * stride + k] = values[vertices[i] * size + k];
}

function writeAttributes(instance: Instance, vertices: Uint32Array, records: Float32Array): void {
  const { material, uvSets, colors, tangents } = instance.primitive;
  const write = (values: Float32Array | undefined, size: number, offset: number) =>
    values && gather(values, size, vertices, records.subarray(offset), ATTRIBUTE_WORDS);
  if (material.normalMap && tangents) write(vertexTangents(instance), 4, TANGENT);
  usedUvSets(material).forEach((uvSet, i) => write(uvSets.at(uvSet), 2, UVS + 2 * i));
  const halves = new Uint16Array(records.buffer, records.byteOffset + 4 * COLOR);
  for (let i = 0; i < vertices.length; i++) {
    for (let k = 0; k < 4; k++) {
      const value = colors ? Math.min(1, Math.max(0, colors[vertices[i] * 4 + k])) : 1;
      halves[2 * ATTRIBUTE_WORDS * i + k] = Math.round(value * 65535);
    }
  }
}

function createChunk(instances: Instance[], pieces: Piece[], options: GeometryOptions): Chunk {
  const vertexCount = pieces.reduce((sum, { vertices }) => sum + vertices.length, 0);
  const positions = new Float32Array(vertexCount * 3);
  const normals = new Float32Array(vertexCount * 4);
  const attributes = new Float32Array((options.attributes ? vertexCount : 1) * ATTRIBUTE_WORDS);
  const indices = new Uint32Array(pieces.reduce((sum, piece) => sum + piece.indices.length, 0));
  const partOfTriangle = new Uint32Array(indices.length / 3);
  let first = 0;
  let corner = 0;
  for (const { part, vertices, indices: own } of pieces) {
    const instance = instances[part];
    gather(vertexPositions(instance, options.space), 3, vertices, positions.subarray(first * 3), 3);
    gather(vertexNormals(instance), 3, vertices, normals.subarray(first * 4), 4);
    if (options.attributes)
      writeAttributes(instance, vertices, attributes.subarray(first * ATTRIBUTE_WORDS));
    partOfTriangle.fill(part, corner / 3, (corner + own.length) / 3);
    for (let i = 0; i < own.length; i++) indices[corner++] = first + own[i];
    first += vertices.length;
  }
  if (options.curvature) addVertexCurvatures(positions, indices, normals);
  const parts = pieces.map(({ part }) => part);
  return { indices, partOfTriangle, positions, normals, attributes, parts };
}

function* groupsOfPieces(instances: Instance[], limits: ChunkLimits): Generator<Piece[]> {
  let group: Piece[] = [];
  let triangles = 0;
  let vertices = 0;
  for (const [part, instance] of instances.entries()) {
    for (const piece of piecesOf(instance, part, limits)) {
      triangles += piece.indices.length / 3;
      vertices += piece.vertices.length;
      if (triangles > limits.triangles || vertices > limits.vertices) {
        yield group;
        [group, triangles, vertices] = [[], piece.indices.length / 3, piece.vertices.length];
      }
      group.push(piece);
    }
  }
  yield group;
}

/** Builds the chunks lazily, so that only one at a time is in memory. With no limits there is one. */
export function* chunksOf(
  instances: Instance[],
  options: GeometryOptions,
  limits: ChunkLimits = { triangles: Infinity, vertices: Infinity },
): Generator<Chunk> {
  for (const pieces of groupsOfPieces(instances, limits))
    yield createChunk(instances, pieces, options);
}
