// The camera in shader space. It uses reversed Z (1 at the near plane) for depth precision.
import { mat4d, vec3d } from 'wgpu-matrix';
import type { Vector3, Vector4 } from '../../scene/scene.js';
import { toVector3 } from '../../scene/vector.js';
import { toShaderSpace, type Space } from '../geometry/placement.js';
import type { Settings } from '../settings/settings.js';
import type { Size } from '../types.js';
import { cameraAxes, type Framing } from './framing.js';

/**
 * The near plane, as a fraction of the model's radius, or of the target's distance if that is less.
 */
const NEAR = 1e-3;
/** Half the depth range of an orthographic camera, in model radii. */
const ORTHO_HALF_DEPTH = 16;

export interface Camera {
  viewFromWorld: Float64Array;
  clipFromWorld: Float64Array;
  /** Its position (w = 1), or the direction to it if it is orthographic (w = 0). */
  eye: Vector4;
  /** The height of the view volume where clip-space w is 1. */
  viewHeight: number;
}

function viewMatrix(eye: Vector3, target: Vector3): Float64Array {
  const { right, up, back } = cameraAxes(toVector3(vec3d.subtract(eye, target)));
  const rotation = mat4d.transpose([...right, 0, ...up, 0, ...back, 0, 0, 0, 0, 1]);
  return mat4d.translate(rotation, vec3d.negate(eye));
}

export function createCamera(
  space: Space,
  framing: Framing,
  { fov, ortho }: Settings,
  size: Size,
): Camera {
  const eye = toShaderSpace(space, framing.camera);
  const target = toShaderSpace(space, framing.target);
  const viewFromWorld = viewMatrix(eye, target);
  const aspect = size.width / size.height;
  const centerDistance = -viewFromWorld[14];

  if (ortho === undefined) {
    const radians = (fov * Math.PI) / 180;
    const near = NEAR * Math.min(1, vec3d.distance(eye, target) || 1);
    const projection = mat4d.perspectiveReverseZ(radians, aspect, near);
    const clipFromWorld = mat4d.multiply(projection, viewFromWorld);
    return {
      viewFromWorld,
      clipFromWorld,
      eye: [...eye, 1],
      viewHeight: 2 * Math.tan(radians / 2),
    };
  }

  const viewHeight = ortho / space.radius;
  const x = (viewHeight * aspect) / 2;
  const y = viewHeight / 2;
  const near = Math.max(0, centerDistance - ORTHO_HALF_DEPTH);
  const projection = mat4d.ortho(-x, x, -y, y, near + 2 * ORTHO_HALF_DEPTH, near);
  const clipFromWorld = mat4d.multiply(projection, viewFromWorld);
  const back: Vector3 = [viewFromWorld[2], viewFromWorld[6], viewFromWorld[10]];
  return { viewFromWorld, clipFromWorld, eye: [...back, 0], viewHeight };
}

/** The same camera, seeing only pixel (x, y) of an image of `size`. */
export function zoomToPixel(camera: Camera, x: number, y: number, { width, height }: Size): Camera {
  const zoom = mat4d.scale(mat4d.translation([width - 2 * x - 1, 2 * y + 1 - height, 0]), [
    width,
    height,
    1,
  ]);
  return { ...camera, clipFromWorld: mat4d.multiply(zoom, camera.clipFromWorld) };
}
