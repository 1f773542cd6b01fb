// A node's translation is a double in the JSON, and a float32 in the scene. See far-instances.ts.
import type { GLTF } from '@gltf-transform/core';
import { mat4, vec3d } from 'wgpu-matrix';
import { chainMatrices, composeInto, type SceneNode } from '../../../scene/animation/nodes.js';
import { boundingSphere, sceneBounds } from '../../../scene/bounds.js';
import { getOrAdd } from '../../../scene/cache.js';
import type { Instance, Primitive, Vector3 } from '../../../scene/scene.js';
import { lostOffset, primitiveShifter, warnOfRounding } from '../../far-instances.js';
import type { LoadContext } from '../../load-context.js';
import { NEGLIGIBLE_ERROR } from '../../polygons/origin.js';

/** From this many metres out, float32 rounds by a millimetre or more. */
const FAR = 2 ** 14;

/**
 * The offsets that are made up, in radii of the mesh. A smaller one does not show, and a larger one
 * would cost the mesh its own detail. Going by size treats a low mesh and its high mesh alike.
 */
const OFFSETS = { least: 2 ** -16, most: 2 ** 10 };

const isFar = (values: ArrayLike<number>) => [0, 1, 2].some((i) => Math.abs(values[i]) >= FAR);

/**
 * Gives each instance of a far node a primitive that makes up for the rounding of its transform.
 * Those of skins and of GPU instancing get a warning instead.
 *
 * @param onCopy Called with each primitive that is made, and the one that it replaces.
 */
export function keepFarNodesInPlace(
  { nodes: sources = [] }: GLTF.IGLTF,
  { nodes, instances }: { nodes: SceneNode[]; instances: Instance[] },
  context: LoadContext,
  onCopy: (copy: Primitive, original: Primitive) => void,
): void {
  const hasFarNode =
    nodes.some(({ translation }) => isFar(translation)) ||
    instances.some(({ transform }) => isFar(transform.subarray(12)));
  if (!hasFarNode) return;
  const exact = chainMatrices(nodes, ({ translation, rotation, scale }, index) => {
    const { matrix } = sources[index];
    return matrix
      ? Float64Array.from(matrix)
      : composeInto(new Float64Array(16), translation, rotation, scale);
  });
  const radii = new Map<Primitive, number>();
  const radiusOf = (primitive: Primitive) =>
    getOrAdd(radii, primitive, () => {
      const alone = { name: '', primitive, transform: mat4.identity() };
      return boundingSphere(sceneBounds({ instances: [alone] })).radius;
    });
  const shift = primitiveShifter(context);
  let hasShifted = false;
  for (const instance of instances) {
    const { node = 0, primitive, transform, localTransform } = instance;
    if (nodes[node].skin !== undefined || localTransform) {
      // A skinned primitive is in world space.
      const position =
        nodes[node].skin === undefined ? transform.subarray(12) : primitive.positions;
      const rounding = Math.hypot(...position.subarray(0, 3)) * 2 ** -24;
      const radius = radiusOf(primitive) * Math.hypot(...transform.subarray(0, 3));
      if (rounding > radius * NEGLIGIBLE_ERROR) warnOfRounding(context);
      continue;
    }
    const offset = lostOffset(exact[node], transform);
    const size = vec3d.length(offset) / radiusOf(primitive);
    if (!(size > OFFSETS.least)) continue;
    if (size > OFFSETS.most) {
      warnOfRounding(context);
      continue;
    }
    onCopy((instance.primitive = shift(primitive, offset)), primitive);
    hasShifted = true;
  }
  // A GLB that is written with these nodes must not add the offsets a second time.
  if (hasShifted)
    for (const node of nodes) node.translation = node.translation.map(Math.fround) as Vector3;
}
