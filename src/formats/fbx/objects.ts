// An FBX's objects, their properties, and the connections that make a scene of them.
import { InputError, quote } from '../../scene/input-error.js';
import type { Vector3 } from '../../scene/scene.js';
import { fitsFloat } from '../polygons/mesh.js';
import {
  asNumber,
  asText,
  child,
  children,
  type FbxFile,
  type FbxRecord,
  type Value,
} from './records.js';

/** A property's record holds its name, two names of its type and its flags, then its values. */
const PROPERTY_VALUES_AT = 4;

/** The `Properties70` of a record, with defaults from the file's template for its kind. */
export class Properties {
  readonly #own = new Map<string, Value[]>();
  readonly #template?: Properties;

  constructor(record: FbxRecord | undefined, template?: Properties) {
    this.#template = template;
    for (const { values } of child(record, 'Properties70')?.children ?? [])
      this.#own.set(asText(values[0]), values.slice(PROPERTY_VALUES_AT));
  }

  /** Those that the object itself sets. */
  get names(): string[] {
    return [...this.#own.keys()];
  }

  /** Whether the object itself sets the property. */
  has(name: string): boolean {
    return this.#own.has(name);
  }

  /** The first two values, as of a UV offset. */
  pair(name: string): [number, number] | undefined {
    const [x, y] = [0, 1].map((i) => asNumber(this.#values(name)[i]));
    return fitsFloat(x) && fitsFloat(y) ? [x, y] : undefined;
  }

  text(name: string): string {
    return asText(this.#values(name)[0]);
  }

  number(name: string): number | undefined {
    const value = asNumber(this.#values(name)[0]);
    return fitsFloat(value) ? value : undefined;
  }

  vector(name: string): Vector3 | undefined {
    const [x, y, z] = [0, 1, 2].map((i) => asNumber(this.#values(name)[i]));
    return [x, y, z].every(fitsFloat) ? [x, y, z] : undefined;
  }

  #values(name: string): Value[] {
    return this.#own.get(name) ?? (this.#template ? this.#template.#values(name) : []);
  }
}

export interface FbxObject {
  /** Such as `Model`, `Geometry` or `Deformer`. */
  kind: string;
  /** Such as `Mesh`, `Skin` or `Cluster`. */
  subtype: string;
  name: string;
  record: FbxRecord;
  properties: Properties;
  /** What is connected to it or to one of its properties, in the file's order. */
  inputs: { object: FbxObject; property: string }[];
  /** The file, the place in it and the object's name, to start a message. */
  place: string;
}

export interface FbxDocument {
  objects: FbxObject[];
  settings: Properties;
  /** Blender has conventions of its own for materials. */
  isFromBlender: boolean;
  /** The old list of takes, which repeats their names and ranges. */
  takes?: FbxRecord;
  ticksPerSecond: number;
  hasFloatBits: boolean;
}

export const inputsOf = ({ inputs }: FbxObject, kind: string, subtype?: string): FbxObject[] =>
  inputs
    .map(({ object }) => object)
    .filter((object) => object.kind === kind && (subtype ?? object.subtype) === object.subtype);

/** A name has its class after it in a binary file, and before it in text. */
function plainName(written: string): string {
  const end = written.indexOf('\0\x01');
  return end >= 0 ? written.slice(0, end) : written.replace(/^\w*::/, '');
}

const idOf = (value: Value | undefined) =>
  typeof value === 'number' || typeof value === 'bigint' ? String(value) : asText(value);

export function readDocument({ root, placeOf, hasFloatBits }: FbxFile, path: string): FbxDocument {
  const [listed, connections] = ['Objects', 'Connections'].map((name) => {
    const section = child(root, name);
    if (!section) throw new InputError(path, `it has no ${name} section, so it may be cut off`);
    return section.children;
  });
  const templates = new Map(
    children(child(root, 'Definitions'), 'ObjectType').map((type) => [
      asText(type.values[0]),
      new Properties(child(type, 'PropertyTemplate')),
    ]),
  );

  const objects = new Map<string, FbxObject>();
  for (const record of listed) {
    const { name: kind, values } = record;
    const name = plainName(asText(values[1]));
    objects.set(idOf(values[0]), {
      kind,
      subtype: asText(values[2]),
      name,
      record,
      properties: new Properties(record, templates.get(kind)),
      inputs: [],
      place: `${placeOf(record)}: ${name ? `${kind} ${quote(name)}` : kind}`,
    });
  }
  for (const { values } of connections) {
    // "OO" joins two objects, and "OP" an object to a property of another.
    if (values[0] !== 'OO' && values[0] !== 'OP') continue;
    const object = objects.get(idOf(values[1]));
    if (object) objects.get(idOf(values[2]))?.inputs.push({ object, property: asText(values[3]) });
  }

  const header = child(root, 'FBXHeaderExtension');
  // FBX 2019.5 brought a coarser unit of time, which a file opts into.
  const hasNewTicks = asNumber(child(child(header, 'OtherFlags'), 'TCDefinition')?.values[0]) === 0;
  const creator = child(header, 'Creator') ?? child(root, 'Creator');
  return {
    objects: [...objects.values()],
    settings: new Properties(child(root, 'GlobalSettings')),
    isFromBlender: asText(creator?.values[0]).startsWith('Blender'),
    takes: child(root, 'Takes'),
    ticksPerSecond: hasNewTicks ? 141_120_000 : 46_186_158_000,
    hasFloatBits,
  };
}
