// A Geometry object's polygons and layers, as indexed triangles.
import { getOrAdd, lazy } from '../../scene/cache.js';
import { InputError } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { PrimitiveBuilder, type BuiltObject } from '../polygons/build.js';
import { linearizeColors } from '../polygons/colors.js';
import {
  checkCorners,
  flipV,
  groupFaces,
  NONE,
  zeroNonFinite,
  type Attribute,
  type Polygons,
} from '../polygons/mesh.js';
import { completeNormals } from '../polygons/normals.js';
import type { Advance } from '../polygons/steps.js';
import { triangulateFaces } from '../polygons/triangulate.js';
import { targetMaker } from './blend-shapes.js';
import { smoothingOf } from './edges.js';
import { elementSize, LayerReader, layerRecords, type LayerKind } from './layers.js';
import { inputsOf, type FbxObject } from './objects.js';
import { arrayOf, textOf } from './records.js';
import { readTangents } from './tangents.js';

export interface FbxMesh extends BuiltObject {
  /** Each part's index into the materials of a model that uses the mesh. */
  materialIndices: number[];
  positionCount: number;
  /** Gets the mesh's `targetMaker`. Only a mesh with blend shapes has one. */
  targetMaker?: () => ReturnType<typeof targetMaker>;
}

export const uvSetNames = (geometry: FbxObject): string[] =>
  layerRecords(geometry, 'UV').map((layer) => textOf(layer, 'Name'));

function readPolygons({ record, place }: FbxObject): Polygons {
  const vertices = arrayOf(record, 'Vertices') ?? new Float64Array();
  const written = arrayOf(record, 'PolygonVertexIndex') ?? new Int32Array();
  if (vertices.length % 3 !== 0)
    throw new InputError(place, `its ${vertices.length} coordinates are not three a vertex`);
  const corners = new Uint32Array(written.length);
  const faceStarts = new Uint32Array(written.length + 1);
  let faces = 0;
  for (let corner = 0; corner < written.length; corner++) {
    // The last corner of a face is stored as −index − 1. Some writers forget that for the last face.
    const value = written[corner];
    const index = value < 0 ? -value - 1 : value;
    corners[corner] = index === index >>> 0 ? index : NONE;
    if (value < 0 || corner === written.length - 1) faceStarts[++faces] = corner + 1;
  }
  const mesh: Polygons = {
    positions: vertices instanceof Float64Array ? vertices : Float64Array.from(vertices),
    corners,
    faceStarts: faceStarts.subarray(0, faces + 1),
    placeOf: (face) => `${place}: face ${face}`,
  };
  checkCorners(mesh);
  return mesh;
}

/** @param tangentSets For each of a model's materials, the UV set that its tangents follow. */
export async function readMesh(
  geometry: FbxObject,
  tangentSets: number[],
  context: LoadContext,
  advance: Advance,
): Promise<FbxMesh> {
  const stage = (start: number, end: number) => (done: number) =>
    advance(start + (end - start) * done);
  const mesh = readPolygons(geometry);
  const triangles = await triangulateFaces(mesh, context, stage(0.2, 0.3));
  const layers = new LayerReader(geometry, mesh, context);
  function attribute(kind: LayerKind, what: string, number = 0): Attribute | undefined {
    const layer = layers.read(kind, number);
    const size = elementSize(kind);
    const values = layer && zeroNonFinite(new Float32Array(layer.values), size, what, context);
    return layer && values && { values, size, indices: layer.indices };
  }

  const smoothing = () => smoothingOf(mesh, layers.read('Smoothing'));
  const written = attribute('Normal', 'normals');
  const normals = await completeNormals(mesh, triangles, written, smoothing, stage(0.3, 0.5));
  // An empty set keeps its place, since textures find theirs by name.
  const noUvs = () => ({
    values: new Float32Array(),
    size: 2,
    indices: mesh.corners.map(() => NONE),
  });
  const uvSets = uvSetNames(geometry).map((_, number) => {
    context.spend('decodedGeometryBytes', mesh.corners.length * 8, 'bytes of geometry');
    return attribute('UV', 'UVs', number) ?? noUvs();
  });
  for (const { values } of uvSets) flipV(values);
  const colors = attribute('Color', 'colours');
  if (colors) linearizeColors(colors.values, 1);

  const materials = layers.read('Material');
  const groups = groupFaces(mesh, (face) => {
    const index = materials?.values.at(materials.indices[mesh.faceStarts[face]]) ?? 0;
    return index in tangentSets ? index : 0;
  });
  const tangentLayers = new Map<number, Attribute | undefined>();
  const parts = [...groups].map(([material, faces]) => {
    const uvSet = tangentSets.at(material) ?? 0;
    const tangents = getOrAdd(tangentLayers, uvSet, () =>
      readTangents(geometry, mesh, layers, { normals, uvSets }, uvSet),
    );
    return { faces, attributes: { normals, uvSets, tangents, colors } };
  });
  const built = await new PrimitiveBuilder(mesh, triangles, context, stage(0.6, 1)).build(parts);
  const hasShapes = inputsOf(geometry, 'Deformer', 'BlendShape').length > 0;
  return {
    ...built,
    materialIndices: [...groups.keys()],
    positionCount: mesh.positions.length / 3,
    ...(hasShapes && {
      targetMaker: lazy(() => targetMaker(mesh, triangles, normals, built.parts)),
    }),
  };
}
