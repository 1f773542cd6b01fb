// Reading a glTF-Transform primitive as plain triangles. Faults are thrown as plain errors, and the
// caller adds the place.
import { MathUtils, Primitive, type Accessor } from '@gltf-transform/core';
import { sequence } from '../../scene/geometry.js';

export type Components =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array | Float32Array;

/** The result of `floatsOf` for each accessor, so that a shared one is converted only once. */
export type FloatCache = Map<Accessor, Float32Array>;

/** An accessor's values as they are stored. */
export const arrayOf = (accessor: Accessor): Components =>
  (accessor.getArray() as Components | null) ?? new Float32Array();

/** An accessor's values as floats, with normalised integers scaled. Floats are not copied. */
export function floatsOf(accessor: Accessor): Float32Array {
  const array = arrayOf(accessor);
  if (array instanceof Float32Array) return array;
  const floats = new Float32Array(array);
  if (!accessor.getNormalized()) return floats;
  const type = accessor.getComponentType();
  for (let i = 0; i < floats.length; i++)
    floats[i] = MathUtils.decodeNormalizedInt(floats[i], type);
  return floats;
}

export function hasTriangles(primitive: Primitive): boolean {
  const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;
  return [TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(primitive.getMode());
}

export const vertexCountOf = (primitive: Primitive): number =>
  primitive.getAttribute('POSITION')?.getCount() ?? 0;

const ATTRIBUTE_SIZES: Partial<Record<string, number[]>> = {
  POSITION: [3],
  NORMAL: [3],
  TANGENT: [4],
  TEXCOORD: [2],
  COLOR: [3, 4],
  JOINTS: [4],
  WEIGHTS: [4],
};

/** Throws unless each attribute, in the morph targets too, has the right type and length. */
export function checkAttributes(primitive: Primitive): void {
  const vertexCount = vertexCountOf(primitive);
  [primitive, ...primitive.listTargets()].forEach((owner, i) => {
    for (const semantic of owner.listSemantics()) {
      const name = i === 0 ? semantic : `${semantic} of morph target ${i - 1}`;
      const accessor = owner.getAttribute(semantic) as Accessor;
      // A target moves a tangent's direction but not its sign.
      const sizes = i > 0 && semantic === 'TANGENT' ? [3] : ATTRIBUTE_SIZES[semantic.split('_')[0]];
      if (Array.isArray(sizes) && !sizes.includes(accessor.getElementSize()))
        throw new Error(`${name} is ${accessor.getType()}, not VEC${sizes[0]}`);
      if (accessor.getCount() !== vertexCount)
        throw new Error(`${name} has ${accessor.getCount()} values for ${vertexCount} vertices`);
    }
  });
}

/** @param used The file's number for each vertex in `values`. */
export function checkFinite(values: Float32Array, size: number, name: string, used: Uint32Array) {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i]))
      throw new Error(`${name} of vertex ${used[Math.floor(i / size)]} is ${values[i]}`);
  }
}

function indicesOf(primitive: Primitive): Uint32Array {
  const vertexCount = vertexCountOf(primitive);
  const accessor = primitive.getIndices();
  if (!accessor) return sequence(vertexCount);
  const array = arrayOf(accessor);
  if (array instanceof Float32Array || accessor.getElementSize() !== 1)
    throw new Error('its indices are not single integers');
  for (let i = 0; i < array.length; i++) {
    if (array[i] < 0 || array[i] >= vertexCount)
      throw new Error(`index ${i} is ${array[i]}, but there are only ${vertexCount} vertices`);
  }
  return array instanceof Uint32Array ? array : new Uint32Array(array);
}

export function triangleCountOf(primitive: Primitive): number {
  const corners = primitive.getIndices()?.getCount() ?? vertexCountOf(primitive);
  const isList = primitive.getMode() === Primitive.Mode.TRIANGLES;
  return isList ? Math.floor(corners / 3) : Math.max(corners - 2, 0);
}

/** Three indices a triangle. Strips and fans unroll in the order that the glTF specification gives. */
export function trianglesOf(primitive: Primitive): Uint32Array {
  const indices = indicesOf(primitive);
  const count = triangleCountOf(primitive);
  if (primitive.getMode() === Primitive.Mode.TRIANGLES) return indices.subarray(0, count * 3);
  const isFan = primitive.getMode() === Primitive.Mode.TRIANGLE_FAN;
  const triangles = new Uint32Array(count * 3);
  for (let i = 0; i < count; i++) {
    triangles[i * 3] = indices[isFan ? i + 1 : i];
    triangles[i * 3 + 1] = indices[isFan ? i + 2 : i + 1 + (i % 2)];
    triangles[i * 3 + 2] = indices[isFan ? 0 : i + 2 - (i % 2)];
  }
  return triangles;
}

/** 16-bit indices where they fit. 65535 restarts a strip, so glTF forbids it as an index. */
export function narrowIndices(indices: Uint32Array, vertexCount: number) {
  return vertexCount <= 65535 ? new Uint16Array(indices) : indices;
}
