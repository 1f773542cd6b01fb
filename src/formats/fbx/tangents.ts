// A mesh's own tangents, with the sign that a scene keeps in w.
import { normalizeAll } from '../../scene/normals.js';
import { faceCount, NONE, type Attribute, type Polygons } from '../polygons/mesh.js';
import { layerRecords, type LayerKind, type LayerReader } from './layers.js';
import type { FbxObject } from './objects.js';
import { arrayOf, textOf, type Layer } from './records.js';

/** The layer that goes with a UV set: the one of the same name, or else of the same number. */
function layerNumber(geometry: FbxObject, kind: LayerKind, uvSet: number): number {
  const name = textOf(layerRecords(geometry, 'UV').at(uvSet), 'Name');
  const named = layerRecords(geometry, kind).findIndex((layer) => textOf(layer, 'Name') === name);
  return name && named >= 0 ? named : uvSet;
}

/** (N × T) · B at a corner, or 0 if it has no binormal. */
function tripleProduct(normals: Layer, tangents: Layer, binormals: Layer, corner: number): number {
  if (binormals.indices[corner] === NONE) return 0;
  const n = normals.values;
  const t = tangents.values;
  const b = binormals.values;
  const i = normals.indices[corner] * 3;
  const j = tangents.indices[corner] * 3;
  const k = binormals.indices[corner] * 3;
  return (
    (n[i + 1] * t[j + 2] - n[i + 2] * t[j + 1]) * b[k] +
    (n[i + 2] * t[j] - n[i] * t[j + 2]) * b[k + 1] +
    (n[i] * t[j + 1] - n[i + 1] * t[j]) * b[k + 2]
  );
}

/** Twice a face's area in UV space: negative if it is mirrored. A scene's V runs down. */
function uvArea({ values, indices }: Attribute, start: number, end: number): number {
  let area = 0;
  for (let from = end - 1, to = start; to < end; from = to++) {
    if (indices[to] === NONE || indices[from] === NONE) return 0;
    const a = indices[from] * 2;
    const b = indices[to] * 2;
    area += values[b] * values[a + 1] - values[a] * values[b + 1];
  }
  return area;
}

/**
 * The tangents for a UV set. The sign comes from the binormals, which all the big exporters write;
 * without them from `TangentsW`, and failing that from whether the face's UVs are mirrored.
 */
export function readTangents(
  geometry: FbxObject,
  mesh: Polygons,
  layers: LayerReader,
  { normals, uvSets }: { normals: Attribute; uvSets: Attribute[] },
  uvSet: number,
): Attribute | undefined {
  const number = layerNumber(geometry, 'Tangent', uvSet);
  const tangents = layers.read('Tangent', number);
  if (!tangents) return undefined;
  const binormals = layers.read('Binormal', layerNumber(geometry, 'Binormal', uvSet));
  const signs = arrayOf(layerRecords(geometry, 'Tangent')[number], 'TangentsW');
  const uvs = uvSets.at(uvSet);

  const values = new Float32Array(mesh.corners.length * 4);
  const indices = new Uint32Array(mesh.corners.length).fill(NONE);
  for (let face = 0; face < faceCount(mesh); face++) {
    const start = mesh.faceStarts[face];
    const end = mesh.faceStarts[face + 1];
    const area = uvs ? uvArea(uvs, start, end) : 0;
    for (let corner = start; corner < end; corner++) {
      const index = tangents.indices[corner];
      if (index === NONE) continue;
      for (let i = 0; i < 3; i++) values[corner * 4 + i] = tangents.values[index * 3 + i];
      const fromBinormal = binormals ? tripleProduct(normals, tangents, binormals, corner) : 0;
      values[corner * 4 + 3] = Math.sign(fromBinormal || (signs?.at(index) ?? 0) || area || 1);
      indices[corner] = corner;
    }
  }
  normalizeAll(values, 4);
  return { values, size: 4, indices };
}
