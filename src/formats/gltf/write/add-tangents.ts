// Gives the primitives of a glTF-Transform document their tangents, splitting vertices as needed.
import {
  PropertyType,
  type Accessor,
  type Document,
  type Primitive,
  type PrimitiveTarget,
} from '@gltf-transform/core';
import { compact } from '../../../mesh/triangles.js';
import { getOrAdd } from '../../../scene/cache.js';
import { remapAttribute, sequence, type Geometry } from '../../../scene/geometry.js';
import { locate } from '../../../scene/input-error.js';
import type { TangentGenerator, TangentMethod, TangentResult } from '../../../tangents/types.js';
import {
  checkAttributes,
  checkFinite,
  floatsOf,
  hasTriangles,
  triangleCountOf,
  trianglesOf,
  vertexCountOf,
} from '../accessors.js';
import { applyNormals, NORMAL_KINDS, planNormals, type NormalKind } from './add-normals.js';
import { setDisplacements } from './displacements.js';
import { groupByAccessors, ownTargets, remapVertices } from './vertices.js';

export interface PrimitiveReport {
  /** The mesh's name, or its number if it has none. */
  mesh: string;
  /** The primitive's number within its mesh. */
  primitive: number;
  status: 'done' | 'skipped';
  /** What was done, or why not. */
  detail: string;
}

export type SkipCode = 'not-triangles' | 'empty' | 'no-normals' | 'no-uvs' | 'has-tangents';

/** A report as the program sees it, so that nothing has to branch on `detail`. */
export interface CodedReport extends PrimitiveReport {
  /** Why it was skipped. */
  code?: SkipCode;
}

interface Skip {
  code: SkipCode;
  detail: string;
}

export interface AddTangentsOptions {
  /** Default `'mikktspace'`, which glTF specifies. */
  method?: TangentMethod;
  /** Replaces existing tangents, too. Default false. */
  overwrite?: boolean;
  /**
   * Makes normals for primitives that have none, which are otherwise skipped. `'flat'` is how glTF
   * draws them, and `'smooth'` averages the faces around each position.
   */
  normals?: 'flat' | 'smooth';
}

interface Settings extends AddTangentsOptions {
  /** The UV set of a primitive's normal map, or else of its first variant's that has one. */
  uvSetOf(primitive: Primitive): number;
  /** The `Geometry.quads` of primitives that came from another format. */
  quads?: Map<Primitive, Uint8Array | undefined>;
  /** The prefix of error messages. */
  name: string;
  /** Called with each primitive that changes, once it has normals and before it has tangents. */
  prepare?: (primitive: Primitive) => void;
}

/** The work for all the primitives that have the same accessors. */
interface Task {
  primitives: Primitive[];
  geometry: Geometry;
  /** The file's vertex for each of `geometry`'s, where others were left out. */
  used?: Uint32Array;
  /** For each morph target, the geometry at its full weight. */
  morphs: Geometry[];
  detail: string;
}

function reasonToSkip(primitive: Primitive, uvName: string, overwrite = false): Skip | undefined {
  if (!hasTriangles(primitive)) return { code: 'not-triangles', detail: 'it is points or lines' };
  if (!vertexCountOf(primitive) || !triangleCountOf(primitive))
    return { code: 'empty', detail: 'it has no triangles' };
  if (!primitive.getAttribute('NORMAL'))
    return { code: 'no-normals', detail: 'it has no normals, so glTF would ignore tangents' };
  if (!primitive.getAttribute(uvName))
    return { code: 'no-uvs', detail: `it has no UVs (${uvName})` };
  if (primitive.getAttribute('TANGENT') && !overwrite)
    return { code: 'has-tangents', detail: 'it already has tangents' };
  return undefined;
}

const usersOf = (accessor: Accessor) =>
  accessor.listParents().filter((parent) => parent.propertyType !== (PropertyType.ROOT as string));

class Planner {
  readonly #floats = new Map<Accessor, Float32Array>();
  readonly #isShared = new Map<Accessor, boolean>();

