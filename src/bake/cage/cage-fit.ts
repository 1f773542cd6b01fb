// Measures how far the high mesh lies above and below each low triangle, to choose the extrusion and
// the ray length, and which way it faces.
//
// It runs closest-point queries from the high mesh to the low one. Rays from the low mesh would
// stop at the first surface, and miss floating detail above it, such as a bolt.
import { vec3d } from 'wgpu-matrix';
import { dotAt } from '../../mesh/triangles.js';
import type { Instance } from '../../scene/scene.js';
import { areaVector, interpolate, type BakeSpace } from '../bake-space.js';
import { NearestPoint } from '../../mesh/bvh/nearest-point.js';
import { makeUnit } from './ray-directions.js';
import { forEachSamplePoint } from './sample-points.js';

/** Distances are in bake space. */
export interface CageFit {
  /**
   * For each low triangle, the greatest distance of the high points that are nearest to it, over it
   * and under it. It is −1 where there are none.
   */
  above: Float32Array;
  below: Float32Array;
  /** For each low triangle, the extrusion that raises the cage by 1 over all of it. */
  slant: Float32Array;
  /** For each high instance, the `VOTE` flags of each triangle. One that was not sampled has 0. */
  votes: Uint8Array[];
}

/** What a sample point says about the way that its triangle faces. */
export const VOTE = {
  agrees: 1,
  /** It faces against the nearest low triangle. */
  opposes: 2,
  isAbove: 4,
  /** It opposes, but another surface at the same place agrees. */
  isCovered: 8,
} as const;

/** How far from the low mesh the high one is looked for. */
const SEARCH_RADIUS = 1;

/** A triangle within this cosine of edge-on to the rays does not vote. */
const MIN_FACING = 0.3;

/**
 * The minimum cosine between a point's offset and the ray direction. Below it, the point lies
 * beside an open border of the low mesh, not over it, and is ignored.
 */
const MIN_ALIGNMENT = 0.5;

/** So that a knife edge cannot inflate the cage without limit. */
const MAX_SLANT = 3;

function cageSlants(positions: Float32Array, directions: Float32Array): Float32Array {
  const face = new Float64Array(3);
  return new Float32Array(positions.length / 9).map((_, triangle) => {
    makeUnit(areaVector(positions, triangle, face));
    const height = (corner: number) => Math.abs(dotAt(face, 0, directions, triangle * 3 + corner));
    return Math.min(MAX_SLANT, 1 / Math.min(height(0), height(1), height(2)));
  });
}

/** Where on the low mesh there are high points that face its way: a 4×4 grid of bits a triangle. */
class Coverage {
  /** With fewer points than this, the grid is too sparse, and the whole triangle counts. */
  static readonly #MIN_POINTS = 64;
  readonly #cells: Uint16Array;
  readonly #counts: Uint32Array;

  static cellOf = ({ b, c }: NearestPoint) =>
    1 << (Math.floor(b * 3.999) * 4 + Math.floor(c * 3.999));

  constructor(triangleCount: number) {
    this.#cells = new Uint16Array(triangleCount);
    this.#counts = new Uint32Array(triangleCount);
  }

  add(triangle: number, cell: number): void {
    this.#cells[triangle] |= cell;
    this.#counts[triangle]++;
  }

  has(triangle: number, cell: number): boolean {
    const isSparse = this.#counts[triangle] < Coverage.#MIN_POINTS;
    return (this.#cells[triangle] & (isSparse ? 0xffff : cell)) !== 0;
  }
}

/** @param maxVertices About how many of the high mesh's vertices to look at. */
export function fitCage(
  low: { positions: Float32Array; directions: Float32Array },
  high: Instance[],
  space: BakeSpace,
  maxVertices: number,
): CageFit {
  const slant = cageSlants(low.positions, low.directions);
  const [above, below] = [0, 1].map(() => new Float32Array(slant.length).fill(-1));
  const votes = high.map(({ primitive }) => new Uint8Array(primitive.indices.length / 3));
  const coverage = new Coverage(slant.length);
  const opposing: [part: number, triangle: number, lowTriangle: number, cell: number][] = [];

  const nearest = new NearestPoint(low.positions);
  const direction = new Float64Array(3);
  const alongRay = () =>
    vec3d.dot(
      nearest.offset,
      makeUnit(interpolate(low.directions, nearest.triangle, nearest.b, nearest.c, direction)),
    );
  const distancesOn = (along: number) => (along > 0 ? above : below);

  forEachSamplePoint(high, space, maxVertices, ({ part, triangle, position, face }) => {
    // Early out: most points lie over the previous one's triangle, within what is known of it.
    nearest.onLastTriangle(position);
    const isKnown =
      nearest.isInside &&
      vec3d.length(nearest.offset) <= distancesOn(alongRay())[nearest.triangle] &&
      vec3d.dot(face, direction) > 0;
    if (!isKnown && !nearest.find(position, SEARCH_RADIUS)) return;
    const along = alongRay();
    const distance = vec3d.length(nearest.offset);
    if (Math.abs(along) < MIN_ALIGNMENT * distance - 1e-6) return;
    const distances = distancesOn(along);
    distances[nearest.triangle] = Math.max(distances[nearest.triangle], distance);

    const facing = vec3d.dot(makeUnit(face), direction);
    if (Math.abs(facing) < MIN_FACING) return;
    votes[part][triangle] =
      (facing > 0 ? VOTE.agrees : VOTE.opposes) | (along > 0 ? VOTE.isAbove : 0);
    if (facing > 0) coverage.add(nearest.triangle, Coverage.cellOf(nearest));
    else opposing.push([part, triangle, nearest.triangle, Coverage.cellOf(nearest)]);
  });
  for (const [part, triangle, lowTriangle, cell] of opposing)
    if (coverage.has(lowTriangle, cell)) votes[part][triangle] |= VOTE.isCovered;
  return { above, below, slant, votes };
}
