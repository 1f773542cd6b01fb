// How a gesture moves the camera or the light. Distances on screen are in heights of the image.
import { vec3d } from 'wgpu-matrix';
import { cameraAxes } from '../../render/camera/framing.js';
import { clamp } from '../../scene/clamp.js';
import type { Vector3 } from '../../scene/scene.js';

/** Stops short of the poles, where "up" would turn over. */
const MAX_PITCH = 0.499 * Math.PI;

/** Radians for a drag of the image's height. */
const TURN_RATE = 1.3 * Math.PI;

/** How near and far zooming goes, in radii of the model. */
const DISTANCE_RANGE = [1e-3, 1e3];

export interface Pose {
  camera: Vector3;
  target: Vector3;
  fov: number;
  ortho?: number;
}

/** Rounds off digits far below `scale`, which would only make links long. */
function tidy(point: ArrayLike<number>, scale: number): Vector3 {
  const decimals = clamp(5 - Math.floor(Math.log10(scale)), 0, 100);
  const round = (value: number) => Number(value.toFixed(decimals));
  return [round(point[0]), round(point[1]), round(point[2])];
}

/** Orbits `point` around `pivot`, to the right and up as seen from outside. */
export function swing(point: Vector3, pivot: Vector3, right: number, up: number): Vector3 {
  const [x, y, z] = vec3d.subtract(point, pivot);
  const distance = Math.hypot(x, y, z);
  const yaw = Math.atan2(x, z) + TURN_RATE * right;
  const pitch = clamp(Math.atan2(y, Math.hypot(x, z)) + TURN_RATE * up, -MAX_PITCH, MAX_PITCH);
  const direction = [
    Math.sin(yaw) * Math.cos(pitch),
    Math.sin(pitch),
    Math.cos(yaw) * Math.cos(pitch),
  ];
  return tidy(vec3d.addScaled(pivot, direction, distance), distance);
}

/** Dollies `point` towards `pivot` by `factor`, within the zoom range for a model of `radius`. */
export function approach(point: Vector3, pivot: Vector3, factor: number, radius: number): Vector3 {
  const { back } = cameraAxes(offset(point, pivot));
  const distance = zoomed(vec3d.distance(point, pivot), factor, radius);
  return tidy(vec3d.addScaled(pivot, back, distance), distance);
}

function zoomed(length: number, factor: number, radius: number): number {
  return clamp(length / factor, DISTANCE_RANGE[0] * radius, DISTANCE_RANGE[1] * radius);
}

function offset(point: Vector3, pivot: Vector3): Vector3 {
  return [point[0] - pivot[0], point[1] - pivot[1], point[2] - pivot[2]];
}

export function zoom(
  { camera, target, ortho }: Pose,
  factor: number,
  radius: number,
): Partial<Pose> {
  if (ortho !== undefined) return { ortho: Number(zoomed(ortho, factor, radius).toPrecision(5)) };
  return { camera: approach(camera, target, factor, radius) };
}

/** Pans the camera so that points at the target's depth follow the pointer. */
export function pan({ camera, target, fov, ortho }: Pose, dx: number, dy: number): Partial<Pose> {
  const { right, up } = cameraAxes(offset(camera, target));
  const height = ortho ?? 2 * vec3d.distance(camera, target) * Math.tan((fov * Math.PI) / 360);
  const shift = vec3d.addScaled(vec3d.scale(right, -dx * height), up, dy * height);
  return {
    camera: tidy(vec3d.add(camera, shift), height),
    target: tidy(vec3d.add(target, shift), height),
  };
}

/** Looks at `point` from `distance` away, along the line from `center` through it. */
export function lookAt(point: Vector3, center: Vector3, distance: number): Partial<Pose> {
  const { back } = cameraAxes(offset(point, center));
  return {
    target: tidy(point, distance),
    camera: tidy(vec3d.addScaled(point, back, distance), distance),
  };
}