  plan(primitives: Primitive[], uvName: string, quads?: Uint8Array): Task {
    const [primitive] = primitives;
    checkAttributes(primitive);
    const vertexCount = vertexCountOf(primitive);
    const triangles = trianglesOf(primitive);
    // Primitives that each use a part of one vertex buffer must not each get a copy of all of it.
    const position = primitive.getAttribute('POSITION') as Accessor;
    const isShared = getOrAdd(this.#isShared, position, () => usersOf(position).length > 1);
    const { used, indices } = isShared
      ? compact(triangles, vertexCount)
      : { used: sequence(vertexCount), indices: triangles };
    const isWhole = used.length === vertexCount;
    const read = (owner: Primitive | PrimitiveTarget, semantic: string, label = semantic) => {
      const accessor = owner.getAttribute(semantic);
      if (!accessor) return undefined;
      const all = getOrAdd(this.#floats, accessor, () => floatsOf(accessor));
      const values = isWhole ? all : remapAttribute(all, accessor.getElementSize(), used);
      checkFinite(values, accessor.getElementSize(), label, used);
      return values;
    };
    const geometryOf = (target?: PrimitiveTarget): Geometry => {
      const [positions, normals, uvs] = ['POSITION', 'NORMAL', uvName].map((semantic) => {
        const values = read(primitive, semantic) as Float32Array;
        const deltas = target && read(target, semantic, `a morph target's ${semantic}`);
        return deltas ? values.map((value, i) => value + deltas[i]) : values;
      });
      return { positions, normals, uvs, indices, quads };
    };
    const geometry = geometryOf();
    const movesSurface = (target: PrimitiveTarget) =>
      ['POSITION', 'NORMAL', uvName].some((semantic) => target.getAttribute(semantic));
    return {
      primitives,
      geometry,
      morphs: primitive
        .listTargets()
        .map((target) => (movesSurface(target) ? geometryOf(target) : geometry)),
      used: isWhole ? undefined : used,
      detail: `from ${uvName}`,
    };
  }
}

/** Morphed minus base tangents, for `base`'s vertices. Matched by corner, as splits may differ. */
function tangentDeltas(base: TangentResult, morphed: TangentResult): Float32Array<ArrayBuffer> {
  const deltas = new Float32Array(base.remap.length * 3);
  base.indices.forEach((vertex, corner) => {
    for (let axis = 0; axis < 3; axis++) {
      deltas[vertex * 3 + axis] =
        morphed.tangents[morphed.indices[corner] * 4 + axis] - base.tangents[vertex * 4 + axis];
    }
  });
  return deltas;
}

/** Applies the results to a task's primitives, and returns the accessors that it took from them. */
function apply(document: Document, task: Task, results: Map<Geometry, TangentResult>): Accessor[] {
  const { primitives, geometry, morphs, used } = task;
  const result = results.get(geometry) as TangentResult;
  const [first] = primitives;
  const buffer = first.getAttribute('POSITION')?.getBuffer();
  const owners = primitives.flatMap(ownTargets);
  const taken = owners.flatMap((owner) => owner.getAttribute('TANGENT') ?? []);
  const splits = result.remap.length - geometry.positions.length / 3;
  task.detail += `; ${splits} ${splits === 1 ? 'vertex' : 'vertices'} split`;
  for (const owner of owners) owner.setAttribute('TANGENT', null);

  if (splits > 0 || used) {
    const remap = used ? result.remap.map((vertex) => used[vertex]) : result.remap;
    taken.push(...remapVertices(document, primitives, remap, result.indices));
  }
  const tangents = document.createAccessor('', buffer).setType('VEC4').setArray(result.tangents);
  for (const primitive of primitives) primitive.setAttribute('TANGENT', tangents);
  const deltas = morphs.map((morph) => tangentDeltas(result, results.get(morph) as TangentResult));
  setDisplacements(document, primitives, 'TANGENT', deltas);
  return taken;
}

function disposeUnused(accessors: Accessor[]): void {
  for (const accessor of new Set(accessors)) if (usersOf(accessor).length === 0) accessor.dispose();
}

/** @param at Runs work on a primitive, and names it in any error. */
function addNormals(
  document: Document,
  primitives: Primitive[],
  kind: NormalKind,
  at: <T>(primitive: Primitive, work: () => T) => T,
): void {
  if (!NORMAL_KINDS.includes(kind))
    throw new RangeError(`normals must be one of ${NORMAL_KINDS.join(', ')}, not ${kind}`);
  const groups = groupByAccessors(primitives);
  const plans = groups.map(([first]) => at(first, () => planNormals(first, kind)));
  disposeUnused(groups.flatMap((group, i) => applyNormals(document, group, plans[i])));
}

export async function addTangents(
  document: Document,
  generator: Pick<TangentGenerator, 'generateBatch'>,
  settings: Settings,
): Promise<CodedReport[]> {
  const entries = document
    .getRoot()
    .listMeshes()
    .flatMap((mesh, m) =>
      mesh.listPrimitives().map((primitive, p) => ({
        primitive,
        place: `${settings.name}: meshes[${m}].primitives[${p}]`,
        report: { mesh: mesh.getName() || String(m), primitive: p },
      })),
    );
  const places = new Map(entries.map(({ primitive, place }) => [primitive, place]));
  const at = <T>(primitive: Primitive, work: () => T) => locate(places.get(primitive) ?? '', work);
  const uvName = (primitive: Primitive) => `TEXCOORD_${settings.uvSetOf(primitive)}`;
  const skip = (primitive: Primitive) =>
    reasonToSkip(primitive, uvName(primitive), settings.overwrite);

  const primitives = [...places.keys()];
  const getsNormals = new Set(
    primitives.filter((each) => settings.normals && skip(each)?.code === 'no-normals'),
  );
  if (settings.normals) addNormals(document, [...getsNormals], settings.normals, at);
  const skips = new Map(primitives.map((primitive) => [primitive, skip(primitive)]));
  const chosen = primitives.filter((primitive) => !skips.get(primitive));
  for (const primitive of new Set([...getsNormals, ...chosen])) settings.prepare?.(primitive);

  const planner = new Planner();
  const tasks = groupByAccessors(chosen, uvName).map((group) =>
    at(group[0], () => planner.plan(group, uvName(group[0]), settings.quads?.get(group[0]))),
  );
  const geometries = [...new Set(tasks.flatMap((task) => [task.geometry, ...task.morphs]))];
  const results =
    tasks.length > 0 ? await generator.generateBatch(geometries, { method: settings.method }) : [];
  const byGeometry = new Map(geometries.map((geometry, i) => [geometry, results[i]]));
  disposeUnused(tasks.flatMap((task) => apply(document, task, byGeometry)));

  const taskOf = new Map(tasks.flatMap((task) => task.primitives.map((each) => [each, task])));
  return entries.map(({ primitive, report }) => {
    const skipped = skips.get(primitive);
    const { detail } = skipped ?? (taskOf.get(primitive) as Task);
    return {
      ...report,
      status: skipped ? 'skipped' : 'done',
      ...skipped,
      detail: getsNormals.has(primitive) ? `${detail}; ${settings.normals} normals made` : detail,
    };
  });
}
