// The corners of the low parts of one pairing, with the directions and lengths of their rays.
import { sequence } from '../../scene/geometry.js';
import type { Instance } from '../../scene/scene.js';
import { cornerNormals, cornerPositions, type BakeSpace } from '../bake-space.js';
import { creasedNormals } from '../../mesh/creased-normals.js';
import { WELD_TOLERANCE, weldNearby } from '../../mesh/weld.js';
import type { CageFit } from './cage-fit.js';
import { averagedDirections, ownDirections } from './ray-directions.js';

export interface LowCorners {
  positions: Float32Array;
  normals: Float32Array;
  /** The unit vectors along which the cage is extruded. */
  directions: Float32Array;
  /** A position remap. */
  vertices: Uint32Array;
}

/** An edge that bends by more than this is hard, whatever the normals say. */
const HARD_EDGE_DEGREES = 30;

/**
 * A safety factor: the fit samples only some points, and measures to the closest point, not along
 * the rays.
 */
const MARGIN_ABOVE = 1.25;
/** In bake space, where the low mesh's radius is 1. */
export const CLEARANCE = 0.005;

/**
 * Rays turn straight over this many times the high mesh's distance from the low one. A ray at a cube's
 * corner lands √2 times that distance to the side, so any less would fold the projection over.
 */
const FADE_FACTOR = 2;

export function lowCorners(instances: Instance[], space: BakeSpace, ownRays: boolean): LowCorners {
  const positions = cornerPositions(instances, space);
  const normals = ownDirections(positions, cornerNormals(instances));
  const vertices = weldNearby(positions, { tolerance: WELD_TOLERANCE });
  const directions = ownRays ? normals : averagedDirections(positions, normals, vertices);
  return { positions, normals, directions, vertices };
}

/** The extrusion that clears a high mesh which rises this far along the rays. */
export const clearing = (height: number): number => MARGIN_ABOVE * Math.max(0, height) + CLEARANCE;

/** For each corner, the greatest value of the triangles at its vertex and at the vertices next to it. */
function dilated(ofTriangles: Float32Array, vertices: Uint32Array): Float32Array {
  const ofVertices = new Float32Array(vertices.length);
  const spread = (values: Float32Array) =>
    vertices.forEach((vertex, corner) => {
      ofVertices[vertex] = Math.max(ofVertices[vertex], values[Math.floor(corner / 3)]);
    });
  const at = (corner: number) => ofVertices[vertices[corner]];
  spread(ofTriangles);
  spread(ofTriangles.map((_, i) => Math.max(at(i * 3), at(i * 3 + 1), at(i * 3 + 2))));
  return ofVertices.map((_, corner) => at(corner));
}

/** Gives the triangles that no sample point fell on the median of the others. */
function withGapsFilled(values: Float32Array): Float32Array {
  const known = values.filter((value) => value >= 0).sort();
  const median = known.at(known.length >> 1) ?? 0;
  return values.map((value) => (value < 0 ? median : value));
}

/** For each corner, an extrusion that clears the high mesh around it. */
export function localExtrusions({ vertices }: LowCorners, { above, slant }: CageFit): Float32Array {
  const heights = withGapsFilled(above).map((height, triangle) => height * slant[triangle]);
  return dilated(heights, vertices).map(clearing);
}

/** For each corner, the direction that projects without skew, and the distance over which rays turn to it. */
export function straightRays({ positions, vertices }: LowCorners, fit: CageFit): Float32Array {
  const normals = creasedNormals(positions, sequence(vertices.length), vertices, HARD_EDGE_DEGREES);
  const distances = fit.above.map((above, triangle) => Math.max(above, fit.below[triangle]));
  const fades = dilated(withGapsFilled(distances), vertices).map(
    (gap) => FADE_FACTOR * gap + CLEARANCE,
  );
  return withW(normals, fades);
}

/** Interleaves xyz vectors with a fourth value each. */
export function withW(vectors: Float32Array, values: Float32Array): Float32Array {
  return new Float32Array(values.length * 4).map((_, i) =>
    i % 4 === 3 ? values[i >> 2] : vectors[i - (i >> 2)],
  );
}
