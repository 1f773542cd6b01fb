// Converts a normal map between spaces. Every conversion goes through object space.
import { vec3d } from 'wgpu-matrix';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { Primitive } from '../../scene/scene.js';
import { normalMapAxes } from '../../scene/uv-sets.js';
import { blankLike, lengthOf, NormalTexels } from '../texels.js';
import { mapSurface, texelUnder, type MapSurface } from '../uv/map-surface.js';
import { SurfaceFrame } from '../uv/surface-frame.js';
import type { TexelVisitor } from '../uv/uv-layout.js';
import type { Axes } from './axes.js';
import { visitIslands } from './visit-islands.js';

/** Transforms vectors in place, at the barycentric coordinates (1 − b − c, b, c) of a triangle. */
export interface Space {
  toObject(vector: Float64Array, triangle: number, b: number, c: number): void;
  fromObject(vector: Float64Array, triangle: number, b: number, c: number): void;
}

export function objectSpace(axes: Axes): Space {
  const before = new Float64Array(3);
  return {
    toObject(vector) {
      vec3d.copy(vector, before);
      for (let i = 0; i < 3; i++) vector[axes[i].axis] = axes[i].sign * before[i];
    },
    fromObject(vector) {
      vec3d.copy(vector, before);
      for (let i = 0; i < 3; i++) vector[i] = axes[i].sign * before[axes[i].axis];
    },
  };
}

/** Multiplies x and y by a 2×2 matrix, given by columns. */
function transformXy(vector: Float64Array, matrix: number[]): void {
  const x = vector[0];
  vector[0] = matrix[0] * x + matrix[2] * vector[1];
  vector[1] = matrix[1] * x + matrix[3] * vector[1];
}

/**
 * The space that the renderer reads the primitives' normal map in. They must have tangents.
 *
 * @param scaled Includes each material's `normalScale`.
 */
export function tangentSpace(primitives: readonly Primitive[], scaled: boolean): Space {
  const surface = mapSurface(primitives);
  const frame = new SurfaceFrame(surface);
  const matrices = primitives.map(({ material }) => {
    const [a, b, c, d] = normalMapAxes(material.normalMap);
    const scale = (scaled && material.normalScale) || 1;
    // The axes are orthonormal, so their inverse is their transpose.
    return {
      toFrame: [a, b, c, d].map((x) => x * scale),
      toMap: [a, c, b, d].map((x) => x / scale),
    };
  });
  return {
    toObject(vector, triangle, b, c) {
      transformXy(vector, matrices[surface.primitiveOf[triangle]].toFrame);
      frame.moveTo(triangle, b, c).fromTangentSpace(vector);
    },
    fromObject(vector, triangle, b, c) {
      frame.moveTo(triangle, b, c).toTangentSpace(vector);
      transformXy(vector, matrices[surface.primitiveOf[triangle]].toMap);
    },
  };
}

export interface SpaceChange {
  surface: MapSurface;
  from: Space;
  to: Space;
  /** The triangles, from the one that wins where they overlap. Default: the mesh's order. */
  order?: Uint32Array;
}

function convertVector(
  { from, to }: SpaceChange,
  vector: Float64Array,
  triangle: number,
  b: number,
  c: number,
) {
  from.toObject(vector, triangle, b, c);
  to.fromObject(vector, triangle, b, c);
  return vector;
}

const CONFLICT_COSINE = Math.cos((10 * Math.PI) / 180);

/**
 * The fraction of triangles with a UV overlap conflict: the texel at the centroid was converted for
 * another triangle, and is over 10° from what this one needs.
 */
function conflictFraction(source: Bitmap, result: Bitmap, change: SpaceChange): number {
  const { indices } = change.surface;
  const before = new NormalTexels(source);
  const after = new NormalTexels(result);
  let conflicts = 0;
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const texel = texelUnder(source, change.surface, triangle, 1 / 3, 1 / 3);
    if (result.data[texel * 4 + 3] === 0) continue;
    const wanted = convertVector(change, before.read(texel), triangle, 1 / 3, 1 / 3);
    if (vec3d.dot(wanted, after.read(texel)) < CONFLICT_COSINE * lengthOf(wanted)) conflicts++;
  }
  return conflicts / (indices.length / 3);
}

/** Converts the UV islands of `map`. Texels outside the `covered` mask are left blank. */
export function changeSpace(map: Bitmap, change: SpaceChange) {
  const result = blankLike(map);
  const source = new NormalTexels(map);
  const target = new NormalTexels(result);
  const convert: TexelVisitor = (texel, triangle, b, c) => {
    target.writeUnit(texel, convertVector(change, source.read(texel), triangle, b, c));
    result.data[texel * 4 + 3] = map.data[texel * 4 + 3];
  };
  const { covered, overlapping } = visitIslands(map, change.surface, convert, change.order);
  return {
    result,
    covered,
    // An object-space map says nothing of the twins that it was not baked for.
    conflicts: overlapping > 0 && !change.order ? conflictFraction(map, result, change) : 0,
  };
}
