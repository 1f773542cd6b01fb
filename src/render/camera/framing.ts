// The default camera and light, fitted to the model's bounds. The model itself is never moved.
import { vec3d } from 'wgpu-matrix';
import { boundingSphere, type Bounds } from '../../scene/bounds.js';
import type { Vector3 } from '../../scene/scene.js';
import { toVector3 } from '../../scene/vector.js';
import type { Settings } from '../settings/settings.js';
import type { Shot } from './shot.js';

/** The fraction of the image that the model may fill. */
const FILL = 0.9;
/** A model is framed by its box or sphere, unless its outline lets the camera come this much closer. */
const LOOSE_FIT = 0.85;
/** The automatic light's distance from the model's centre, in radii. */
const LIGHT_DISTANCE = 3;
/** A model this much thinner along one axis than along the others is seen from that side. */
const FLATNESS = 0.15;

/** Within this many radians of straight up or down, a camera's heading is only rounding noise. */
const VERTICAL = 1e-5;

export interface CameraAxes {
  right: Vector3;
  up: Vector3;
  back: Vector3;
}

/** The axes of a camera that looks against `direction`, +Y up. Looking straight down, −Z is up. */
export function cameraAxes(direction: Vector3): CameraAxes {
  const [x, y, z] = direction;
  const length = Math.hypot(x, y, z);
  const level = Math.hypot(x, z);
  const back: Vector3 = length > 0 ? [x / length, y / length, z / length] : [0, 0, 1];
  const right: Vector3 = level > VERTICAL * length ? [z / level, 0, -x / level] : [1, 0, 0];
  return { right, up: toVector3(vec3d.cross(back, right)), back };
}

function viewingDirection({ min, max }: Bounds): Vector3 {
  const [x, y, z] = vec3d.subtract(max, min);
  if (z < FLATNESS * Math.min(x, y)) return [0, 0, 1];
  if (y < FLATNESS * Math.min(x, z)) return [0, 1, 0.6];
  if (x < FLATNESS * Math.min(y, z)) return [1, 0.1, 0.25];
  // A long model that points at the camera, such as an animal or a car, shows more from the side.
  if (z > 2 * x && z > 1.5 * y) return [1, 0.35, 0.45];
  return [0.4, 0.45, 1];
}

const cornersOf = ({ min, max }: Bounds): Vector3[] =>
  Array.from({ length: 8 }, (_, corner) =>
    toVector3(min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low))),
  );

/** The nearest camera position in `direction` that keeps the shot's box, sphere or outline in view. */
function framingPosition(
  { bounds, outline }: Shot,
  direction: Vector3,
  target: Vector3,
  { fov, aspect }: { fov: number; aspect: number },
): Vector3 {
  const { right, up, back } = cameraAxes(direction);
  const slope = Math.tan((fov * Math.PI) / 360) * FILL;
  const { center, radius } = boundingSphere(bounds);
  const distanceFor = (points: Vector3[]) =>
    points.reduce((distance, point) => {
      const offset = vec3d.subtract(point, target);
      const across = Math.abs(vec3d.dot(offset, right)) / aspect;
      const along = Math.abs(vec3d.dot(offset, up));
      return Math.max(distance, vec3d.dot(offset, back) + Math.max(across, along) / slope);
    }, 1.1 * radius);

  const extent = (bounds.reach ?? radius) + vec3d.distance(center, target);
  const forSphere = extent / Math.sin(Math.atan(slope * Math.min(1, aspect)));
  const loose = Math.min(distanceFor(cornersOf(bounds)), forSphere);
  const tight = outline().length > 0 ? distanceFor(outline()) : loose;
  const distance = tight < LOOSE_FIT * loose ? tight : loose;
  return toVector3(vec3d.addScaled(target, back, distance));
}

/** The settings whose defaults depend on the scene. */
export interface Framing {
  camera: Vector3;
  target: Vector3;
  light: Vector3;
  lightPower: number;
  frameLength: number;
}

/**
 * The values that the renderer uses for those settings, in an image `aspect` times as wide as high.
 *
 * @param shot What the camera should show, if more is known than the bounds, which place the light.
 * @example
 * const { camera, target } = frameScene(renderer.bounds, resolveSettings(), 16 / 9);
 */
export function frameScene(
  bounds: Bounds,
  settings: Settings,
  aspect: number,
  shot: Shot = { bounds, outline: () => [] },
): Framing {
  const { center, radius } = boundingSphere(bounds);
  const target = settings.target ?? boundingSphere(shot.bounds).center;
  const camera =
    settings.camera ??
    framingPosition(shot, viewingDirection(bounds), target, { fov: settings.fov, aspect });
  const { right, up, back } = cameraAxes(toVector3(vec3d.subtract(camera, target)));
  const toLight = vec3d.normalize(vec3d.addScaled(vec3d.addScaled(back, up, 0.7), right, -0.7));
  const lightDistance = LIGHT_DISTANCE * radius;
  return {
    camera,
    target,
    light: settings.light ?? toVector3(vec3d.addScaled(center, toLight, lightDistance)),
    // From the model's size alone, so that a light which is moved away still dims.
    lightPower: settings.lightPower ?? (lightDistance - radius / 3) ** 2,
    frameLength: settings.frameLength ?? radius / 25,
  };
}
