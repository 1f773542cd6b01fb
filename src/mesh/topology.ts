import { bucketBy } from './buckets.js';
import { FanWriter, type Fans } from './fans.js';
import { sequence } from './geometry.js';
import { collectWedges, TANGLED, writeSimpleFans } from './simple-fans.js';
import { Tangle, type Grouping } from './tangled-fans.js';
import type { Welding } from './weld.js';

/** Which triangles each output vertex takes its frame from. Fans name points, not vertices. */
export interface Topology {
  fans: Fans;
  fanOfVertex: Int32Array;
  /** The output vertex of each corner. */
  indices: Uint32Array<ArrayBuffer>;
  /** The input vertex of each output vertex. */
  remap: Uint32Array<ArrayBuffer>;
}

export interface TopologyInput {
  welding: Welding;
  /** The input vertex of each corner. It is changed in place, and returned. */
  indices: Uint32Array<ArrayBuffer>;
  /** The point of each corner. */
  corners: Uint32Array;
  triangleKinds: Uint8Array;
  grouping: Grouping;
}

/** The point of each corner. */
export function cornerPoints({ pointOf, pointCount }: Welding, indices: Uint32Array): Uint32Array {
  if (pointCount === pointOf.length) return indices;
  const corners = new Uint32Array(indices.length);
  for (let corner = 0; corner < corners.length; corner++)
    corners[corner] = pointOf[indices[corner]];
  return corners;
}

/** Sorts the triangles round each point into fans, and splits vertices that lie in several. */
export function buildTopology({
  welding,
  indices,
  corners,
  triangleKinds,
  grouping,
}: TopologyInput): Topology {
  const { pointCount, pointOf } = welding;
  const writer = new FanWriter(pointCount, corners.length + pointCount);
  const fanOfPoint = writeSimpleFans(collectWedges(corners, triangleKinds, pointCount), writer);
  const fanOfVertex = new Int32Array(pointOf.length);
  for (let vertex = 0; vertex < pointOf.length; vertex++)
    fanOfVertex[vertex] = fanOfPoint[pointOf[vertex]];
  if (writer.count === pointCount) {
    return { fans: writer.finish(), fanOfVertex, indices, remap: sequence(pointOf.length) };
  }

  const tangle = new Tangle(
    tangledCorners(corners, fanOfPoint),
    corners,
    triangleKinds,
    pointCount,
  );
  writer.reserve(tangle.list.length, tangle.list.length * 2);
  const fanOfWedge = grouping(tangle, writer);

  // A vertex that no triangle uses takes a fan of its point.
  fanOfWedge.forEach((fan, wedge) => (fanOfPoint[tangle.point(wedge)] = fan));
  const split = splitVertices(indices, fanOfVertex, tangle.list, fanOfWedge, writer.count);
  for (let vertex = 0; vertex < pointOf.length; vertex++) {
    if (split.fanOfVertex[vertex] === TANGLED)
      split.fanOfVertex[vertex] = fanOfPoint[pointOf[vertex]];
  }
  return { fans: writer.finish(), indices, ...split };
}

function tangledCorners(corners: Uint32Array, fanOfPoint: Int32Array): Int32Array {
  const list = new Int32Array(corners.length);
  let count = 0;
  for (let corner = 0; corner < corners.length; corner++) {
    if (fanOfPoint[corners[corner]] === TANGLED) list[count++] = corner;
  }
  return list.subarray(0, count);
}

/** Gives each vertex to the first fan that uses it, and a copy to each later one. */
function splitVertices(
  indices: Uint32Array,
  fanOfInput: Int32Array,
  cornerOfWedge: Int32Array,
  fanOfWedge: Int32Array,
  fanCount: number,
): Pick<Topology, 'fanOfVertex' | 'remap'> {
  let vertexCount = fanOfInput.length;
  const fanOfVertex = new Int32Array(vertexCount + fanOfWedge.length);
  fanOfVertex.set(fanOfInput);
  const remap = sequence(fanOfVertex.length);
  const newestCopy = sequence(vertexCount);

  // Fan by fan, so that a vertex's newest copy is the only one that could fit.
  for (const wedge of bucketBy(fanOfWedge.length, fanCount, (item) => fanOfWedge[item]).items) {
    const corner = cornerOfWedge[wedge];
    const input = indices[corner];
    const owner = fanOfVertex[newestCopy[input]];
    if (owner !== TANGLED && owner !== fanOfWedge[wedge]) {
      newestCopy[input] = vertexCount;
      remap[vertexCount++] = input;
    }
    indices[corner] = newestCopy[input];
    fanOfVertex[newestCopy[input]] = fanOfWedge[wedge];
  }
  return { fanOfVertex: fanOfVertex.subarray(0, vertexCount), remap: remap.slice(0, vertexCount) };
}
