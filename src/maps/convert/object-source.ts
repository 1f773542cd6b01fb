// What a conversion from object space has to work out about its source: its axes, and which of the
// triangles that share a texel it was baked for.
import { vec3d } from 'wgpu-matrix';
import { connectedVertices } from '../../mesh/pieces.js';
import { uvArea } from '../../scene/geometry.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { backgroundTest } from '../background.js';
import { NormalTexels, scattered } from '../texels.js';
import { texelUnder, type MapSurface } from '../uv/map-surface.js';
import { SurfaceFrame } from '../uv/surface-frame.js';
import { MODEL_AXES, parseAxes } from './axes.js';
import { bestFit, fitOf, pairNormals } from './fit-axes.js';
import type { Space } from './spaces.js';

const SAMPLE_SIZE = 8192;
/** A mean cosine above this, about 37°, is a map that follows its mesh, however rough. */
const FOLLOWS = 0.8;
/** One below this, about 53°, is not. */
const STRAYS = 0.6;

/**
 * The axes to convert with: those given, or else the model's own unless others clearly fit better.
 * There is a warning whenever the map does not fit what was asked for.
 */
export function sourceAxes(map: Bitmap, surface: MapSurface, given?: string) {
  const isBackground = backgroundTest(map);
  const normals = new NormalTexels(map);
  const texels: number[] = [];
  for (const texel of scattered(map.width * map.height))
    if (!isBackground(texel) && texels.push(texel) === SAMPLE_SIZE) break;
  const stored = texels.map((texel) => vec3d.normalize(normals.read(texel)));
  const pairs = pairNormals(map, surface, texels, stored);
  const axes = given ?? MODEL_AXES;
  const asked = fitOf(pairs, parseAxes(axes));
  const best = bestFit(pairs);
  if (pairs.length === 0) return { axes };

  const meanZ = pairs.reduce((sum, pair) => sum + pair.stored[2], 0) / pairs.length;
  const mayBeTangent = meanZ > FOLLOWS && meanZ > best.cosine - 0.001;
  const tangentHint = mayBeTangent ? ' It may be in tangent space already.' : '';
  if (best.cosine > FOLLOWS && 1 - best.cosine < 0.5 * (1 - asked.cosine) - 0.01) {
    const found = `its normals follow the mesh's in the axes ${best.axes}, not ${axes}`;
    const outcome = given ? 'so the result is likely wrong' : 'so those were used';
    return { axes: given ?? best.axes, warning: `${found}, ${outcome}.${tangentHint}` };
  }
  if (asked.cosine > (mayBeTangent ? FOLLOWS : STRAYS)) return { axes };
  const warning = `its normals do not follow the mesh's in the axes ${axes}, so the result is likely wrong.`;
  return { axes, warning: warning + tangentHint };
}

/** Each triangle's UV island, as the index of one of its vertices. Mirrored halves are apart. */
function islandsOf({ uvs, indices }: MapSurface): Uint32Array {
  const vertexCount = uvs.length / 2;
  // Each vertex has a copy for either UV winding.
  const byWinding = Uint32Array.from(indices, (vertex, corner) => {
    const first = corner - (corner % 3);
    const area = uvArea(uvs, indices[first], indices[first + 1], indices[first + 2]);
    return area < 0 ? vertex + vertexCount : vertex;
  });
  const islands = connectedVertices(byWinding, 2 * vertexCount);
  return new Uint32Array(indices.length / 3).map((_, triangle) => islands[byWinding[3 * triangle]]);
}

/** The barycentric coordinates at which a triangle is compared with the map. */
const PROBES = [
  [1 / 3, 1 / 3],
  [1 / 6, 1 / 6],
  [2 / 3, 1 / 6],
  [1 / 6, 2 / 3],
];

/**
 * The triangles, from those whose normals agree best with the map. An island's mean counts as much
 * as a triangle's own, since beside a mirror plane both twins agree about equally.
 */
export function trianglesByAgreement(map: Bitmap, surface: MapSurface, space: Space): Uint32Array {
  const frame = new SurfaceFrame(surface);
  const normals = new NormalTexels(map);
  const islands = islandsOf(surface);
  const [sums, counts] = [0, 1].map(() => new Float64Array(surface.uvs.length));
  const scores = Float64Array.from(islands, (island, triangle) => {
    let score = 0;
    for (const [b, c] of PROBES) {
      const stored = normals.read(texelUnder(map, surface, triangle, b, c));
      space.toObject(stored, triangle, b, c);
      const { normal } = frame.moveTo(triangle, b, c);
      score += vec3d.dot(stored, normal) / (vec3d.length(normal) * PROBES.length) || 0;
    }
    sums[island] += score;
    counts[island]++;
    return score;
  });
  // Rounding lets twins that agree equally keep their order.
  const ranks = scores.map((score, i) =>
    Math.round(1e4 * (score + sums[islands[i]] / counts[islands[i]])),
  );
  return islands.map((_, i) => i).sort((a, b) => ranks[b] - ranks[a] || a - b);
}
