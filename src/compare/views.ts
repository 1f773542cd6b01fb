import { vec3d } from 'wgpu-matrix';
import { boundingSphere, sceneBounds } from '../scene/bounds.js';
import type { Scene, Vector3 } from '../scene/scene.js';
import { toVector3 } from '../scene/vector.js';
import type { Space } from '../trace/vertices.js';

/** Room around the reference, so that a simplified copy which bulges a little needs no new frame. */
const MARGIN = 1.05;

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/**
 * Unit vectors towards the cameras: the vertices of an icosahedron. They weigh all orientations
 * of a surface about equally.
 */
export const VIEW_DIRECTIONS: Vector3[] = [0, 1, 2].flatMap((axis) =>
  [GOLDEN_RATIO, -GOLDEN_RATIO].flatMap((long) =>
    [1, -1].map((short) => {
      const vertex = [0, short, long];
      return toVector3(vec3d.normalize(vertex.map((_, i) => vertex[(i + axis) % 3])));
    }),
  ),
);

/** The unit vectors to the right and down in a view, and towards its camera. +Y is up. */
export function viewAxes(eye: Vector3): [right: Vector3, down: Vector3, eye: Vector3] {
  const right = vec3d.normalize(vec3d.cross([0, 1, 0], eye));
  return [toVector3(right), toVector3(vec3d.cross(right, eye)), eye];
}

/** The `views` of wasm/compare/view.ts. */
export const packViews = (directions: Vector3[]): Float32Array =>
  Float32Array.from(directions.flatMap(viewAxes).flatMap((axis) => [...axis, 0]));

function sphereAround(scene: Scene): Space {
  const bounds = sceneBounds(scene);
  const { center, radius } = boundingSphere(bounds);
  return { center, unit: bounds.reach ?? radius };
}

/** The sphere that the views of a reference show. Its radius is the unit. */
export function frameAround(scene: Scene): Space {
  const { center, unit } = sphereAround(scene);
  return { center, unit: unit * MARGIN };
}

/** `frame` itself if it holds the scene, or else the smallest sphere around both. */
export function frameIncluding(frame: Space, scene: Scene): Space {
  const other = sphereAround(scene);
  const distance = vec3d.distance(frame.center, other.center);
  if (distance + other.unit <= frame.unit) return frame;
  if (distance + frame.unit <= other.unit) return other;
  const unit = (distance + frame.unit + other.unit) / 2;
  const center = vec3d.lerp(frame.center, other.center, (unit - frame.unit) / distance);
  return { center: toVector3(center), unit };
}
