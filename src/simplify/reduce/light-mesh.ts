// The result of the collapses, in the placed mesh's space, and its way back to a work mesh.
import { mat4d } from 'wgpu-matrix';
import { groupBy } from '../../mesh/group-by.js';
import { compact, gather, pickTriangles, transformPoint, type Mesh } from '../../mesh/triangles.js';
import { weldEqual } from '../../mesh/weld.js';
import { remapAttribute, sequence, triangleOf } from '../../scene/geometry.js';
import type { CollapsibleMesh } from './collapsible-mesh.js';
import { rewind, type PlacedMesh } from './placed-mesh.js';
import { TriangleSearch } from './triangle-search.js';
import { MAX_WEDGES, type Channel, type Weights } from './weights.js';
import { gatherVertices, groupAt, partAt, type Blend, type WorkMesh } from './work-mesh.js';

/** A further vertex at a point is worth this share of what the last collapse cost, as it takes fewer bytes. */
const VERTEX_COST = 0.3;
/** Normals more than 65° apart are never merged, since their mean would suit neither side. */
const MAX_MERGED_DISTANCE = 1.1;

export interface LightAttribute {
  channel: Channel;
  /** For each corner, an element of `values`. */
  wedges: Uint32Array;
  values: Float32Array;
}

export interface LightMesh extends Mesh {
  /** For each triangle, the heavy one that it began as. */
  origins: Uint32Array;
  /** For each heavy point, the light one that absorbed it, or −1 if that is gone. */
  pointOf: Int32Array;
  isPinned: Uint8Array;
  /** Motion is left out, as it only guides the collapses. */
  attributes: LightAttribute[];
}

/** Merges, in place, the wedges at a point that differ too little to be worth a vertex each. */
function mergeSimilar(
  { channel, wedges, values }: LightAttribute,
  weights: Float32Array,
  { positions, indices }: Mesh,
  maxError: number,
): void {
  const { size } = channel;
  const pointOf = new Uint32Array(weights.length);
  wedges.forEach((wedge, corner) => (pointOf[wedge] = indices[corner]));
  const { starts, items } = groupBy(
    weights.length,
    positions.length / 3,
    (wedge) => pointOf[wedge],
  );
  const remap = sequence(weights.length);
  items.forEach((wedge, at) => {
    let least = maxError;
    for (let i = Math.max(starts[pointOf[wedge]], at - MAX_WEDGES); i < at; i++) {
      const other = remap[items[i]];
      let squared = 0;
      for (let k = 0; k < size; k++)
        squared += (values[wedge * size + k] - values[other * size + k]) ** 2;
      const error = (squared * weights[wedge] * weights[other]) / (weights[wedge] + weights[other]);
      if (squared > MAX_MERGED_DISTANCE ** 2 || !(error < least)) continue;
      least = error;
      remap[wedge] = other;
    }
    const into = remap[wedge];
    if (into === wedge) return;
    weights[into] += weights[wedge];
    for (let k = 0; k < size; k++)
      values[into * size + k] +=
        ((values[wedge * size + k] - values[into * size + k]) * weights[wedge]) / weights[into];
  });
  wedges.set(gather(remap, wedges));
}

export function extractMesh(
  collapsed: CollapsibleMesh,
  heavy: PlacedMesh,
  { channels }: Weights,
): LightMesh {
  const origins = sequence(heavy.areas.length).filter(
    (triangle) => collapsed.drawnCopies(triangle) > 0,
  );
  const pointCount = heavy.positions.length / 3;
  const { used, indices } = compact(pickTriangles(collapsed.indices, origins), pointCount);
  const positions = remapAttribute(collapsed.positions, 3, used);
  const pointOf = new Int32Array(pointCount).fill(-1);
  used.forEach((point, slot) => (pointOf[point] = slot));
  const isPinned = new Uint8Array(used.length);
  for (let point = 0; point < pointCount; point++) {
    pointOf[point] = pointOf[collapsed.survivorOf(point)];
    if (heavy.isPinned[point] && pointOf[point] >= 0) isPinned[pointOf[point]] = 1;
  }

  const attributes = channels.flatMap((channel, i) => {
    if (channel.kind === 'motion') return [];
    const { size } = channel;
    const own = compact(
      pickTriangles(collapsed.wedges[i].ofCorner, origins),
      heavy.work.sources.length,
    );
    const values = new Float32Array(own.used.length * size);
    own.indices.forEach((wedge, corner) => {
      for (let k = 0; k < size; k++)
        values[wedge * size + k] = collapsed.wedges[i].valueAt(
          own.used[wedge],
          k,
          positions,
          indices[corner],
        );
    });
    const attribute = { channel, wedges: own.indices, values };
    const { records, stride } = collapsed.wedges[i];
    const weights = Float32Array.from(own.used, (wedge) => records[wedge * stride]);
    if (channel.kind !== 'uv')
      mergeSimilar(attribute, weights, { positions, indices }, VERTEX_COST * collapsed.recentCost);
    return attribute;
  });
  return { positions, indices, origins, pointOf, isPinned, attributes };
}

