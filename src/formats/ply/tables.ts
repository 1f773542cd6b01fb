// Reads a PLY's elements into tables, with one column for each property that is wanted.
import { formatCount } from '../../scene/format-number.js';
import { InputError, quote, reasonOf } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { inSteps, type Advance } from '../polygons/steps.js';
import type { Element, Header } from './header.js';
import { createReader, type Column, type Field, type RowReader } from './readers.js';

/** An element's columns, by name. */
export type Table = Map<string, Column>;

/** The property names to keep, by the name of their element. */
export type Wanted = Map<string, string[]>;

const rowName = ({ name }: Element) => (/^\w{1,30}$/.test(name) ? name : quote(name));

/** Throws if the header promises more rows than the file has room for. */
function checkCounts(header: Header, reader: RowReader, size: number, path: string): void {
  let end = header.end;
  for (const element of header.elements) {
    for (const { type, lengthType } of element.properties)
      end += element.count * reader.leastBytes(lengthType ?? type);
    if (end <= size) continue;
    const promise = `${formatCount(element.count)} ${rowName(element)} elements`;
    throw new InputError(path, `the file is cut off: it is too short for the header's ${promise}`);
  }
}

async function readTable(
  element: Element,
  names: string[],
  reader: RowReader,
  context: LoadContext,
  advance: () => Promise<void>,
  skipsRest = false,
): Promise<Table> {
  const { count, properties } = element;
  function allocate(length: number): Float64Array {
    context.spend('decodedGeometryBytes', length * 8, 'bytes of geometry');
    return new Float64Array(length);
  }
  const fields = properties.map(({ name, type, lengthType }): Field => {
    const isWanted = names.includes(name);
    const values = allocate(isWanted ? count * (lengthType ? 3 : 1) : 0);
    const starts = isWanted && lengthType ? new Uint32Array(count + 1) : undefined;
    return { name, type, lengthType, isWanted, values, starts };
  });
  const rows = { fields, next: 0, allocate, skipsRest };
  await inSteps(fields.length > 0 ? count : 0, advance, (_, end) => {
    try {
      reader.readRows(rows, end);
    } catch (cause) {
      if (cause instanceof InputError) throw cause;
      const place = `${context.path}${reader.place}: ${rowName(element)} ${rows.next}`;
      throw new InputError(place, reasonOf(cause), { cause });
    }
  });
  const columns = fields.filter(({ isWanted }) => isWanted);
  for (const column of columns) column.values = column.values.subarray(0, column.starts?.[count]);
  return new Map(columns.map((column) => [column.name, column]));
}

/**
 * Some writers, MeshLab's library among them, end the rows of text faces with other colour values than
 * they declare. A face is one line, so what comes before its colours can still be read.
 */
async function readFaces(
  ...[element, names, reader, context, advance]: Parameters<typeof readTable>
): Promise<Table> {
  const rewind = reader.mark?.();
  try {
    return await readTable(element, names, reader, context, advance);
  } catch (error) {
    if (!rewind || !(error instanceof InputError)) throw error;
    rewind();
    const firstColor = element.properties.findIndex(({ name }) =>
      /^((diffuse_)?red|r|color)$/.test(name),
    );
    const properties = element.properties.slice(0, firstColor < 0 ? undefined : firstColor);
    if (!properties.some(({ name }) => name.startsWith('vertex_ind'))) throw error;
    const table = await readTable(
      { ...element, properties },
      names,
      reader,
      context,
      advance,
      true,
    ).catch(() => Promise.reject(error));
    const message =
      'the last values of its faces do not match its header, so any face colours were skipped';
    context.warn('geometry-skipped', message);
    return table;
  }
}

/** The table of each wanted element that has rows. */
export async function readTables(
  bytes: Uint8Array,
  header: Header,
  wanted: Wanted,
  context: LoadContext,
  advance: Advance,
): Promise<Map<string, Table>> {
  const reader = createReader(bytes, header);
  checkCounts(header, reader, bytes.length, context.path);
  const tables = new Map<string, Table>();
  const step = () => advance(reader.at / bytes.length);
  for (const element of header.elements) {
    const read = element.name === 'face' ? readFaces : readTable;
    const table = await read(element, wanted.get(element.name) ?? [], reader, context, step);
    if (element.count > 0) tables.set(element.name, table);
  }
  if (reader.hasMore()) {
    const message = 'data past the elements that the header counts was skipped';
    context.warn('geometry-skipped', message, { place: context.path + reader.place });
  }
  return tables;
}
