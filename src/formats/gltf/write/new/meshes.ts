// The meshes of a new glTF.
import type * as gltf from '@gltf-transform/core';
import { restPrimitive } from '../../../../scene/animation/pose.js';
import type { Influences } from '../../../../scene/animation/skin.js';
import { getOrAdd } from '../../../../scene/cache.js';
import { saturate } from '../../../../scene/clamp.js';
import { makeUnitNormals } from '../../../../scene/normals.js';
import type { Primitive } from '../../../../scene/scene.js';
import { narrowIndices, type Components } from '../../accessors.js';
import type { MaterialWriter } from '../write-material.js';

export function createAccessor(
  document: gltf.Document,
  type: gltf.GLTF.AccessorType,
  array: Components,
): gltf.Accessor {
  const buffer = document.getRoot().listBuffers().at(0) ?? document.createBuffer();
  return document.createAccessor('', buffer).setType(type).setArray(array);
}

/** A face's blend shape moves few of a body's vertices. */
function isMostlyZero(accessor: gltf.Accessor): boolean {
  const values = accessor.getArray() as Float32Array;
  const size = accessor.getElementSize();
  let moved = 0;
  for (let at = 0; at < values.length; at += size)
    if (values[at] || values[at + 1] || values[at + size - 2] || values[at + size - 1]) moved++;
  return moved < accessor.getCount() / 4;
}

/** glTF wants a vertex's weights to sum to 1, and joint 0 wherever there is no weight. */
function normalizedInfluences(sets: Influences[]) {
  const totals = new Float32Array(sets[0].weights.length / 4);
  for (const { weights } of sets) weights.forEach((weight, i) => (totals[i >> 2] += weight));
  return sets.map(({ joints, weights }, set) => ({
    joints: Uint16Array.from(joints, (joint, i) => (weights[i] > 0 ? joint : 0)),
    weights: weights.map((weight, i) =>
      totals[i >> 2] > 0 ? weight / totals[i >> 2] : Number(set === 0 && i % 4 === 0),
    ),
  }));
}

/** Writes each list of primitives as one mesh, once. */
export class MeshWriter {
  /** The source of each glTF primitive, mesh by mesh. */
  readonly sources: Primitive[] = [];
  readonly #document: gltf.Document;
  readonly #materials: MaterialWriter;
  readonly #ids = new Map<Primitive, number>();
  readonly #meshes = new Map<string, gltf.Mesh>();

  constructor(document: gltf.Document, materials: MaterialWriter) {
    this.#document = document;
    this.#materials = materials;
  }

  /** @param deforms Whether to write the rest pose, with its joints and morph targets. */
  write(name: string, primitives: Primitive[], deforms: boolean): gltf.Mesh {
    const ids = primitives.map((primitive) => getOrAdd(this.#ids, primitive, () => this.#ids.size));
    return getOrAdd(this.#meshes, `${ids.join()} ${deforms}`, () => {
      const mesh = this.#document.createMesh(primitives.length > 1 ? name : primitives[0].name);
      for (const source of primitives) {
        const primitive = this.#primitive(deforms ? restPrimitive(source) : source);
        if (deforms) this.#addDeformation(primitive, source);
        this.#materials.assign(primitive, source);
        this.sources.push(source);
        mesh.addPrimitive(primitive);
      }
      return mesh;
    });
  }

  #primitive(source: Primitive): gltf.Primitive {
    const { positions, normals, uvSets, tangents, colors, indices } = source;
    const document = this.#document;
    const primitive = document
      .createPrimitive()
      .setIndices(createAccessor(document, 'SCALAR', narrowIndices(indices, positions.length / 3)));
    const set = this.#setterFor(primitive);
    set('POSITION', 'VEC3', positions);
    set('NORMAL', 'VEC3', makeUnitNormals(normals.slice()));
    uvSets.forEach((uvs, i) => set(`TEXCOORD_${i}`, 'VEC2', uvs));
    set('TANGENT', 'VEC4', tangents);
    set('COLOR_0', 'VEC4', colors?.map(saturate));
    return primitive;
  }

  #addDeformation(primitive: gltf.Primitive, { influences, morphTargets = [] }: Primitive): void {
    if (influences?.length)
      normalizedInfluences(influences).forEach(({ joints, weights }, i) => {
        this.#setterFor(primitive)(`JOINTS_${i}`, 'VEC4', joints);
        this.#setterFor(primitive)(`WEIGHTS_${i}`, 'VEC4', weights);
      });
    const vertexCount = primitive.getAttribute('POSITION')?.getCount() ?? 0;
    for (const { name, positions, normals, tangents, uvSets, colors } of morphTargets) {
      const target = this.#document.createPrimitiveTarget(name);
      const set = this.#setterFor(target);
      set('POSITION', 'VEC3', positions ?? new Float32Array(vertexCount * 3));
      set('NORMAL', 'VEC3', normals);
      if (primitive.getAttribute('TANGENT')) set('TANGENT', 'VEC3', tangents);
      uvSets?.forEach((uvs, i) => set(`TEXCOORD_${i}`, 'VEC2', uvs));
      set('COLOR_0', 'VEC4', colors);
      for (const accessor of target.listAttributes()) accessor.setSparse(isMostlyZero(accessor));
      primitive.addTarget(target);
    }
  }

  #setterFor(owner: gltf.Primitive | gltf.PrimitiveTarget) {
    return (semantic: string, type: gltf.GLTF.AccessorType, array?: Components) =>
      array && owner.setAttribute(semantic, createAccessor(this.#document, type, array));
  }
}
