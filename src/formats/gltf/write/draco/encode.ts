// One primitive as Draco data, through Google's encoder.
import type { Accessor, Primitive } from '@gltf-transform/core';
import { startCodec } from '../../../codec.js';
import { arrayOf, trianglesOf } from '../../accessors.js';
import type { Grid } from './quantize.js';

export interface DracoData {
  bytes: Uint8Array;
  /** Draco's number for each attribute. */
  attributes: Record<string, number>;
  /** As decoded. Draco may merge or split vertices, and drops triangles with a repeated vertex. */
  vertexCount: number;
  indexCount: number;
}

type AddAttribute = (
  mesh: object,
  kind: number,
  count: number,
  size: number,
  values: unknown,
) => number;

const ADDERS = {
  5120: 'AddInt8Attribute',
  5121: 'AddUInt8Attribute',
  5122: 'AddInt16Attribute',
  5123: 'AddUInt16Attribute',
  5125: 'AddUInt32Attribute',
  5126: 'AddFloatAttribute',
} as const;

interface Draco {
  Mesh: new () => object;
  MeshBuilder: new () => Record<(typeof ADDERS)[keyof typeof ADDERS], AddAttribute> & {
    AddFacesToMesh(mesh: object, count: number, indices: Uint32Array): void;
  };
  ExpertEncoder: new (mesh: object) => {
    SetAttributeQuantization(id: number, bits: number): void;
    SetAttributeExplicitQuantization(
      id: number,
      bits: number,
      size: number,
      origin: number[],
      range: number,
    ): void;
    SetSpeedOptions(encoding: number, decoding: number): void;
    SetEncodingMethod(method: number): void;
    SetTrackEncodedProperties(track: boolean): void;
    EncodeToDracoBuffer(deduplicate: boolean, output: object): number;
    GetNumberOfEncodedPoints(): number;
    GetNumberOfEncodedFaces(): number;
  };
  DracoInt8Array: new () => { GetValue(index: number): number };
  destroy(object: object): void;
}

const KINDS: Record<string, number | undefined> = { POSITION: 0, NORMAL: 1, COLOR: 2, TEXCOORD: 3 };
const GENERIC = 4;
const METHOD = { sequential: 0, edgebreaker: 1 };
/** From 0 to 10. This is the default of Draco's own tools. */
const SPEED = 3;

export const startEncoder = async (): Promise<Draco> =>
  startCodec<Draco>(await import('codec:draco-encoder'));

/**
 * Undefined if Draco refuses the primitive, as it does one with only degenerate triangles.
 *
 * @param grids By semantic. Attributes that have none are stored without loss.
 */
export function encodeDraco(
  draco: Draco,
  primitive: Primitive,
  grids: Map<string, Grid>,
): DracoData | undefined {
  const mesh = new draco.Mesh();
  const builder = new draco.MeshBuilder();
  const output = new draco.DracoInt8Array();
  const encoder = new draco.ExpertEncoder(mesh);
  const attributes: Record<string, number> = {};
  for (const semantic of primitive.listSemantics()) {
    const accessor = primitive.getAttribute(semantic) as Accessor;
    const grid = grids.get(semantic);
    const size = accessor.getElementSize();
    // Draco's predictors for normals and UVs work only on values that it quantises.
    const kind = grid || semantic === 'POSITION' ? KINDS[semantic.split('_')[0]] : undefined;
    const add = ADDERS[accessor.getComponentType() as keyof typeof ADDERS];
    const id = builder[add](mesh, kind ?? GENERIC, accessor.getCount(), size, arrayOf(accessor));
    attributes[semantic] = id;
    if (grid?.cube)
      encoder.SetAttributeExplicitQuantization(
        id,
        grid.bits,
        size,
        grid.cube.origin,
        grid.cube.range,
      );
    else if (grid) encoder.SetAttributeQuantization(id, grid.bits);
  }
  const triangles = trianglesOf(primitive);
  builder.AddFacesToMesh(mesh, triangles.length / 3, triangles);
  // Morph targets lie outside the Draco data, and so need the vertices kept in order.
  const keepsOrder = primitive.listTargets().length > 0;
  encoder.SetEncodingMethod(keepsOrder ? METHOD.sequential : METHOD.edgebreaker);
  encoder.SetSpeedOptions(SPEED, SPEED);
  encoder.SetTrackEncodedProperties(true);
  const length = encoder.EncodeToDracoBuffer(!keepsOrder, output);
  const data = {
    bytes: new Uint8Array(Math.max(length, 0)).map((_, i) => output.GetValue(i)),
    attributes,
    vertexCount: encoder.GetNumberOfEncodedPoints(),
    indexCount: encoder.GetNumberOfEncodedFaces() * 3,
  };
  for (const object of [encoder, output, builder, mesh]) draco.destroy(object);
  return length > 0 ? data : undefined;
}