/**
 * For each vertex, the heavy vertices around the closest point to it, among the triangles that its point
 * has absorbed. All copies of a point in one body get the same, so that seams deform alike.
 */
function blendsOf(
  light: LightMesh,
  heavy: PlacedMesh,
  result: WorkMesh,
  lightPoints: Uint32Array,
): Blend[][] {
  const { pointOf, positions } = light;
  // Key 0 is for the corners whose point is gone.
  const absorbed = groupBy(
    heavy.indices.length,
    positions.length / 3 + 1,
    (corner) => pointOf[heavy.indices[corner]] + 1,
  );
  const search = new TriangleSearch(heavy);
  return Array.from(lightPoints, (point, vertex) => {
    const { body } = partAt(result, vertex);
    search.reset();
    for (const corner of absorbed.of(point + 1))
      if (heavy.bodyOf[triangleOf(corner)] === body)
        search.consider(
          triangleOf(corner),
          positions[point * 3],
          positions[point * 3 + 1],
          positions[point * 3 + 2],
        );
    if (search.triangle < 0) return [{ source: result.sources[vertex], share: 1 }];
    return Array.from(search.barycentrics, (share, i) => ({
      source: heavy.work.sources[heavy.vertices[search.triangle * 3 + i]],
      share,
    }));
  });
}

/** For each light point, the mean `Weights.detail` over the area that it has absorbed. */
function detailOf(
  { pointOf, positions }: LightMesh,
  heavy: PlacedMesh,
  { detail }: Weights,
): Float32Array {
  const sums = new Float32Array(positions.length / 3);
  const areas = new Float32Array(sums.length);
  heavy.indices.forEach((point, corner) => {
    if (pointOf[point] < 0) return;
    sums[pointOf[point]] += detail[triangleOf(corner)];
    areas[pointOf[point]] += heavy.areas[triangleOf(corner)];
  });
  return sums.map((total, point) => total / areas[point] || 0);
}

/** Splits the points into vertices again, and moves each back to its body's space. */
export function toWorkMesh(light: LightMesh, heavy: PlacedMesh, weights: Weights): WorkMesh {
  const { work, matrices } = heavy;
  const bodyOf = gather(heavy.bodyOf, light.origins);
  const heavyVertices = pickTriangles(heavy.vertices, light.origins);
  const groupIds = new Map([...new Set(work.groupOfPart)].map((group, i) => [group, i]));
  const bodies = light.indices.map((_, corner) => bodyOf[triangleOf(corner)]);
  const groups = heavyVertices.map(
    (_, corner) => groupIds.get(groupAt(work, heavyVertices[corner - (corner % 3)])) ?? 0,
  );
  const points = weldEqual(bodies, 1, light.indices);
  const remap = light.attributes.reduce(
    (within, { wedges }) => weldEqual(wedges, 1, within),
    weldEqual(groups, 1, points),
  );
  const { used: corners, indices } = compact(remap, remap.length);
  rewind(indices, bodyOf, matrices);

  const result = {
    ...gatherVertices(work, gather(heavyVertices, corners)),
    indices,
    points: gather(points, corners),
  };
  const lightPoints = gather(light.indices, corners);
  const inverses = matrices.map((matrix) => mat4d.inverse(matrix));
  corners.forEach((corner, vertex) => {
    transformPoint(
      inverses[bodies[corner]],
      light.positions,
      lightPoints[vertex],
      result.positions,
      vertex,
    );
    for (const { channel, wedges, values } of light.attributes)
      for (let i = 0; i < channel.size; i++)
        result.attributes[vertex * work.layout.stride + channel.column + i] =
          values[wedges[corner] * channel.size + i];
  });
  return {
    ...result,
    detail: remapAttribute(detailOf(light, heavy, weights), 1, lightPoints),
    blends: work.surface.motion && blendsOf(light, heavy, result, lightPoints),
  };
}
