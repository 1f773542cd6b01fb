// Writes a tree of records as ASCII or binary FBX, for tests and benchmarks. A record is
// [name, values, children]. A value is a number, a bigint, a string, a Buffer or a typed array.
import { deflateSync } from 'node:zlib';

function textValue(value) {
  // Only keyframe attributes are floats here, and text has the bits of those.
  if (value instanceof Float32Array) return textValue(new Int32Array(value.buffer));
  if (Buffer.isBuffer(value)) return `,\n"${value.toString('base64')}"`;
  if (ArrayBuffer.isView(value)) return `*${value.length} {\na: ${value.join()}\n}`;
  return typeof value === 'string' ? `"${value.replaceAll('"', '&quot;')}"` : String(value);
}

function textRecord([name, values = [], children], depth = 0) {
  const indent = '\t'.repeat(depth);
  const body = children?.map((record) => textRecord(record, depth + 1)).join('');
  const written = values.map(textValue).join(', ');
  const block = children ? ` {\n${body}${indent}}` : '';
  return `${indent}${name}: ${written.replace(/\{\na:(.*)\n/, `{\n${indent}\ta:$1\n${indent}`)}${block}\n`;
}

export function textFbx(records, version = 7400) {
  const header = ['FBXHeaderExtension', [], [['FBXVersion', [version]]]];
  const body = [header, ...records].map((record) => textRecord(record)).join('');
  return Buffer.from(`; FBX ${version / 1000}.0 project file\n${body}`);
}

export function binaryFbx(records, { version = 7400, compress = true, bigEndian = false } = {}) {
  function bytesOf(array) {
    const bytes = Buffer.from(array.slice().buffer);
    return bigEndian ? bytes[`swap${array.BYTES_PER_ELEMENT * 8}`]() : bytes;
  }
  const words = (...values) => bytesOf(Uint32Array.from(values));
  const offsets = (...values) =>
    version < 7500 ? words(...values) : bytesOf(BigUint64Array.from(values, BigInt));

  function value(item) {
    if (typeof item === 'bigint') return ['L', bytesOf(BigInt64Array.of(item))];
    if (typeof item === 'number')
      return item === (item | 0) ? ['I', words(item)] : ['D', bytesOf(Float64Array.of(item))];
    if (Buffer.isBuffer(item)) return ['R', words(item.length), item];
    if (typeof item === 'string') {
      const text = Buffer.from(item.replace(/^(\w+)::(.*)/, '$2\0\x01$1'));
      return ['S', words(text.length), text];
    }
    const data = compress ? deflateSync(bytesOf(item), { level: 1 }) : bytesOf(item);
    return [
      item instanceof Int32Array ? 'i' : item instanceof Float32Array ? 'f' : 'd',
      words(item.length, compress, data.length),
      data,
    ];
  }
  const join = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const nullRecord = join([offsets(0, 0, 0), '\0']);

  function list(items, start) {
    const parts = [];
    for (const [name, values = [], children] of items) {
      const written = join(values.flatMap(value));
      const valuesEnd = start + nullRecord.length + name.length + written.length;
      const nested = children ? list(children, valuesEnd) : '';
      start = valuesEnd + nested.length;
      parts.push(
        offsets(start, values.length, written.length),
        [name.length],
        name,
        written,
        nested,
      );
    }
    return join([...parts, nullRecord]);
  }
  const header = join(['Kaydara FBX Binary  \0\x1a', [bigEndian], words(version)]);
  return join([header, list(records, header.length), Buffer.alloc(176)]);
}

/** A `Properties70` record, from a value or a list of values for each name. */
export const properties = (values) => [
  'Properties70',
  [],
  Object.entries(values).map(([name, value]) => ['P', [name, '', '', '', ...[value].flat()]]),
];

/** IDs start past 2⁵³, where doubles can no longer tell them apart. */
export const idOf = (number) => (number === 0 ? 0n : 2n ** 60n + BigInt(number));

export const object = (kind, id, name, subtype, children = []) => [
  kind,
  [idOf(id), `${kind}::${name}`, subtype],
  children,
];

const VALUE_NAMES = { UV: 'UV', Smoothing: 'Smoothing' };

export function layer(kind, mapping, values, { indices, number = 0, name = '', more = [] } = {}) {
  const valuesName = VALUE_NAMES[kind] ?? `${kind}s`;
  const Type = kind === 'Material' || kind === 'Smoothing' ? Int32Array : Float64Array;
  const indexName = kind === 'Color' ? 'ColorIndex' : `${valuesName}Index`;
  const children = [
    ['Name', [name]],
    ['MappingInformationType', [mapping]],
    ['ReferenceInformationType', [indices || kind === 'Material' ? 'IndexToDirect' : 'Direct']],
    [valuesName, [Type.from(values)]],
    ...(indices ? [[indexName, [Int32Array.from(indices)]]] : []),
    ...more,
  ];
  return [`LayerElement${kind}`, [number], children];
}

export const geometry = (id, positions, faces, layers = []) =>
  object('Geometry', id, '', 'Mesh', [
    ['Vertices', [Float64Array.from(positions)]],
    ['PolygonVertexIndex', [Int32Array.from(faces.flatMap((face) => face.with(-1, ~face.at(-1))))]],
    ...layers,
  ]);

/** @param links For each connection: the child's ID, the parent's, and perhaps a property. */
export const document = (objects, links, settings = { UnitScaleFactor: 100 }) => [
  ['GlobalSettings', [], [properties(settings)]],
  ['Objects', [], objects],
  [
    'Connections',
    [],
    links.map(([from, to, property]) => [
      'C',
      property ? ['OP', idOf(from), idOf(to), property] : ['OO', idOf(from), idOf(to)],
    ]),
  ],
];
