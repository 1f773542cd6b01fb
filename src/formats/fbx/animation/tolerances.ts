// How far each channel of a clip may stray, so that together they move no vertex by more than a limit.
import { vec3d } from 'wgpu-matrix';
import { worldMatrices, type SceneNode } from '../../../scene/animation/nodes.js';
import { sceneBounds, vertexVisitor } from '../../../scene/bounds.js';
import type { Scene } from '../../../scene/scene.js';

/** The limit, as a share of the model's longest side, or of the moving part's if that is smaller. */
const POSITION_ERROR = 0.0005;
/** For morph weights. A target seldom moves a vertex by more than the model's size. */
export const WEIGHT_ERROR = 0.00025;
/** A node that moves no vertex may still have something attached to it by a program. */
const LEAST_REACH = 0.02;
/** For a node that the default pose scales to nothing, which leaves no lengths to go by. */
const FALLBACK = 1e-5;

export type Tolerances = Record<'translation' | 'rotation' | 'scale', number>;

type Rig = Pick<Scene, 'instances' | 'skins'> & { nodes: SceneNode[] };

/** Every node, after its parent. */
function topDown(nodes: SceneNode[]): number[] {
  const childLists = nodes.map((): number[] => []);
  const order: number[] = [];
  nodes.forEach(({ parent }, index) => (childLists[parent ?? -1] ?? order).push(index));
  for (const index of order) for (const next of childLists[index]) order.push(next);
  return order;
}

/** For each node, how far from it a vertex that it moves can get, whatever the joints between do. */
function reaches(
  { instances, nodes, skins }: Rig,
  world: Float32Array[],
  order: number[],
): Float64Array {
  const reach = new Float64Array(nodes.length);
  function include(node: number, x: number, y: number, z: number): void {
    const m = world[node];
    reach[node] = Math.max(
      reach[node],
      Math.sqrt((x - m[12]) ** 2 + (y - m[13]) ** 2 + (z - m[14]) ** 2),
    );
  }
  for (const instance of instances) {
    const { node = 0, primitive, transform } = instance;
    const skin = skins?.[nodes[node].skin ?? -1];
    if (!skin) vertexVisitor([instance])((x, y, z) => include(node, x, y, z));
    const { positions, influences = [] } = primitive;
    for (const { joints, weights } of influences) {
      weights.forEach((weight, i) => {
        const at = (i >> 2) * 3;
        // A skinned instance's transform is the identity, or a mirror in x.
        if (weight && skin)
          include(
            skin.joints[joints[i]],
            positions[at] * transform[0],
            positions[at + 1],
            positions[at + 2],
          );
      });
    }
  }
  for (const index of order.toReversed()) {
    const { parent } = nodes[index];
    if (parent === undefined || reach[index] === 0) continue;
    const length = vec3d.distance(world[parent].subarray(12), world[index].subarray(12));
    reach[parent] = Math.max(reach[parent], reach[index] + length);
  }
  return reach;
}

/**
 * Errors add up along a chain of nodes, so the limit is shared among the moving channels of the
 * longest chain through each node. Lengths are those of the default pose.
 *
 * @returns A function from how many channels move at each node in a clip, to each node's tolerances.
 */
export function toleranceFinder(rig: Rig): (moving: number[]) => Tolerances[] {
  const { nodes } = rig;
  const world = worldMatrices(nodes);
  const order = topDown(nodes);
  const reach = reaches(rig, world, order);
  const { min, max } = sceneBounds(rig);
  const size = Math.max(...vec3d.subtract(max, min));
  const usable = (tolerance: number) =>
    tolerance > 0 && tolerance < Infinity ? tolerance : FALLBACK;

  return (moving) => {
    const below = new Float64Array(nodes.length);
    for (const index of order.toReversed()) {
      const { parent } = nodes[index];
      if (parent !== undefined)
        below[parent] = Math.max(below[parent], below[index] + moving[index]);
    }
    const above = new Float64Array(nodes.length);
    const partSize = new Float64Array(nodes.length);
    const tolerances = new Array<Tolerances>(nodes.length);
    for (const index of order) {
      const { parent = -1, scale } = nodes[index];
      above[index] = (above[parent] ?? 0) + moving[index];
      partSize[index] = above[parent] ? partSize[parent] : Math.min(size, reach[index] || size);
      const error = (POSITION_ERROR * partSize[index]) / Math.max(above[index] + below[index], 1);
      const angle = error / Math.max(reach[index], LEAST_REACH * partSize[index]);
      const stretch =
        parent < 0
          ? 1
          : Math.max(...[0, 4, 8].map((at) => vec3d.length(world[parent].subarray(at))));
      tolerances[index] = {
        translation: usable(error / stretch),
        rotation: usable(angle),
        scale: usable(angle * Math.min(...scale.map(Math.abs))),
      };
    }
    return tolerances;
  };
}
