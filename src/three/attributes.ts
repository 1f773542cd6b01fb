// Appends copies of vertices to a geometry. Every attribute keeps its class, type and layout.
import {
  BufferAttribute,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  type BufferGeometry,
  type TypedArray,
} from 'three';
import { getOrAdd } from '../scene/cache.js';

export type Attribute = BufferAttribute | InterleavedBufferAttribute;

const newLike = (array: TypedArray, length: number) =>
  new (array.constructor as new (length: number) => TypedArray)(length);

function remapped(array: TypedArray, stride: number, remap: Uint32Array): TypedArray {
  const result = newLike(array, remap.length * stride);
  for (let vertex = 0; vertex < remap.length; vertex++)
    for (let i = 0; i < stride; i++)
      result[vertex * stride + i] = array[remap[vertex] * stride + i];
  return result;
}

/** Gives the attribute itself a value for each of `remap`. It must not be on the GPU yet. */
export const remapInPlace = (attribute: BufferAttribute, remap: Uint32Array): BufferAttribute =>
  Object.assign(attribute, {
    array: remapped(attribute.array, attribute.itemSize, remap),
    count: remap.length,
  });

const isPerInstance = (attribute: Attribute) =>
  'data' in attribute
    ? 'isInstancedInterleavedBuffer' in attribute.data
    : 'isInstancedBufferAttribute' in attribute;

/** The attributes are replaced, not changed, since other geometries may share them. */
export function splitVertices(
  geometry: BufferGeometry,
  remap: Uint32Array,
  indices: Uint32Array,
): void {
  const buffers = new Map<InterleavedBuffer, InterleavedBuffer>();
  function grown(attribute: Attribute): Attribute {
    if (isPerInstance(attribute)) return attribute;
    if (!('data' in attribute)) return remapInPlace(attribute.clone(), remap);
    const { data, itemSize, offset, normalized, name } = attribute;
    const buffer = getOrAdd(buffers, data, () =>
      new InterleavedBuffer(remapped(data.array, data.stride, remap), data.stride).setUsage(
        data.usage,
      ),
    );
    return Object.assign(new InterleavedBufferAttribute(buffer, itemSize, offset, normalized), {
      name,
    });
  }

  // A renderer that has drawn it frees the old buffers, and the texture of its morph targets.
  geometry.dispose();
  for (const [name, attribute] of Object.entries(geometry.attributes))
    geometry.setAttribute(name, grown(attribute));
  const morphs = geometry.morphAttributes as Record<string, Attribute[]>;
  for (const [name, targets] of Object.entries(morphs)) morphs[name] = targets.map(grown);

  const old = geometry.getIndex()?.array ?? indices;
  // The largest value of an index type means "restart the strip".
  const fits = remap.length < 2 ** (8 * old.BYTES_PER_ELEMENT);
  const index = fits ? newLike(old, indices.length) : indices;
  index.set(indices);
  geometry.setIndex(new BufferAttribute(index, 1));
}

/** xy or xyz of each vertex as floats, whatever the attribute's storage. */
export function floatsOf(attribute: Attribute, size: 2 | 3): Float32Array {
  const { array, count, itemSize } = attribute;
  const isPacked = !('data' in attribute) && itemSize === size && array instanceof Float32Array;
  if (isPacked) return array;
  const floats = new Float32Array(count * size);
  for (let vertex = 0; vertex < count; vertex++) {
    floats[vertex * size] = attribute.getX(vertex);
    floats[vertex * size + 1] = attribute.getY(vertex);
    if (size === 3) floats[vertex * size + 2] = attribute.getZ(vertex);
  }
  return floats;
}
