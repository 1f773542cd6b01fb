// Gives the primitives of a glTF-Transform document their tangents, splitting vertices as needed.
import {
  Primitive,
  PropertyType,
  type Accessor,
  type Document,
  type PrimitiveTarget,
} from '@gltf-transform/core';
import { remapAttribute, sequence, type Geometry } from '../../mesh/geometry.js';
import type { TangentGenerator, TangentMethod, TangentResult } from '../../tangents/types.js';
import { locate } from '../input-error.js';
import { once } from '../once.js';
import {
  arrayOf,
  checkAttributes,
  checkFinite,
  compact,
  floatsOf,
  hasTriangles,
  narrowIndices,
  triangleCountOf,
  trianglesOf,
  vertexCountOf,
  type Components,
} from './accessors.js';

export interface PrimitiveReport {
  /** The mesh's name, or its number if it has none. */
  mesh: string;
  /** The primitive's number within its mesh. */
  primitive: number;
  status: 'done' | 'skipped';
  /** What was done, or why not. */
  detail: string;
}

export interface AddTangentsOptions {
  /** Default `'mikktspace'`, which glTF specifies. */
  method?: TangentMethod;
  /** Replaces existing tangents, too. Default false. */
  overwrite?: boolean;
}

interface Settings extends AddTangentsOptions {
  /** The UV set of a primitive's normal map. */
  uvSetOf(primitive: Primitive): number;
  /** What starts an error's message. */
  name: string;
}

/** The work for all the primitives that have the same accessors. */
interface Task {
  primitives: Primitive[];
  geometry: Geometry;
  /** The file's vertex for each of `geometry`'s, where others were left out. */
  used?: Uint32Array;
  detail: string;
}

function reasonToSkip(primitive: Primitive, uvName: string, overwrite = false): string | undefined {
  if (!hasTriangles(primitive)) return 'it is points or lines';
  if (!vertexCountOf(primitive) || !triangleCountOf(primitive)) return 'it has no triangles';
  if (!primitive.getAttribute('NORMAL')) return 'it has no normals, so glTF would ignore tangents';
  if (!primitive.getAttribute(uvName)) return `it has no UVs (${uvName})`;
  return primitive.getAttribute('TANGENT') && !overwrite ? 'it already has tangents' : undefined;
}

const ownersOf = (primitive: Primitive): (Primitive | PrimitiveTarget)[] => [
  primitive,
  ...primitive.listTargets(),
];

const usersOf = (accessor: Accessor) =>
  accessor.listParents().filter((parent) => parent.propertyType !== (PropertyType.ROOT as string));

class Planner {
  readonly tasks = new Map<string, Task>();
  readonly #ids = new Map<Accessor | null, number>();
  readonly #floats = new Map<Accessor, Float32Array>();
  readonly #isShared = new Map<Accessor, boolean>();

