// Gives normals to the primitives of a glTF-Transform document that lack them.
import type { Accessor, Document, Primitive, PrimitiveTarget } from '@gltf-transform/core';
import { compact } from '../../../mesh/triangles.js';
import { weldNearby } from '../../../mesh/weld.js';
import { remapAttribute, sequence } from '../../../scene/geometry.js';
import { addTriangleNormals, makeUnitNormals } from '../../../scene/normals.js';
import {
  checkAttributes,
  checkFinite,
  floatsOf,
  trianglesOf,
  vertexCountOf,
} from '../accessors.js';
import { setDisplacements } from './displacements.js';
import { ownTargets, remapVertices } from './vertices.js';

/** `flat` is how glTF draws a primitive with no normals. `smooth` averages around each position. */
export const NORMAL_KINDS = ['flat', 'smooth'] as const;
export type NormalKind = (typeof NORMAL_KINDS)[number];

export interface NormalsPlan {
  /** The old vertex of each new one, and the new triangles. */
  remap: Uint32Array;
  indices: Uint32Array;
  /** Of the base mesh, and then of each morph target at full weight. */
  normals: Float32Array<ArrayBuffer>[];
}

/** A vertex for each corner, except where the vertex's last copy has the same normals. */
function splitByNormal(triangles: Uint32Array, vertexCount: number, byFace: Float32Array[]) {
  const lastCopy = new Int32Array(vertexCount).fill(-1);
  const remap: number[] = [];
  const faces: number[] = [];
  const areEqual = (a: number, b: number) =>
    byFace.every((normals) => [0, 1, 2].every((i) => normals[a * 3 + i] === normals[b * 3 + i]));
  const indices = triangles.map((vertex, corner) => {
    const face = Math.floor(corner / 3);
    if (lastCopy[vertex] < 0 || !areEqual(face, faces[lastCopy[vertex]])) {
      lastCopy[vertex] = remap.push(vertex) - 1;
      faces.push(face);
    }
    return lastCopy[vertex];
  });
  return { remap: Uint32Array.from(remap), indices, slots: Uint32Array.from(faces) };
}

/** Throws if the primitive is faulty, and changes nothing. */
export function planNormals(primitive: Primitive, kind: NormalKind): NormalsPlan {
  checkAttributes(primitive);
  const vertexCount = vertexCountOf(primitive);
  const { used, indices: triangles } = compact(trianglesOf(primitive), vertexCount);
  const read = (owner: Primitive | PrimitiveTarget) => {
    const accessor = owner.getAttribute('POSITION');
    const values = accessor && remapAttribute(floatsOf(accessor), 3, used);
    if (values) checkFinite(values, 3, 'POSITION', used);
    return values;
  };
  const base = read(primitive) as Float32Array;
  const morphed = primitive.listTargets().map((target) => {
    return read(target)?.map((delta, i) => base[i] + delta) ?? base;
  });
  /** One normal for each slot, from the triangles of the corners that name it. */
  const normalsBySlot = (slotOfCorner: Uint32Array, count: number) =>
    [base, ...morphed].map((positions) => {
      const sums = new Float32Array(count * 3);
      addTriangleNormals(sums, positions, triangles, slotOfCorner);
      return makeUnitNormals(sums);
    });
  const gather = (bySlot: Float32Array[], slots: Uint32Array) =>
    bySlot.map((normals) => remapAttribute(normals, 3, slots));

  if (kind === 'flat') {
    const faceOfCorner = sequence(triangles.length).map((corner) => corner / 3);
    const byFace = normalsBySlot(faceOfCorner, triangles.length / 3);
    const { remap, indices, slots } = splitByNormal(triangles, used.length, byFace);
    return { remap: remap.map((vertex) => used[vertex]), indices, normals: gather(byFace, slots) };
  }
  // Vertices that a UV seam splits get one normal.
  const weldRemap = weldNearby(base);
  const byPosition = normalsBySlot(
    triangles.map((vertex) => weldRemap[vertex]),
    weldRemap.length,
  );
  return { remap: used, indices: triangles, normals: gather(byPosition, weldRemap) };
}

/** Applies a plan to primitives that share their accessors, and returns the accessors they had. */
export function applyNormals(
  document: Document,
  primitives: Primitive[],
  { remap, indices, normals: [base, ...morphed] }: NormalsPlan,
): Accessor[] {
  const taken = remapVertices(document, primitives, remap, indices);
  // glTF ignores tangents that come with no normals, so they may hold anything.
  for (const owner of primitives.flatMap(ownTargets)) {
    taken.push(...['NORMAL', 'TANGENT'].flatMap((semantic) => owner.getAttribute(semantic) ?? []));
    owner.setAttribute('NORMAL', null).setAttribute('TANGENT', null);
  }
  const buffer = primitives[0].getAttribute('POSITION')?.getBuffer();
  const normals = document.createAccessor('', buffer).setType('VEC3').setArray(base);
  for (const primitive of primitives) primitive.setAttribute('NORMAL', normals);
  const deltas = morphed.map((values) => values.map((value, i) => value - base[i]));
  setDisplacements(document, primitives, 'NORMAL', deltas);
  return taken;
}
