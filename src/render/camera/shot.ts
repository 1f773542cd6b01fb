// What the automatic camera has to show: a model, or all the poses of one of its clips.
import { sampleClip, type Clip } from '../../scene/animation/clips.js';
import { poseScene } from '../../scene/animation/pose.js';
import { boundingSphere, sceneBounds, vertexVisitor, type Bounds } from '../../scene/bounds.js';
import { getOrAdd, lazy } from '../../scene/cache.js';
import { mapPrimitives, remapPrimitive } from '../../scene/edit.js';
import { sequence } from '../../scene/geometry.js';
import type { Instance, Primitive, Scene, Vector3 } from '../../scene/scene.js';

export interface Shot {
  bounds: Bounds;
  /** A few hundred of the outermost vertices, which stand in for the convex hull. */
  outline: () => Vector3[];
}

/** Cells across each face of the cube that directions are sorted by. */
const CELLS = 8;
/** A clip is sampled at this many times, with about this many vertices at each. */
const POSES = 24;
const VERTICES_PER_POSE = 2000;

/** The farthest vertex in each direction, as seen from the middle of a box made square. */
function outlineOf(instances: Instance[], bounds: Bounds): Vector3[] {
  const [cx, cy, cz] = boundingSphere(bounds).center;
  const [sx, sy, sz] = bounds.max.map((high, axis) => 1 / (high - bounds.min[axis] || 1));
  const farthest = new Float64Array(6 * CELLS * CELLS);
  const points = new Map<number, Vector3>();
  const cellOf = (face: number, along: number, u: number, v: number) => {
    const scale = (0.499 * CELLS) / Math.abs(along);
    const row = Math.floor(u * scale + CELLS / 2);
    const column = Math.floor(v * scale + CELLS / 2);
    return ((2 * face + Number(along < 0)) * CELLS + row) * CELLS + column;
  };
  vertexVisitor(instances)((px, py, pz) => {
    const x = (px - cx) * sx;
    const y = (py - cy) * sy;
    const z = (pz - cz) * sz;
    const longest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    if (longest === 0) return;
    let cell;
    if (longest === Math.abs(x)) cell = cellOf(0, x, y, z);
    else cell = longest === Math.abs(y) ? cellOf(1, y, x, z) : cellOf(2, z, x, y);
    const distance = x * x + y * y + z * z;
    if (distance <= farthest[cell]) return;
    farthest[cell] = distance;
    points.set(cell, [px, py, pz]);
  });
  return [...points.values()];
}

/** Evenly chosen triangles' worth of a primitive's vertices. */
function thinned(primitive: Primitive, triangles: number): Primitive {
  const { indices, positions } = primitive;
  const count = 3 * triangles;
  if (positions.length / 3 <= count) return primitive;
  const kept = sequence(count).map((i) => indices[Math.floor((i * indices.length) / count)]);
  return remapPrimitive(primitive, kept, sequence(count));
}

function posesOf(scene: Scene, clip: Clip): Instance[] {
  const triangles = Math.max(8, Math.ceil(VERTICES_PER_POSE / 3 / scene.instances.length));
  const thin = mapPrimitives(scene, (primitive) => thinned(primitive, triangles));
  return Array.from({ length: POSES + 1 }, (_, i) => (clip.duration * i) / POSES).flatMap(
    (time) => poseScene(thin, sampleClip(scene.nodes ?? [], clip, time)).instances,
  );
}

const shots = new WeakMap<Scene, Map<number, Shot>>();

/**
 * It is worked out once for a scene and a clip.
 *
 * @param clip An index into `scene.clips`, or −1 for the default pose.
 */
export function shotOf(scene: Scene, clip = -1): Shot {
  const known = shots.get(scene) ?? new Map<number, Shot>();
  shots.set(scene, known);
  return getOrAdd(known, clip, () => {
    const instances = scene.clips?.[clip] ? posesOf(scene, scene.clips[clip]) : scene.instances;
    const bounds = sceneBounds({ instances });
    return { bounds, outline: lazy(() => outlineOf(instances, bounds)) };
  });
}

/** For a scene whose arrays may have changed since it was last drawn. */
export const forgetShots = (scene: Scene): void => void shots.delete(scene);
