import { BufferAttribute, type BufferGeometry, type Mesh, type Object3D } from 'three';
import { getOrAdd } from '../scene/cache.js';
import { remapAttribute, type Geometry } from '../scene/geometry.js';
import { createCpuTangentGenerator } from '../tangents/cpu/generator.js';
import { resolveOptions } from '../tangents/options.js';
import type { TangentGenerator, TangentMethod, TangentResult } from '../tangents/types.js';
import { splitVertices } from './attributes.js';
import { meshesIn, opposes, restoreScales } from './green.js';
import {
  inputOf,
  materialsOf,
  missingAttribute,
  uvSourcesOf,
  type Input,
  type UvSource,
} from './input.js';

export interface AddTangentsOptions {
  /** Default `'mikktspace'`. */
  method?: TangentMethod;
  /** Replaces tangents that are there already. Their sign convention is kept. */
  overwrite?: boolean;
  /** Default: the CPU engine. Pass one with a device where a page forbids WebAssembly. */
  generator?: Pick<TangentGenerator, 'generate'>;
}

export interface SkippedMesh {
  /** The mesh, or the geometry if that is what was passed. */
  object: Mesh | BufferGeometry;
  /** Its name, or else its type and id. */
  name: string;
  /** Such as `it has no "uv" attribute`. */
  reason: string;
}

export interface AddTangentsResult {
  /** The geometries that got tangents. */
  geometries: BufferGeometry[];
  /** What could not have any. A mesh that has tangents already is in neither list. */
  skipped: SkippedMesh[];
}

/** A geometry, and the meshes that read the same UVs of it. */
interface Task {
  geometry: BufferGeometry;
  uvSources: UvSource[];
  meshes: Mesh[];
}

/** A geometry that has its tangents, and how they were made. */
export interface Finished {
  geometry: BufferGeometry;
  /** The old vertex of each new one. */
  remap: Uint32Array;
  /** What the generator sees of the split geometry. */
  arrays: () => Geometry;
  uvOrigin: 'top-left' | 'bottom-left';
}

export const nameOf = ({ name, type, id }: Mesh | BufferGeometry): string =>
  name || `${type} ${id}`;

function tasksOf(meshes: Mesh[]): Task[] {
  const tasks = new Map<string, Task>();
  for (const mesh of meshes) {
    const { geometry } = mesh;
    const uvSources = uvSourcesOf(mesh);
    const key = JSON.stringify([geometry.id, uvSources]);
    getOrAdd(tasks, key, () => ({ geometry, uvSources, meshes: [] })).meshes.push(mesh);
  }
  return [...tasks.values()];
}

/** The task's input and result, or else why it has none. */
async function generate(
  { geometry, uvSources, meshes }: Task,
  { method, generator }: Required<Pick<AddTangentsOptions, 'method' | 'generator'>>,
): Promise<{ input: Input; result: TangentResult } | string> {
  if (meshes.some((mesh) => 'isBatchedMesh' in mesh))
    return 'a BatchedMesh cannot gain vertices: give its geometries tangents before adding them';
  const missing = missingAttribute(geometry, uvSources);
  if (missing) return missing;
  try {
    const input = inputOf(geometry, uvSources);
    const result = await generator.generate(input.geometry, { method, uvOrigin: 'bottom-left' });
    return { input, result };
  } catch (error) {
    if (error instanceof RangeError) return error.message;
    throw error;
  }
}

function apply(task: Task, input: Input, result: TangentResult, isGltf: boolean): Finished {
  const { geometry } = task;
  const { tangents, indices } = result;
  const old = geometry.hasAttribute('tangent') && geometry.getAttribute('tangent');
  const flips = old ? opposes(old, tangents) : isGltf;
  if (flips) for (let w = 3; w < tangents.length; w += 4) tangents[w] = -tangents[w];

  const before = input.remap;
  const remap = before ? result.remap.map((vertex) => before[vertex]) : result.remap;
  if (remap.length > geometry.getAttribute('position').count)
    splitVertices(geometry, remap, indices);
  geometry.setAttribute('tangent', new BufferAttribute(tangents, 4));
  for (const material of task.meshes.flatMap(materialsOf)) material.needsUpdate = true;

  const { positions, normals, uvs } = input.geometry;
  const arrays = () => ({
    positions: remapAttribute(positions, 3, result.remap),
    normals: remapAttribute(normals, 3, result.remap),
    uvs: remapAttribute(uvs, 2, result.remap),
    indices: input.geometry.indices && indices,
  });
  return { geometry, remap, arrays, uvOrigin: flips ? 'top-left' : 'bottom-left' };
}

/** Generates everything first, so that a failure changes nothing. */
export async function tangentsFor(
  target: Object3D | BufferGeometry,
  meshes: Mesh[],
  options: AddTangentsOptions,
): Promise<{ finished: Finished[]; skipped: SkippedMesh[] }> {
  const { method } = resolveOptions({ method: options.method });
  const generator = options.generator ?? (await createCpuTangentGenerator());
  const isGeometry = 'isBufferGeometry' in target;
  const all = isGeometry
    ? [{ geometry: target, uvSources: [{ name: 'uv' }], meshes }]
    : tasksOf(meshes);
  const tasks = all.filter(
    ({ geometry }) => options.overwrite || !geometry.hasAttribute('tangent'),
  );
  const outcomes = await Promise.all(tasks.map((task) => generate(task, { method, generator })));

  const skipped: SkippedMesh[] = [];
  const taken = new Set<BufferGeometry>();
  const done = outcomes.flatMap((outcome, i) => {
    const task = tasks[i];
    if (typeof outcome === 'string') {
      for (const object of isGeometry ? [target] : task.meshes)
        skipped.push({ object, name: nameOf(object), reason: outcome });
      return [];
    }
    // One geometry holds one set of tangents, so meshes that read other UVs of it get a copy.
    if (taken.has(task.geometry)) task.geometry = task.geometry.clone();
    taken.add(task.geometry);
    for (const mesh of task.meshes) mesh.geometry = task.geometry;
    return { task, ...outcome };
  });

  const bare = [...taken].filter((geometry) => !geometry.hasAttribute('tangent'));
  const asGltf = isGeometry ? undefined : restoreScales(target, bare);
  const finished = done.map(({ task, input, result }) =>
    apply(task, input, result, asGltf?.has(task.geometry) ?? false),
  );
  return { finished, skipped };
}

/**
 * Gives tangents to a geometry, or to every mesh in an object, in place. Indexed geometries stay
 * indexed, and green keeps its direction on screen.
 *
 * @example
 * const { scene } = await new GLTFLoader().loadAsync('helmet.glb');
 * const { skipped } = await addTangents(scene);
 * for (const { name, reason } of skipped) console.warn(`${name} has no tangents: ${reason}`);
 */
export async function addTangents(
  target: Object3D | BufferGeometry,
  options: AddTangentsOptions = {},
): Promise<AddTangentsResult> {
  if (!('isObject3D' in Object(target) || 'isBufferGeometry' in Object(target)))
    throw new TypeError('addTangents takes an Object3D, such as gltf.scene, or a BufferGeometry');
  const meshes = 'isObject3D' in target ? meshesIn(target) : [];
  const { finished, skipped } = await tangentsFor(target, meshes, options);
  return { geometries: finished.map(({ geometry }) => geometry), skipped };
}
