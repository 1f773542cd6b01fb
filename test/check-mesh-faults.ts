// Each fault that a mesh can be given, for a primitive that has a normal map and good tangents.
import { vec3d } from 'wgpu-matrix';
import { vectorAt } from './reference.js';

function withEachTangent(primitive, change) {
  const tangents = primitive.tangents.slice();
  for (let vertex = 0; vertex < tangents.length / 4; vertex++) {
    const tangent = vectorAt(tangents, vertex);
    const normal = vectorAt(primitive.normals, vertex, 3);
    tangents.set(change(tangent, tangents[vertex * 4 + 3], normal, vertex), vertex * 4);
  }
  return { ...primitive, tangents };
}

export function turnTangents(primitive, degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((ratio) => ratio((degrees * Math.PI) / 180));
  return withEachTangent(primitive, (tangent, w, normal) => [
    ...vec3d.addScaled(vec3d.scale(tangent, cos), vec3d.cross(normal, tangent), sin),
    w,
  ]);
}

export const MESH_FAULTS = {
  'tangents-missing': (primitive) => ({ ...primitive, tangents: undefined }),
  'tangents-invalid': (primitive) =>
    withEachTangent(primitive, (tangent, w, _, vertex) => [
      ...(vertex % 7 ? tangent : [0, 0, 0]),
      w,
    ]),
  'tangents-wrong-sign': (primitive) =>
    withEachTangent(primitive, (tangent, w) => [...tangent, -w]),
  'tangents-not-mikktspace': (primitive) => turnTangents(primitive, 25),
  'mixed-handedness': (primitive) =>
    withEachTangent(primitive, (tangent, w, _, vertex) => [...tangent, vertex % 5 ? w : -w]),
  'no-uv-area': (primitive) => ({
    ...primitive,
    uvSets: primitive.uvSets.map((uvs) => uvs.map(() => 0.5)),
  }),
  'missing-uv-set': ({ material, ...primitive }) => ({
    ...primitive,
    material: { ...material, normalMap: { ...material.normalMap, uvSet: primitive.uvSets.length } },
  }),
  'normals-oppose-winding': (primitive) => ({
    ...primitive,
    normals: primitive.normals.map((value) => -value),
  }),
};
