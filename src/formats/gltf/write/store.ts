// Turns accessors back into buffer views.
import type { Accessor, GLTF } from '@gltf-transform/core';
import { bytesOf } from '../../../scene/bytes-of.js';
import { arrayOf } from '../accessors.js';

export type Usage = 'vertices' | 'indices';

const TARGETS = { vertices: 34962, indices: 34963 };
const UNSIGNED_INT = 5125;

/** A buffer view before it is given an offset in a buffer. */
export interface StoredView {
  view: GLTF.IBufferView;
  bytes: Uint8Array;
  /** Set on new geometry, which may yet be compressed. */
  elements?: { usage: Usage; size: number };
}

/** A file's buffer views, old and new, in the order of their indices. */
export class ViewStore {
  readonly views: StoredView[];

  constructor(views: GLTF.IBufferView[], bytes: Uint8Array[]) {
    this.views = views.map((view, i) => ({ view, bytes: bytes[i] }));
  }

  /** Adds a view and returns its index. */
  add(bytes: Uint8Array, view: Partial<GLTF.IBufferView> = {}, elements?: StoredView['elements']) {
    const whole = { ...view, buffer: 0, byteLength: bytes.length };
    return this.views.push({ view: whole, bytes, elements }) - 1;
  }
}

export const alignTo4 = (length: number): number => Math.ceil(length / 4) * 4;

function storeDense(store: ViewStore, accessor: Accessor, usage: Usage, original?: GLTF.IAccessor) {
  const packed = bytesOf(arrayOf(accessor));
  const size = accessor.getElementSize() * accessor.getComponentSize();
  // glTF starts each vertex's value on a multiple of four bytes.
  const stride = usage === 'vertices' ? alignTo4(size) : size;
  let bytes = packed;
  if (stride !== size) {
    bytes = new Uint8Array(accessor.getCount() * stride);
    for (let i = 0; i < packed.length; i++)
      bytes[Math.floor(i / size) * stride + (i % size)] = packed[i];
  }
  const { name, extras } = store.views[original?.bufferView ?? -1]?.view ?? {};
  const view = {
    name,
    extras,
    target: TARGETS[usage],
    byteStride: usage === 'vertices' ? stride : undefined,
  };
  return { bufferView: store.add(bytes, view, { usage, size: stride }) };
}

/** Stores only the elements that are not zero, as morph targets often are. */
function storeSparse(store: ViewStore, accessor: Accessor): Partial<GLTF.IAccessor> {
  const array = arrayOf(accessor);
  const size = accessor.getElementSize();
  const indices: number[] = [];
  for (let i = 0; i < array.length; i++) {
    const element = Math.floor(i / size);
    if (array[i] !== 0 && indices.at(-1) !== element) indices.push(element);
  }
  if (indices.length === 0) return {};
  const values = array.slice(0, indices.length * size);
  indices.forEach((element, i) =>
    values.set(array.subarray(element * size, (element + 1) * size), i * size),
  );
  return {
    sparse: {
      count: indices.length,
      indices: {
        bufferView: store.add(bytesOf(Uint32Array.from(indices))),
        componentType: UNSIGNED_INT,
      },
      values: { bufferView: store.add(bytesOf(values)) },
    },
  };
}

interface StoreOptions {
  usage: Usage;
  /** The accessor that this one replaces, whose name and extras it keeps. */
  original?: GLTF.IAccessor;
  needsBounds: boolean;
  /** Set if the data lies in a primitive's Draco data instead: the number of elements there. */
  dracoCount?: number;
}

/** Adds an accessor's data to `store`, and returns its JSON. */
export function storeAccessor(
  store: ViewStore,
  accessor: Accessor,
  { usage, original, needsBounds, dracoCount }: StoreOptions,
): GLTF.IAccessor {
  const { name, extras, extensions, min, bufferView } = original ?? {};
  const staysSparse = accessor.getSparse() && bufferView === undefined;
  const storeData = () =>
    staysSparse ? storeSparse(store, accessor) : storeDense(store, accessor, usage, original);
  return {
    name,
    type: accessor.getType(),
    componentType: accessor.getComponentType(),
    normalized: accessor.getNormalized() || undefined,
    count: dracoCount ?? accessor.getCount(),
    ...(needsBounds || (min && dracoCount === undefined)
      ? { min: accessor.getMin([]), max: accessor.getMax([]) }
      : {}),
    ...(dracoCount === undefined && storeData()),
    extensions,
    extras,
  };
}
