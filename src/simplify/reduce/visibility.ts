// Measures how well each triangle can be seen from outside, by casting rays from it to the sky.
import { MeshTracer, SOLID } from '../../mesh/bvh/mesh-tracer.js';
import { groupBy } from '../../mesh/group-by.js';
import { pickTriangles, sum } from '../../mesh/triangles.js';
import { remapAttribute } from '../../scene/geometry.js';
import { allMaterials } from '../../scene/materials/variants.js';
import { isOpaque } from '../model/material-groups.js';
import { noise } from '../noise.js';
import { poolSamples, type PlacedMesh } from './placed-mesh.js';
import { randomPoint } from './samples.js';

/** Every triangle gets one ray a side, and this many more are shared out by area. */
const AREA_RAYS = 30_000;
/** A triangle that is still unseen gets this many times more, before it is taken to be hidden. */
const SEARCH_FACTOR = 12;
/** Rays start this far above the surface, in pixels: well above float32 rounding. */
export const RAY_OFFSET = 2e-3;
/** What is hidden in a deforming body's rest pose may show in another, so it counts as this exposed. */
const MIN_DEFORMING = 0.3;

export interface Visibility {
  /** For each triangle, the share of directions from which its front is seen, by projected area. */
  front: Float32Array;
  /** The same for its back, if it is double-sided. */
  back: Float32Array;
  /** For each point, whether any ray escaped from a triangle at it. */
  isSeen: Uint8Array;
}

/** For each triangle, a value of `SOLID`: the sides from which it hides things under every variant. */
export function opaqueSides({ work, vertices, areas }: PlacedMesh): Uint8Array {
  const ofPart = work.surface.parts.map(({ primitive }) => {
    const materials = allMaterials(primitive);
    if (!materials.every(isOpaque)) return SOLID.neither;
    return materials.every(({ doubleSided }) => doubleSided) ? SOLID.both : SOLID.front;
  });
  const { partOf } = work.surface;
  return new Uint8Array(areas.length).map((_, i) => ofPart[partOf[work.sources[vertices[i * 3]]]]);
}

/** A tracer for rays that run from a surface towards the viewer, and so meet the back of what hides it. */
export function occlusionTracer(
  positions: Float32Array,
  indices: Uint32Array | undefined,
  sides: Uint8Array,
): MeshTracer {
  const solidSides = sides.map((side) => (side === SOLID.front ? SOLID.back : side));
  return new MeshTracer(positions, { indices, solidSides });
}

class SkyRays {
  readonly #mesh: PlacedMesh;
  readonly #tracer: MeshTracer;
  readonly #origin = new Float64Array(3);
  readonly #direction = new Float64Array(3);
  #seed = 0;

  constructor(mesh: PlacedMesh, tracer: MeshTracer) {
    this.#mesh = mesh;
    this.#tracer = tracer;
  }

  /**
   * Whether a ray from a random point of the triangle escapes.
   *
   * @param side 1 for the front, and −1 for the back.
   * @param spread 1 for a cosine-weighted direction, and 0 for the normal.
   */
  escapes(triangle: number, side: number, spread = 1): boolean {
    const origin = this.#origin;
    const direction = this.#direction;
    const seed = (this.#seed += 4);
    randomPoint(this.#mesh, triangle, seed, origin);
    // The normal plus a uniform unit vector is cosine-weighted.
    const z = noise(seed + 2);
    const angle = Math.PI * noise(seed + 3);
    direction[0] = Math.sqrt(1 - z * z) * Math.cos(angle);
    direction[1] = Math.sqrt(1 - z * z) * Math.sin(angle);
    direction[2] = z;
    for (let axis = 0; axis < 3; axis++) {
      const normal = side * this.#mesh.normals[triangle * 3 + axis];
      origin[axis] += RAY_OFFSET * normal;
      direction[axis] = normal + spread * direction[axis];
    }
    return !this.#tracer.isBlocked(origin, direction);
  }
}

/** The whole mesh as something that hides. Its tracer is built on first use. */
export interface Occluders {
  /** From `opaqueSides`. */
  sides: Uint8Array;
  tracer: () => MeshTracer;
}

function tracerOfSome(
  mesh: PlacedMesh,
  { sides, tracer }: Occluders,
  triangles: Uint32Array,
): MeshTracer {
  if (triangles.length === sides.length) return tracer();
  const corners = pickTriangles(mesh.indices, triangles);
  const ownSides = new Uint8Array(triangles.length).map((_, i) => sides[triangles[i]]);
  return occlusionTracer(remapAttribute(mesh.positions, 3, corners), undefined, ownSides);
}

/** Only its own body hides a triangle, since any other may move away. */
export function measureVisibility(mesh: PlacedMesh, occluders: Occluders): Visibility {
  const { work, vertices, indices, areas, bodyOf } = mesh;
  const raysPerArea = AREA_RAYS / (sum(areas) || 1);
  const rays = areas.map((area) => (area > 0 ? 1 + Math.floor(area * raysPerArea) : 0));
  const front = new Float32Array(areas.length);
  const back = new Float32Array(areas.length);
  const isSeen = new Uint8Array(mesh.positions.length / 3);
  const showsBack = work.surface.parts.map(({ primitive }) =>
    allMaterials(primitive).some(({ doubleSided }) => doubleSided),
  );
  const hasBack = (triangle: number) =>
    showsBack[work.surface.partOf[work.sources[vertices[triangle * 3]]]];
  function markSeen(triangle: number): void {
    for (let at = triangle * 3; at < triangle * 3 + 3; at++) isSeen[indices[at]] = 1;
  }

  const { bodies } = work.surface;
  const byBody = groupBy(areas.length, bodies.length, (triangle) => bodyOf[triangle]);
  bodies.forEach(({ deforms }, body) => {
    const triangles = byBody.of(body);
    if (triangles.length === 0) return;
    const sky = new SkyRays(mesh, tracerOfSome(mesh, occluders, triangles));
    for (const triangle of triangles) {
      for (let i = 0; i < rays[triangle]; i++) {
        if (sky.escapes(triangle, 1)) front[triangle]++;
        if (hasBack(triangle) && sky.escapes(triangle, -1)) back[triangle]++;
      }
      if (deforms) front[triangle] = Math.max(front[triangle], MIN_DEFORMING * rays[triangle]);
      if (front[triangle] + back[triangle] > 0) markSeen(triangle);
    }
    for (const triangle of triangles) {
      const at = triangle * 3;
      if (isSeen[indices[at]] || isSeen[indices[at + 1]] || isSeen[indices[at + 2]]) continue;
      const count = SEARCH_FACTOR * rays[triangle];
      const step = hasBack(triangle) ? -1 : 1;
      // The first rays follow the normal, which leads out of a drilled hole.
      for (let i = 0, side = 1; i < count; i++, side *= step) {
        if (!sky.escapes(triangle, side, i < 2 ? 0 : 1)) continue;
        (side > 0 ? front : back)[triangle] = 1 / SEARCH_FACTOR;
        markSeen(triangle);
        break;
      }
    }
  });
  poolSamples(mesh, rays, front, back);
  return { front, back, isSeen };
}
