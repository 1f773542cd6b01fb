// Turns polygons with separately indexed attributes into indexed triangles.
import { composeMatrix } from '../../scene/animation/nodes.js';
import { sequence } from '../../scene/geometry.js';
import type { Instance, Primitive, Vector3 } from '../../scene/scene.js';
import type { LoadContext } from '../load-context.js';
import { NONE, type Attribute, type FaceRanges, type Polygons } from './mesh.js';
import type { Normals } from './normals.js';
import { chooseOrigin, localPositions, type Placement, type TriangleList } from './origin.js';
import { inSteps, type Advance } from './steps.js';
import type { Triangles } from './triangulate.js';

/**
 * How many of a position's latest vertices a corner is compared with. This keeps the time linear at
 * the tip of a flat-shaded cone. A duplicate that gets past it costs only memory.
 */
const MAX_CANDIDATES = 32;

export interface Attributes {
  normals: Normals;
  uvSets: Attribute[];
  tangents?: Attribute;
  colors?: Attribute;
}

/** The faces of one primitive. */
export interface Part {
  faces: FaceRanges;
  attributes: Attributes;
}

export interface BuiltPart {
  geometry: Omit<Primitive, 'name' | 'material'>;
  /** The file's position for each vertex. */
  vertices: Uint32Array;
  /** One of the file's corners for each vertex. */
  corners: Uint32Array;
}

export interface BuiltObject extends Placement {
  parts: BuiltPart[];
}

interface IndexedPart extends TriangleList {
  /** A corner of each vertex, to take its attributes from. */
  corners: Uint32Array;
  /** Whether the vertices are the mesh's positions, in order, so that nothing need be gathered. */
  isWhole?: boolean;
}

function haveSameValues(attributes: Attribute[], a: number, b: number): boolean {
  for (let k = 0; k < attributes.length; k++) {
    const { values, size, indices } = attributes[k];
    const first = indices[a];
    const second = indices[b];
    if (first === second) continue;
    if (first === NONE || second === NONE) return false;
    for (let i = 0; i < size; i++)
      if (values[first * size + i] !== values[second * size + i]) return false;
  }
  return true;
}

/** The attribute at each of `corners`, with `missing` where it has no value. */
function gather({ values, size, indices }: Attribute, corners: Uint32Array, missing: number) {
  const result = new Float32Array(corners.length * size);
  for (let vertex = 0, to = 0; vertex < corners.length; vertex++) {
    const index = indices[corners[vertex]];
    for (let i = 0; i < size; i++)
      result[to++] = index === NONE ? missing : values[index * size + i];
  }
  return result;
}

/** Builds the primitives of one mesh. */
export class PrimitiveBuilder {
  readonly #mesh: Polygons;
  readonly #triangles: Triangles;
  readonly #context: LoadContext;
  readonly #advance: Advance;
  /** Each position's latest vertex. Vertices count from 1 through all parts, so it is never reset. */
  readonly #latest: Uint32Array;
  #vertexCount = 0;
  #cornersDone = 0;

  constructor(mesh: Polygons, triangles: Triangles, context: LoadContext, advance: Advance) {
    this.#mesh = mesh;
    this.#triangles = triangles;
    this.#context = context;
    this.#advance = advance;
    this.#latest = new Uint32Array(mesh.positions.length / 3);
  }

