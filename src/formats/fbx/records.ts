// Both kinds of FBX hold the same tree of records: a name, some values, and child records.
import { InputError } from '../../scene/input-error.js';

export type NumberArray = Float64Array | Float32Array | Int32Array | Uint8Array;

/** An array is unpacked only when it is called for. Object IDs need all 64 bits of a bigint. */
export type Value = number | bigint | string | Uint8Array | (() => NumberArray);

export interface FbxRecord {
  name: string;
  values: Value[];
  children: FbxRecord[];
  /** Its line in text, or its byte in a binary file. */
  at: number;
}

/** A mesh's values of one kind, such as its normals. */
export interface Layer {
  values: NumberArray;
  /** The element of each corner, or `NONE`. */
  indices: Uint32Array;
}

export interface FbxFile {
  root: FbxRecord;
  /** Whether keyframe attributes are written as the bits of their floats, as in text from FBX 7.2 on. */
  hasFloatBits: boolean;
  /** The file and the place of a record, to start a message. */
  placeOf: (record: FbxRecord) => string;
}

/** Real files nest about six deep. */
export const MAX_DEPTH = 64;

/** @param version As files write it: 7400 for FBX 7.4. */
export function checkVersion(version: number, path: string): void {
  if (version >= 7000) return;
  const advice = 'export it again as FBX 2011 or later, or convert it with Autodesk FBX Converter';
  throw new InputError(
    path,
    `this is FBX ${(version / 1000).toFixed(1)}, which is too old; ${advice}`,
  );
}

export const child = (record: FbxRecord | undefined, name: string): FbxRecord | undefined =>
  record?.children.find((found) => found.name === name);

export const children = (record: FbxRecord | undefined, name: string): FbxRecord[] =>
  record?.children.filter((found) => found.name === name) ?? [];

export const asText = (value: Value | undefined): string =>
  typeof value === 'string' ? value : '';

/** NaN unless the value is a number. */
export const asNumber = (value: Value | undefined): number =>
  typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;

export const textOf = (record: FbxRecord | undefined, name: string): string =>
  asText(child(record, name)?.values[0]);

/** The numbers of the first child that has one of `names`. */
export function arrayOf(
  record: FbxRecord | undefined,
  ...names: string[]
): NumberArray | undefined {
  const values = record?.children.find(({ name }) => names.includes(name))?.values;
  if (!values) return undefined;
  return typeof values[0] === 'function' ? values[0]() : Float64Array.from(values, asNumber);
}
