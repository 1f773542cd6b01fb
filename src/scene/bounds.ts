import { vec3d } from 'wgpu-matrix';
import { getOrAdd } from './cache.js';
import type { Instance, Primitive, Scene, Vector3 } from './scene.js';

/** A box in world space. */
export interface Bounds {
  min: Vector3;
  max: Vector3;
  /** The distance from the box's centre to the farthest vertex, for framing round models tightly. */
  reach?: number;
}

type Visit = (x: number, y: number, z: number) => void;

/** 1 for each vertex that a triangle uses. Primitives often share an array that holds more. */
function usedVertices({ positions, indices }: Primitive): Uint8Array {
  const used = new Uint8Array(positions.length / 3);
  for (let corner = 0; corner < indices.length; corner++) used[indices[corner]] = 1;
  return used;
}

function visitVertices(
  { primitive, transform: m }: Instance,
  used: Uint8Array,
  visit: Visit,
): void {
  const { positions } = primitive;
  for (let vertex = 0; vertex < used.length; vertex++) {
    if (!used[vertex]) continue;
    const x = positions[vertex * 3];
    const y = positions[vertex * 3 + 1];
    const z = positions[vertex * 3 + 2];
    visit(
      m[0] * x + m[4] * y + m[8] * z + m[12],
      m[1] * x + m[5] * y + m[9] * z + m[13],
      m[2] * x + m[6] * y + m[10] * z + m[14],
    );
  }
}

/** Returns a function that visits, in world space, each vertex that a triangle uses. */
export function vertexVisitor(instances: Instance[]): (visit: Visit) => void {
  const used = new Map<Primitive, Uint8Array>();
  return (visit) => {
    for (const instance of instances) {
      const { primitive } = instance;
      visitVertices(
        instance,
        getOrAdd(used, primitive, () => usedVertices(primitive)),
        visit,
      );
    }
  };
}

/** The box around the vertices that triangles use. A unit box if there are none. */
export function sceneBounds({ instances }: Pick<Scene, 'instances'>): Bounds {
  const visitAll = vertexVisitor(instances);
  const min: Vector3 = [Infinity, Infinity, Infinity];
  const max: Vector3 = [-Infinity, -Infinity, -Infinity];
  function include(axis: number, value: number): void {
    if (value < min[axis]) min[axis] = value;
    if (value > max[axis]) max[axis] = value;
  }
  visitAll((x, y, z) => {
    include(0, x);
    include(1, y);
    include(2, z);
  });
  if (!(min[0] <= max[0])) return { min: [-1, -1, -1], max: [1, 1, 1] };

  const [cx, cy, cz] = boundingSphere({ min, max }).center;
  let farthest = 0;
  visitAll(
    (x, y, z) => (farthest = Math.max(farthest, (x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2)),
  );
  return { min, max, reach: Math.sqrt(farthest) || undefined };
}

/** The sphere around a box. Its radius is never zero. */
export function boundingSphere({ min, max }: Bounds): { center: Vector3; radius: number } {
  const [x, y, z] = vec3d.midpoint(min, max);
  return { center: [x, y, z], radius: vec3d.distance(min, max) / 2 || 1 };
}
