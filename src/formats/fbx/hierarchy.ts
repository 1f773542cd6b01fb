// An FBX's models as a scene's nodes.
import { mat4d } from 'wgpu-matrix';
import { decomposeMatrix, type SceneNode } from '../../scene/animation/nodes.js';
import { InputError } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { fitsFloat, NOT_FINITE } from '../polygons/mesh.js';
import type { FbxDocument, FbxObject } from './objects.js';
import { toSceneSpace, worldRoot, worldTransform, type WorldTransform } from './transforms.js';

export interface Hierarchy {
  /** In the file's order. They are the first nodes, and any that are added follow. */
  models: FbxObject[];
  indexOf: Map<FbxObject, number>;
  /** Each model's parent among the models. */
  parents: (number | undefined)[];
  /** Every model, after its parent and in the order of its siblings. */
  order: number[];
  /** From the file's units and axes to the scene's. */
  toScene: Float64Array;
  nodes: SceneNode[];
  /** The matrix of each model, and of each node from `addNode`, in the scene's units and axes. */
  world: Float64Array[];
}

/** A matrix in float32. It is an error at `place` if that cannot hold it. */
export function toFloatMatrix(matrix: Float64Array, place: string): Float32Array {
  if (!matrix.every(fitsFloat)) throw new InputError(place, `its transform ${NOT_FINITE}`);
  return Float32Array.from(matrix);
}

/** `matrix` is exact. The other three are the nearest that they can be, where it has shear. */
const nodeTransform = (local: Float64Array): Omit<SceneNode, 'name'> => ({
  ...decomposeMatrix(local),
  matrix: Float32Array.from(local),
});

export const plainNode = (name: string): SceneNode => ({
  name,
  translation: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  scale: [1, 1, 1],
});

/** Adds a child that lies where its parent does, and returns its index. */
export function addNode({ nodes, world }: Hierarchy, parent: number): number {
  const index = nodes.push({ ...plainNode(nodes[parent].name), parent }) - 1;
  world[index] = world[parent];
  return index;
}

export function readHierarchy({ objects, settings }: FbxDocument, context: LoadContext): Hierarchy {
  const models = objects.filter(({ kind }) => kind === 'Model');
  const indexOf = new Map(models.map((model, index) => [model, index]));
  const parents = new Array<number | undefined>(models.length);
  const childLists = models.map(({ inputs }, parent) =>
    inputs.flatMap(({ object, property }) => {
      // A connection to a property is a target, as of a camera, and not a child.
      const index = property ? undefined : indexOf.get(object);
      if (index === undefined || parents[index] !== undefined) return [];
      parents[index] = parent;
      return [index];
    }),
  );

  const toScene = toSceneSpace(settings, context);
  const root = worldRoot(toScene);
  const transforms = new Array<WorldTransform>(models.length);
  // The queue grows as it is walked: no recursion, since a chain may be of any length.
  const queue = [...models.keys()].filter((index) => parents[index] === undefined);
  for (const index of queue) {
    const parent = parents[index];
    const above = parent === undefined ? root : transforms[parent];
    transforms[index] = worldTransform(models[index].properties, above);
    for (const next of childLists[index]) queue.push(next);
  }
  const stray = models.find((_, index) => !(index in transforms));
  if (stray) throw new InputError(stray.place, 'its chain of parents is a loop');

  const world = transforms.map(({ matrix }) => matrix);
  const nodes = models.map(({ name, place }, index): SceneNode => {
    const parent = parents[index];
    const matrix = world[index];
    toFloatMatrix(matrix, place);
    if (parent === undefined) return { name, ...nodeTransform(matrix) };
    const local = mat4d.multiply(mat4d.inverse(world[parent]), matrix);
    // Under a parent with a scale of zero, there is no local transform to recover.
    return { name, parent, ...nodeTransform(local.every(fitsFloat) ? local : mat4d.identity()) };
  });
  return { models, indexOf, parents, order: queue, toScene, nodes, world };
}
