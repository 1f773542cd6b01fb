// FBX's transform stack, in doubles. Matrices are 4×4 and column-major.
import { mat4d, vec3d } from 'wgpu-matrix';
import type { Vector3 } from '../../scene/scene.js';
import type { LoadContext } from '../load-context.js';
import type { Properties } from './objects.js';

const ZERO: Vector3 = [0, 0, 0];
const ONE: Vector3 = [1, 1, 1];
const METRES_A_CENTIMETRE = 0.01;

/** By `RotationOrder`: the axes in the order that they are applied. */
const ROTATION_ORDERS = ['XYZ', 'XZY', 'YZX', 'YXZ', 'ZXY', 'ZYX'];
const ROTATIONS = [mat4d.rotationX, mat4d.rotationY, mat4d.rotationZ];

/**
 * Values of `InheritType`. With `RrSs`, a parent's scale applies along the child's own axes, so it
 * never shears the child. With `Rrs`, Maya's segment scale compensation, it only moves the child.
 * The third value, `RSrs`, is the usual product of matrices.
 */
const INHERIT_RrSs = 0;
const INHERIT_Rrs = 2;

export const product = (...matrices: Float64Array[]): Float64Array =>
  matrices.reduce((left, right) => mat4d.multiply(left, right));

function rotation(degrees: Vector3 = ZERO, order = 'XYZ'): Float64Array {
  const axes = Array.from(order, (letter) => 'XYZ'.indexOf(letter)).reverse();
  return product(...axes.map((axis) => ROTATIONS[axis]((degrees[axis] * Math.PI) / 180)));
}

/** A node's transform in its parent, as translation · rotation · scale. */
function localTransform(properties: Properties) {
  const vector = (name: string) => properties.vector(name) ?? ZERO;
  const move = (name: string, sign = 1) => mat4d.translation(vec3d.scale(vector(name), sign));
  // Pre-rotation, post-rotation and the rotation order count only while this is on.
  const usesRotationSpace =
    properties.number('RotationActive') !== 0 && !properties.number('RotationSpaceForLimitOnly');
  const turn = usesRotationSpace
    ? product(
        rotation(vector('PreRotation')),
        rotation(vector('Lcl Rotation'), ROTATION_ORDERS[properties.number('RotationOrder') ?? 0]),
        mat4d.transpose(rotation(vector('PostRotation'))),
      )
    : rotation(vector('Lcl Rotation'));
  const scale = Float64Array.from(properties.vector('Lcl Scaling') ?? ONE);
  const whole = product(
    move('Lcl Translation'),
    move('RotationOffset'),
    move('RotationPivot'),
    turn,
    move('RotationPivot', -1),
    move('ScalingOffset'),
    move('ScalingPivot'),
    mat4d.scaling(scale),
    move('ScalingPivot', -1),
  );
  return { translation: mat4d.getTranslation(whole), turn, scale };
}

/** A node's place in the world: `unscaled` · `scale`. */
export interface WorldTransform {
  matrix: Float64Array;
  unscaled: Float64Array;
  scale: Float64Array;
  /** The part of `scale` that comes from its ancestors. */
  inheritedScale: Float64Array;
}

/** The parent of the top nodes. No inheritance type can undo its change of units. */
export const worldRoot = (matrix: Float64Array): WorldTransform => ({
  matrix,
  unscaled: matrix,
  scale: Float64Array.from(ONE),
  inheritedScale: Float64Array.from(ONE),
});

export function worldTransform(properties: Properties, parent: WorldTransform): WorldTransform {
  const local = localTransform(properties);
  const type = properties.number('InheritType');
  const isSeparate = type === INHERIT_RrSs || type === INHERIT_Rrs;
  const unscaled = isSeparate
    ? product(parent.unscaled, mat4d.translation(vec3d.multiply(parent.scale, local.translation)))
    : product(parent.matrix, mat4d.translation(local.translation));
  mat4d.multiply(unscaled, local.turn, unscaled);
  const handedDown = type === INHERIT_RrSs ? parent.scale : parent.inheritedScale;
  const inheritedScale = isSeparate ? handedDown : Float64Array.from(ONE);
  const scale = vec3d.multiply(inheritedScale, local.scale);
  return { matrix: mat4d.scale(unscaled, scale), unscaled, scale, inheritedScale };
}

/** From a node's mesh to the node. Its children do not inherit this. */
export function geometricTransform(properties: Properties): Float64Array {
  return product(
    mat4d.translation(properties.vector('GeometricTranslation') ?? ZERO),
    rotation(properties.vector('GeometricRotation')),
    mat4d.scaling(properties.vector('GeometricScaling') ?? ONE),
  );
}

/** From the file's units and axes to glTF's: metres, with +Y up and +Z to the front. */
export function toSceneSpace(settings: Properties, context: LoadContext): Float64Array {
  const centimetres = settings.number('UnitScaleFactor') ?? 1;
  const names = ['CoordAxis', 'UpAxis', 'FrontAxis'];
  let axes = names.map((name, axis) => settings.number(name) ?? axis);
  let signs = names.map((name) => Math.sign(settings.number(`${name}Sign`) ?? 1) || 1);
  if (axes.toSorted().join() !== '0,1,2') {
    // Some writers set only the up axis.
    const isZUp = axes[1] === 2;
    [axes, signs] = isZUp
      ? [
          [0, 2, 1],
          [1, 1, -1],
        ]
      : [[0, 1, 2], ONE];
    const message = `its axes contradict each other, so ${isZUp ? 'Z' : 'Y'} was taken as up`;
    context.warn('statement-skipped', message);
  }
  if (centimetres <= 0)
    context.warn('statement-skipped', `its unit is ${centimetres} cm, so 1 cm was taken`);
  const unit = (centimetres > 0 ? centimetres : 1) * METRES_A_CENTIMETRE;
  const matrix = new Float64Array(16);
  axes.forEach((from, to) => (matrix[from * 4 + to] = signs[to] * unit));
  matrix[15] = 1;
  return matrix;
}
