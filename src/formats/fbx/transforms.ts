// FBX's transform stack, in doubles. Matrices are 4×4 and column-major.
import { mat4d, quatn, vec3d, vec3n } from 'wgpu-matrix';
import type { Vector3 } from '../../scene/scene.js';
import type { LoadContext } from '../load-context.js';
import { combine, constant, type Track } from './animation/track.js';
import { fromEuler, ROTATION_ORDERS, XYZ, type RotationOrder } from './euler.js';
import type { Properties } from './objects.js';

const ZERO: Vector3 = [0, 0, 0];
const ONE: Vector3 = [1, 1, 1];
const METRES_A_CENTIMETRE = 0.01;

/**
 * A model's `InheritType`. With `RrSs`, a parent's scale applies along the child's own axes, so it
 * never shears the child. With `Rrs`, Maya's segment scale compensation, it only moves the child.
 * `RSrs` is the usual product of matrices.
 */
export const inheritanceOf = (properties: Properties) =>
  (['RrSs', 'RSrs', 'Rrs'] as const)[properties.number('InheritType') ?? 1] ?? 'RSrs';

export const product = (...matrices: Float64Array[]): Float64Array =>
  matrices.reduce((left, right) => mat4d.multiply(left, right));

/** Pre-rotation, post-rotation and the rotation order count only while this is on. */
const usesRotationSpace = (properties: Properties) =>
  properties.number('RotationActive') !== 0 && !properties.number('RotationSpaceForLimitOnly');

export const rotationOrderOf = (properties: Properties): RotationOrder =>
  (usesRotationSpace(properties) && ROTATION_ORDERS[properties.number('RotationOrder') ?? 0]) ||
  XYZ;

export type TransformTracks = Record<'translation' | 'rotation' | 'scale', Track>;

/**
 * A model's transform in its parent, with its pivots and offsets folded into the translation.
 *
 * @param animate Gives a property's track, from its name and its saved value.
 */
export function localTracks(
  properties: Properties,
  animate: (name: string, saved: number[]) => Track = (_, saved) => constant(saved),
): TransformTracks {
  const track = (name: string, fallback = ZERO) =>
    animate(name, properties.vector(name) ?? fallback);
  const turn = (name: string, order = XYZ) =>
    combine([track(name)], (angles) => fromEuler(angles, order));
  const own = turn('Lcl Rotation', rotationOrderOf(properties));
  const rotation = usesRotationSpace(properties)
    ? combine([turn('PreRotation'), own, turn('PostRotation')], (pre, main, post) =>
        quatn.multiply(quatn.multiply(pre, main), quatn.conjugate(post)),
      )
    : own;
  const scale = track('Lcl Scaling', ONE);
  const pivots = ['RotationPivot', 'ScalingOffset', 'ScalingPivot'].map((name) => track(name));
  const moved = combine([track('Lcl Translation'), track('RotationOffset')], (a, b) =>
    vec3n.add(a, b),
  );
  if (pivots.every(({ curves, at }) => curves.length === 0 && !at(0).some(Boolean)))
    return { translation: moved, rotation, scale };

  const translation = combine(
    [moved, rotation, scale, ...pivots],
    (offset, turning, scaling, pivot, shift, centre) => {
      // Where scaling about its pivot takes the origin, measured from the pivot of the rotation.
      const arm = centre.map((value, i) => shift[i] + value - scaling[i] * value - pivot[i]);
      return vec3n.add(vec3n.add(offset, pivot), vec3n.transformQuat(arm, turning));
    },
  );
  return { translation, rotation, scale };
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
  const local = localTracks(properties);
  const translation = local.translation.at(0);
  const type = inheritanceOf(properties);
  const isSeparate = type !== 'RSrs';
  const unscaled = isSeparate
    ? product(parent.unscaled, mat4d.translation(vec3d.multiply(parent.scale, translation)))
    : product(parent.matrix, mat4d.translation(translation));
  mat4d.multiply(unscaled, mat4d.fromQuat(local.rotation.at(0)), unscaled);
  const handedDown = type === 'RrSs' ? parent.scale : parent.inheritedScale;
  const inheritedScale = isSeparate ? handedDown : Float64Array.from(ONE);
  const scale = vec3d.multiply(inheritedScale, local.scale.at(0));
  return { matrix: mat4d.scale(unscaled, scale), unscaled, scale, inheritedScale };
}

/** From a node's mesh to the node. Its children do not inherit this. */
export function geometricTransform(properties: Properties): Float64Array {
  return product(
    mat4d.translation(properties.vector('GeometricTranslation') ?? ZERO),
    mat4d.fromQuat(fromEuler(properties.vector('GeometricRotation') ?? ZERO)),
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
