// Where each vertex goes in a few test poses. The reduction keeps these positions as it would a colour,
// so edges stay where a straight limb bends or a flat cheek bulges.
import { mat4, quat } from 'wgpu-matrix';
import { transformPoint } from '../../mesh/triangles.js';
import { worldMatrices, type SceneNode } from '../../scene/animation/nodes.js';
import { blendJoints, jointMatrices, type Skin } from '../../scene/animation/skin.js';
import type { Instance } from '../../scene/scene.js';
import type { Vector4 } from '../../scene/vectors.js';
import { noise } from '../noise.js';

const POSES = 3;
export const MOTION_SIZE = POSES * 3;
/** In radians: a typical bend of an elbow or a knee. */
const BEND = 1;

/**
 * A skin's joint matrices in each test pose. A program may pose joints that no clip moves, so clips are
 * not used: every joint is bent about its own x axis in one pose, and about y and z in the others.
 *
 * @param fromWorld Brings the poses to the scale of the mesh's own space.
 */
export function testPoses(
  nodes: SceneNode[],
  skin: Skin,
  fromWorld: Float32Array,
): Float32Array[][] {
  const joints = new Set(skin.joints);
  return Array.from({ length: POSES }, (_, pose) => {
    const axis = [0, 1, 2].map((i) => Number(i === pose));
    const bent = nodes.map((node, i): SceneNode => {
      if (!joints.has(i)) return node;
      const turn = quat.fromAxisAngle(axis, BEND);
      const matrix = node.matrix && mat4.multiply(node.matrix, mat4.fromQuat(turn));
      return { ...node, matrix, rotation: [...quat.multiply(node.rotation, turn)] as Vector4 };
    });
    return jointMatrices(skin, worldMatrices(bent)).map((joint) => mat4.multiply(fromWorld, joint));
  });
}

/**
 * For the vertices of a body's parts, in order. Each pose also applies every morph target with a
 * pseudo-random sign, which on average gives the sum of the errors that they would have one at a time.
 */
export function motionOf(parts: Instance[], poses?: Float32Array[][]): Float32Array {
  const vertexCount = parts.reduce(
    (count, { primitive }) => count + primitive.positions.length / 3,
    0,
  );
  const motion = new Float32Array(vertexCount * MOTION_SIZE);
  const blend = mat4.create();
  let first = 0;
  for (const { primitive } of parts) {
    const { influences, morphTargets = [] } = primitive;
    for (let pose = 0; pose < POSES; pose++) {
      const positions = primitive.positions.slice();
      morphTargets.forEach((target, i) => {
        const weight = Math.sign(noise(i * POSES + pose)) / morphTargets.length ** 0.25;
        target.positions?.forEach((delta, at) => (positions[at] += weight * delta));
      });
      for (let vertex = 0; vertex < positions.length / 3; vertex++) {
        if (!influences || !poses || !blendJoints(vertex, influences, poses[pose], blend))
          mat4.identity(blend);
        transformPoint(blend, positions, vertex, motion, (first + vertex) * POSES + pose);
      }
    }
    first += primitive.positions.length / 3;
  }
  return motion;
}
