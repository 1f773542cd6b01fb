// Splits and reorders the vertices of glTF-Transform primitives, in every attribute and morph target.
import {
  Primitive,
  type Accessor,
  type Document,
  type PrimitiveTarget,
} from '@gltf-transform/core';
import { getOrAdd } from '../../../scene/cache.js';
import { arrayOf, narrowIndices, type Components } from '../accessors.js';

const ownersOf = (primitive: Primitive): (Primitive | PrimitiveTarget)[] => [
  primitive,
  ...primitive.listTargets(),
];

/** A primitive and its morph targets, after copying those that it shares with another. */
export function ownTargets(primitive: Primitive): (Primitive | PrimitiveTarget)[] {
  for (const target of primitive.listTargets())
    if (target.listParents().length > 1) primitive.swap(target, target.clone());
  return ownersOf(primitive);
}

/** Groups the primitives that have the same accessors, mode and `variant`, and so can share work. */
export function groupByAccessors(
  primitives: Primitive[],
  variant: (primitive: Primitive) => string = () => '',
): Primitive[][] {
  const ids = new Map<Accessor | null, number>();
  const id = (accessor: Accessor | null) => getOrAdd(ids, accessor, () => ids.size);
  const groups = new Map<string, Primitive[]>();
  for (const primitive of primitives) {
    const attributes = ownersOf(primitive).map((owner) =>
      owner.listSemantics().map((semantic) => [semantic, id(owner.getAttribute(semantic))]),
    );
    const key = [variant(primitive), primitive.getMode(), id(primitive.getIndices()), attributes];
    getOrAdd(groups, JSON.stringify(key), () => []).push(primitive);
  }
  return [...groups.values()];
}

/** A copy of an accessor with the elements that `remap` lists, in its own component type. */
function remapAccessor(accessor: Accessor, remap: Uint32Array): Accessor {
  const source = arrayOf(accessor);
  const size = accessor.getElementSize();
  const array = new (source.constructor as new (length: number) => Components)(remap.length * size);
  for (let vertex = 0; vertex < remap.length; vertex++) {
    for (let i = 0; i < size; i++) array[vertex * size + i] = source[remap[vertex] * size + i];
  }
  return accessor.clone().setArray(array);
}

/**
 * Gives primitives that share their accessors new vertices, and returns the accessors they had.
 *
 * @param remap The old vertex of each new one.
 * @param triangles Three new vertices for each triangle.
 */
export function remapVertices(
  document: Document,
  primitives: Primitive[],
  remap: Uint32Array,
  triangles: Uint32Array,
): Accessor[] {
  const [first] = primitives;
  const copies = new Map<Accessor, Accessor>();
  for (const owner of primitives.flatMap(ownTargets)) {
    for (const semantic of owner.listSemantics()) {
      const accessor = owner.getAttribute(semantic) as Accessor;
      owner.setAttribute(
        semantic,
        getOrAdd(copies, accessor, () => remapAccessor(accessor, remap)),
      );
    }
  }
  const oldIndices = first.getIndices();
  const indices =
    oldIndices?.clone() ?? document.createAccessor('', first.getAttribute('POSITION')?.getBuffer());
  indices.setSparse(false).setArray(narrowIndices(triangles, remap.length));
  for (const primitive of primitives)
    primitive.setIndices(indices).setMode(Primitive.Mode.TRIANGLES);
  return [...copies.keys(), ...(oldIndices ? [oldIndices] : [])];
}