  add(primitive: Primitive, uvName: string): Task {
    const id = (accessor: Accessor | null) => once(this.#ids, accessor, () => this.#ids.size);
    const attributes = ownersOf(primitive).map((owner) =>
      owner.listSemantics().map((semantic) => [semantic, id(owner.getAttribute(semantic))]),
    );
    const key = JSON.stringify([
      uvName,
      primitive.getMode(),
      id(primitive.getIndices()),
      attributes,
    ]);
    const task = once(this.tasks, key, () => this.#plan(primitive, uvName));
    task.primitives.push(primitive);
    return task;
  }

  #plan(primitive: Primitive, uvName: string): Task {
    checkAttributes(primitive);
    const vertexCount = vertexCountOf(primitive);
    const triangles = trianglesOf(primitive);
    // Primitives that each use a part of one vertex buffer must not each get a copy of all of it.
    const position = primitive.getAttribute('POSITION') as Accessor;
    const isShared = once(this.#isShared, position, () => usersOf(position).length > 1);
    const { used, indices } = isShared
      ? compact(triangles, vertexCount)
      : { used: sequence(vertexCount), indices: triangles };
    const isWhole = used.length === vertexCount;
    const [positions, normals, uvs] = ['POSITION', 'NORMAL', uvName].map((semantic) => {
      const accessor = primitive.getAttribute(semantic) as Accessor;
      const all = once(this.#floats, accessor, () => floatsOf(accessor));
      const values = isWhole ? all : remapAttribute(all, accessor.getElementSize(), used);
      checkFinite(values, accessor.getElementSize(), semantic, used);
      return values;
    });
    const geometry = { positions, normals, uvs, indices };
    return { primitives: [], geometry, used: isWhole ? undefined : used, detail: `from ${uvName}` };
  }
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

/** Applies a result to a task's primitives, and returns the accessors that it took from them. */
function apply(document: Document, task: Task, result: TangentResult): Accessor[] {
  const { primitives, geometry, used } = task;
  const [first] = primitives;
  const buffer = first.getAttribute('POSITION')?.getBuffer();
  const create = () => document.createAccessor('', buffer);
  const taken = primitives.flatMap((primitive) => primitive.getAttribute('TANGENT') ?? []);
  const splits = result.remap.length - geometry.positions.length / 3;
  task.detail += `; ${splits} ${splits === 1 ? 'vertex' : 'vertices'} split`;
  for (const primitive of primitives) primitive.setAttribute('TANGENT', null);

  if (splits > 0 || used) {
    const remap = used ? result.remap.map((vertex) => used[vertex]) : result.remap;
    const copies = new Map<Accessor, Accessor>();
    for (const owner of primitives.flatMap(ownTargets)) {
      for (const semantic of owner.listSemantics()) {
        const accessor = owner.getAttribute(semantic) as Accessor;
        owner.setAttribute(
          semantic,
          once(copies, accessor, () => remapAccessor(accessor, remap)),
        );
      }
    }
    const oldIndices = first.getIndices();
    const indices = (oldIndices?.clone() ?? create()).setSparse(false);
    indices.setArray(narrowIndices(result.indices, remap.length));
    for (const primitive of primitives)
      primitive.setIndices(indices).setMode(Primitive.Mode.TRIANGLES);
    taken.push(...copies.keys(), ...(oldIndices ? [oldIndices] : []));
  }
  const tangents = create().setType('VEC4').setArray(result.tangents);
  for (const primitive of primitives) primitive.setAttribute('TANGENT', tangents);
  return taken;
}

/** A primitive and its morph targets, after copying those that it shares with another. */
function ownTargets(primitive: Primitive): (Primitive | PrimitiveTarget)[] {
  for (const target of primitive.listTargets())
    if (target.listParents().length > 1) primitive.swap(target, target.clone());
  return ownersOf(primitive);
}

export async function addTangents(
  document: Document,
  generator: Pick<TangentGenerator, 'generateBatch'>,
  settings: Settings,
): Promise<PrimitiveReport[]> {
  const planner = new Planner();
  const outcomes = new Map<Primitive, Task | string>();
  const entries = document
    .getRoot()
    .listMeshes()
    .flatMap((mesh, m) =>
      mesh.listPrimitives().map((primitive, p) => {
        const uvName = `TEXCOORD_${settings.uvSetOf(primitive)}`;
        const plan = () =>
          reasonToSkip(primitive, uvName, settings.overwrite) ?? planner.add(primitive, uvName);
        const place = `${settings.name}: meshes[${m}].primitives[${p}]`;
        const outcome = once(outcomes, primitive, () => locate(place, plan));
        return { mesh: mesh.getName() || String(m), primitive: p, outcome };
      }),
    );

  const tasks = [...planner.tasks.values()];
  const geometries = tasks.map((task) => task.geometry);
  const results =
    tasks.length > 0 ? await generator.generateBatch(geometries, { method: settings.method }) : [];
  const taken = new Set(tasks.flatMap((task, i) => apply(document, task, results[i])));
  for (const accessor of taken) if (usersOf(accessor).length === 0) accessor.dispose();

  return entries.map(({ outcome, ...place }) =>
    typeof outcome === 'string'
      ? { ...place, status: 'skipped', detail: outcome }
      : { ...place, status: 'done', detail: outcome.detail },
  );
}
