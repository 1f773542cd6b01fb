// The layer elements of a mesh. Each maps its values to corners, positions, faces or edges, or has
// one for all, and does so directly or through a list of indices.
import { sequence } from '../../scene/geometry.js';
import { InputError, quote } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { cornerFaces, faceCount, NONE, type Polygons } from '../polygons/mesh.js';
import { cornerEdges } from './edges.js';
import type { FbxObject } from './objects.js';
import { arrayOf, asNumber, children, textOf, type FbxRecord, type Layer } from './records.js';

/** For each kind of layer element: the record of its values, and the numbers in one element. */
const KINDS = {
  Normal: ['Normals', 3],
  Tangent: ['Tangents', 3],
  Binormal: ['Binormals', 3],
  UV: ['UV', 2],
  Color: ['Colors', 4],
  Smoothing: ['Smoothing', 1],
  Material: ['Materials', 1],
} as const;

export type LayerKind = keyof typeof KINDS;

export const elementSize = (kind: LayerKind): number => KINDS[kind][1];

/** A mesh's layer elements of one kind, in the order of their numbers. */
export const layerRecords = ({ record }: FbxObject, kind: LayerKind): FbxRecord[] =>
  children(record, `LayerElement${kind}`)
    .filter((layer) => textOf(layer, 'MappingInformationType') !== 'NoMappingInformation')
    .sort((a, b) => asNumber(a.values[0]) - asNumber(b.values[0]));

export class LayerReader {
  readonly #geometry: FbxObject;
  readonly #mesh: Polygons;
  readonly #context: LoadContext;
  #identity?: Uint32Array;

  constructor(geometry: FbxObject, mesh: Polygons, context: LoadContext) {
    this.#geometry = geometry;
    this.#mesh = mesh;
    this.#context = context;
  }

  /** The layer, unless it is absent or empty. Corners that it leaves out give a warning. */
  read(kind: LayerKind, number = 0): Layer | undefined {
    const record = layerRecords(this.#geometry, kind).at(number);
    const [valuesName, size] = KINDS[kind];
    const all = arrayOf(record, valuesName);
    const count = Math.floor((all?.length ?? 0) / size);
    if (!record || !all || count === 0) return undefined;
    const isDirect = textOf(record, 'ReferenceInformationType') === 'Direct';
    const lookup = isDirect ? undefined : arrayOf(record, `${valuesName}Index`, `${kind}Index`);
    const slots = this.#slots(textOf(record, 'MappingInformationType'), lookup?.length ?? count);
    const values = all.subarray(0, count * size);
    if (!lookup && slots === this.#identity && count >= slots.length)
      return { values, indices: slots };

    this.#context.spend('decodedGeometryBytes', slots.byteLength, 'bytes of geometry');
    const indices = new Uint32Array(slots.length);
    let hasGaps = false;
    for (let corner = 0; corner < slots.length; corner++) {
      const slot = slots[corner];
      const index = !lookup ? slot : slot < lookup.length ? lookup[slot] : NONE;
      // A negative index is how a file says that a corner has no value.
      hasGaps ||= !(index < count) && slot !== NONE;
      indices[corner] = index >= 0 && index < count ? index : NONE;
    }
    if (hasGaps) {
      const message = `its ${valuesName} layer has no value for some corners`;
      this.#context.warn('geometry-skipped', message, { place: this.#geometry.place });
    }
    return { values, indices };
  }

  /** For each corner, its place in the layer's list of `length` values or indices. */
  #slots(mapping: string, length: number): Uint32Array {
    const mesh = this.#mesh;
    const byCorner = () => (this.#identity ??= sequence(mesh.corners.length));
    switch (mapping) {
      case 'ByPolygonVertex':
        return byCorner();
      case 'ByVertice':
      case 'ByVertex':
      case 'ByControlPoint':
        return mesh.corners;
      case 'ByPolygon':
        // Some writers say this of a layer that has a value for each corner.
        return length === mesh.corners.length && length !== faceCount(mesh)
          ? byCorner()
          : cornerFaces(mesh);
      case 'ByEdge':
        return cornerEdges(mesh, arrayOf(this.#geometry.record, 'Edges'));
      case 'AllSame':
        return new Uint32Array(mesh.corners.length);
      default:
        throw new InputError(this.#geometry.place, `${quote(mapping)} is not a mapping mode`);
    }
  }
}