  /** The parts of one object. They share an origin, so that their borders stay closed. */
  async build(parts: Part[]): Promise<BuiltObject> {
    const { positions } = this.#mesh;
    const indexed = [];
    for (const part of parts) indexed.push({ ...part, ...(await this.#index(part)) });
    const placement = chooseOrigin(positions, indexed, this.#context);
    const built = indexed.map(
      ({ faces, attributes, indices, vertices, corners, isWhole }): BuiltPart => {
        const valuesOf = (attribute: Attribute, missing = 0) =>
          isWhole ? attribute.values : gather(attribute, corners, missing);
        const { normals, uvSets, tangents, colors } = attributes;
        const isUsed = (uvs: Attribute) => corners.some((corner) => uvs.indices[corner] !== NONE);
        const geometry: BuiltPart['geometry'] = {
          positions: localPositions(positions, vertices, placement.origin),
          normals: valuesOf(normals),
          uvSets: uvSets.slice(0, uvSets.findLastIndex(isUsed) + 1).map((uvs) => valuesOf(uvs)),
          colors: colors && valuesOf(colors, 1),
          indices,
        };
        if (corners.every((corner) => normals.indices[corner] >= normals.written))
          geometry.generatedNormals = true;
        else if (tangents) geometry.tangents = valuesOf(tangents);
        const quads = geometry.uvSets.length > 0 && this.#quads(faces, indices.length / 3);
        if (quads) geometry.quads = quads;
        return { geometry, vertices, corners };
      },
    );
    return { ...placement, parts: built };
  }

  /** Makes one vertex of the corners that have the same position index and equal attributes. */
  async #index({
    faces,
    attributes: { normals, uvSets, tangents, colors },
  }: Part): Promise<IndexedPart> {
    const { corners: positionOf } = this.#mesh;
    const { corners: triangleCorners, faceStarts } = this.#triangles;
    const varying = [...uvSets, normals, tangents ?? [], colors ?? []]
      .flat()
      .filter(({ indices }) => indices !== positionOf);
    const total = faces.reduce((sum, [start, end]) => sum + faceStarts[end] - faceStarts[start], 0);
    const whole = varying.length === 0 && total === triangleCorners.length && this.#indexWhole();
    if (whole) return whole;

    const indices = new Uint32Array(total);
    // For each vertex: its first corner, its position, and the vertex before it at that position.
    const [corners, vertices, earlier] = [0, 1, 2].map(() => new Uint32Array(total));
    const latest = this.#latest;
    const first = this.#vertexCount + 1;
    let done = 0;
    let count = 0;

    function addCorners(from: number, to: number): void {
      const shift = done - from;
      done += to - from;
      for (let i = from; i < to; i++) {
        const corner = triangleCorners[i];
        const position = positionOf[corner];
        let vertex = latest[position] - first;
        for (
          let tried = 1;
          vertex >= 0 && !haveSameValues(varying, corner, corners[vertex]);
          tried++
        )
          vertex = tried < MAX_CANDIDATES ? earlier[vertex] - first : -1;
        if (vertex < 0) {
          vertex = count++;
          corners[vertex] = corner;
          vertices[vertex] = position;
          earlier[vertex] = latest[position];
          latest[position] = first + vertex;
        }
        indices[i + shift] = vertex;
      }
    }

    const advance = () =>
      this.#advance(Math.min((this.#cornersDone + done) / triangleCorners.length, 1));
    await advance();
    for (const [start, end] of faces) {
      const offset = faceStarts[start];
      await inSteps(faceStarts[end] - offset, advance, (from, to) =>
        addCorners(offset + from, offset + to),
      );
    }
    this.#vertexCount += count;
    this.#cornersDone += total;
    return { indices, corners: corners.subarray(0, count), vertices: vertices.subarray(0, count) };
  }

  /** A scan has all its attributes by position, and is indexed already unless some go unused. */
  #indexWhole(): IndexedPart | undefined {
    const { corners: positionOf, faceStarts } = this.#mesh;
    const triangles = this.#triangles;
    const indices =
      triangles.faceStarts === faceStarts
        ? positionOf
        : triangles.corners.map((corner) => positionOf[corner]);
    const corners = new Uint32Array(this.#latest.length).fill(NONE);
    for (let i = 0; i < indices.length; i++) corners[indices[i]] = triangles.corners[i];
    if (corners.includes(NONE)) return undefined;
    return { indices, corners, vertices: sequence(corners.length), isWhole: true };
  }

  /** The value for `Primitive.quads`, if any of the faces is one. */
  #quads(faces: FaceRanges, triangleCount: number): Uint8Array | undefined {
    const polygons = this.#mesh.faceStarts;
    const triangles = this.#triangles.faceStarts;
    // A mesh of triangles alone has one list for both.
    if (polygons === triangles) return undefined;
    const quads = new Uint8Array(triangleCount);
    let hasQuads = false;
    let triangle = 0;
    for (const [start, end] of faces) {
      for (let face = start; face < end; face++) {
        if (polygons[face + 1] - polygons[face] === 4) {
          quads[triangle] = 1;
          hasQuads = true;
        }
        triangle += (triangles[face + 1] - triangles[face]) / 3;
      }
    }
    return hasQuads ? quads : undefined;
  }
}

/** The one instance of a primitive whose positions are measured from `origin`. */
export function placeAt(origin: Vector3, primitive: Primitive): Instance {
  return { name: primitive.name, primitive, transform: composeMatrix(origin) };
}
