// Takes normals and tangents that were made for the default pose back to the rest pose, where files keep them.
import { mat4, vec3 } from 'wgpu-matrix';
import { lazy } from '../cache.js';
import { mapPrimitives } from '../edit.js';
import { makeUnitNormals, normalizeAll } from '../normals.js';
import type { Primitive, Scene } from '../scene.js';
import { worldMatrices } from './nodes.js';
import { blendJoints, jointMatrices } from './skin.js';

/** The unit normals and tangents that skinning turns into those of a posed primitive. */
export function unskinnedFrames(posed: Primitive, joints?: Float32Array[]) {
  const normals = posed.normals.slice();
  const tangents = posed.tangents?.slice();
  const blend = mat4.create();
  const undo = mat4.create();
  for (let vertex = 0; vertex < normals.length / 3; vertex++) {
    const tangent = tangents?.subarray(vertex * 4, vertex * 4 + 4);
    if (tangent) tangent[3] = tangent[3] < 0 ? -1 : 1;
    if (!joints || !blendJoints(vertex, posed.influences ?? [], joints, blend)) continue;
    const determinant = mat4.determinant(blend);
    if (determinant === 0) continue;
    const normal = normals.subarray(vertex * 3, vertex * 3 + 3);
    vec3.transformMat4Upper3x3(normal, mat4.transpose(blend, undo), normal);
    if (!tangent) continue;
    vec3.transformMat4Upper3x3(tangent, mat4.inverse(blend, undo), tangent);
    tangent[3] *= Math.sign(determinant);
  }
  if (tangents) normalizeAll(tangents, 4);
  return { normals: makeUnitNormals(normals), tangents };
}

/** The scene with rest tangents for each posed primitive that has tangents only in its pose. */
export function withRestTangents(scene: Scene): Scene {
  const { nodes = [], skins = [], instances } = scene;
  const world = lazy(() => worldMatrices(nodes));
  const nodeOf = new Map(instances.map(({ primitive, node }) => [primitive, nodes[node ?? -1]]));
  return mapPrimitives(scene, (posed) => {
    if (!posed.rest || posed.rest.tangents || !posed.tangents) return posed;
    const skin = skins[nodeOf.get(posed)?.skin ?? -1];
    const { tangents } = unskinnedFrames(posed, skin && jointMatrices(skin, world()));
    return { ...posed, rest: { ...posed.rest, tangents } };
  });
}
