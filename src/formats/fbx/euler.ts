// Euler angles in degrees, and quaternions. An order lists the axes as they are applied, from 0 for X.
import { mat4d, quatn } from 'wgpu-matrix';

export type RotationOrder = readonly [number, number, number];

export const XYZ: RotationOrder = [0, 1, 2];

/** By the value of a model's `RotationOrder`. */
export const ROTATION_ORDERS: RotationOrder[] = [
  XYZ,
  [0, 2, 1],
  [1, 2, 0],
  [1, 0, 2],
  [2, 0, 1],
  [2, 1, 0],
];

const RADIANS = Math.PI / 180;

export function fromEuler(degrees: readonly number[], order = XYZ): number[] {
  const result = [0, 0, 0, 1];
  for (const axis of order) {
    if (degrees[axis] === 0) continue;
    const half = (degrees[axis] * RADIANS) / 2;
    const turn = [0, 0, 0, Math.cos(half)];
    turn[axis] = Math.sin(half);
    quatn.multiply(turn, result, result);
  }
  return result;
}

export function toEuler(rotation: number[], [i, j, k]: RotationOrder): number[] {
  const matrix = mat4d.fromQuat(rotation);
  const at = (row: number, column: number) => matrix[column * 4 + row];
  const parity = j === (i + 1) % 3 ? 1 : -1;
  const cosine = Math.hypot(at(i, i), at(j, i));
  const angles = [0, 0, 0];
  angles[j] = Math.atan2(-parity * at(k, i), cosine);
  // In gimbal lock the first and last axes coincide, and the first takes the whole turn.
  if (cosine < 1e-8) angles[i] = Math.atan2(-parity * at(j, k), at(j, j));
  else {
    angles[i] = Math.atan2(parity * at(k, j), at(k, k));
    angles[k] = Math.atan2(parity * at(j, i), at(i, i));
  }
  return angles.map((angle) => angle / RADIANS);
}
