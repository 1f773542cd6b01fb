// Carries a scene primitive's new tangents, normals, UVs and vertex splits into its glTF primitive.
import type * as gltf from '@gltf-transform/core';
import { restPrimitive } from '../../../scene/animation/pose.js';
import { unskinnedFrames } from '../../../scene/animation/rest-frames.js';
import { surfaceNormals } from '../../../scene/normals.js';
import type { Primitive } from '../../../scene/scene.js';
import { floatsOf, trianglesOf, vertexCountOf } from '../accessors.js';
import { ownTargets, remapVertices } from './vertices.js';

export interface PrimitiveChange {
  before: Primitive;
  after: Primitive;
  /** The joint matrices of the pose that both are in, if they are skinned. */
  joints?: Float32Array[];
}

type Attribute = (primitive: Primitive) => Float32Array | undefined;

/** Whether an attribute has another value at any corner, however the vertices were split. */
function differs({ before, after }: PrimitiveChange, size: number, attribute: Attribute): boolean {
  const old = attribute(before);
  const values = attribute(after);
  if (!old || !values) return old !== values;
  return after.indices.some((vertex, corner) => {
    for (let i = 0; i < size; i++)
      if (old[before.indices[corner] * size + i] !== values[vertex * size + i]) return true;
    return false;
  });
}

/** The attributes to write, by semantic. Undefined removes one. */
function changedAttributes(change: PrimitiveChange) {
  const { before, after } = change;
  const attributes = new Map<string, Float32Array | undefined>();
  const hasNewTangents =
    after.material.normalMap && after.tangents && differs(change, 4, (one) => one.tangents);
  // glTF ignores tangents that come without normals.
  const hasNewNormals =
    (hasNewTangents && before.generatedNormals) || differs(change, 3, (one) => one.normals);
  if (hasNewTangents || hasNewNormals) {
    const { normals, tangents } = unskinnedFrames(after, change.joints);
    if (hasNewNormals) attributes.set('NORMAL', normals);
    if (hasNewTangents) attributes.set('TANGENT', tangents);
  }
  after.uvSets.forEach((uvs, set) => {
    if (differs(change, 2, (one) => one.uvSets.at(set))) attributes.set(`TEXCOORD_${set}`, uvs);
  });
  if (before.colors && !after.colors) attributes.set('COLOR_0', undefined);
  return attributes;
}

/** The file's vertex for each of the primitive's, matched by corner. Undefined if they are the same. */
function sourceVertices(target: gltf.Primitive, { indices, positions }: Primitive) {
  const triangles = trianglesOf(target);
  const remap = new Uint32Array(positions.length / 3);
  indices.forEach((vertex, corner) => (remap[vertex] = triangles[corner]));
  const isSame =
    remap.length === vertexCountOf(target) &&
    indices.every((vertex, corner) => vertex === triangles[corner]);
  return isSame ? undefined : remap;
}

/** How a morph target turns flat normals, which viewers work out only while the file has none. */
function flatNormalDeltas(primitive: Primitive, displacements: Float32Array): Float32Array {
  const { positions, indices } = restPrimitive(primitive);
  const base = surfaceNormals(positions, indices);
  const morphed = positions.map((value, i) => value + displacements[i]);
  return surfaceNormals(morphed, indices).map((value, i) => value - base[i]);
}

/**
 * Returns the numbers of the UV sets that were written.
 *
 * @param source The JSON of `target`.
 */
export function applyGeometry(
  document: gltf.Document,
  target: gltf.Primitive,
  source: gltf.GLTF.IMeshPrimitive,
  change: PrimitiveChange,
): number[] {
  const { before, after } = change;
  if (after.indices.length !== before.indices.length || differs(change, 3, (one) => one.positions))
    throw new Error('its triangles were changed, so the file cannot be patched');
  const attributes = changedAttributes(change);
  if (attributes.size === 0) return [];
  const remap = sourceVertices(target, after);
  if (remap) remapVertices(document, [target], remap, after.indices);

  const accessorOf = (values: Float32Array) =>
    document
      .createAccessor()
      .setType(`VEC${values.length / vertexCountOf(target)}` as gltf.GLTF.AccessorType)
      .setArray(values);
  const [, ...morphs] = ownTargets(target);
  for (const [semantic, values] of attributes) {
    if (!values) {
      for (const owner of [target, ...morphs]) owner.setAttribute(semantic, null);
      for (const owner of [source.attributes, ...(source.targets ?? [])]) delete owner[semantic];
      continue;
    }
    target.setAttribute(semantic, accessorOf(values));
    for (const morph of morphs) {
      const [deltas, displacements] = [semantic, 'POSITION'].map((name) =>
        morph.getAttribute(name),
      );
      if (semantic === 'NORMAL') {
        if (displacements && before.generatedNormals)
          morph.setAttribute(
            semantic,
            accessorOf(flatNormalDeltas(after, floatsOf(displacements))),
          );
      } else if (deltas) {
        // They displaced the old values. Zeros keep the target valid, even if it has nothing else.
        const zeros = new Float32Array(deltas.getCount() * deltas.getElementSize());
        morph.setAttribute(semantic, accessorOf(zeros));
      }
    }
  }
  return [...after.uvSets.keys()].filter((set) => attributes.has(`TEXCOORD_${set}`));
}
