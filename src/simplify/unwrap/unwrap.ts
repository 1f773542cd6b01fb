// Gives a mesh UVs that do not overlap: it is cut into charts (segment.ts), which are flattened
// (flatten.ts) and packed (pack.ts).
import { pairHalfEdges } from '../../mesh/edges.js';
import { groupBy } from '../../mesh/group-by.js';
import { labelShells } from '../../mesh/pieces.js';
import { facesOf, gather, pickTriangles, splitSpatially, type Mesh } from '../../mesh/triangles.js';
import { formatCount } from '../../scene/format-number.js';
import { remapAttribute, sequence } from '../../scene/geometry.js';
import { InputError } from '../../scene/input-error.js';
import type { Progress } from '../progress.js';
import { aligned, overlapsItself, type Chart } from './charts.js';
import { flatten } from './flatten.js';
import { packCharts } from './pack.js';
import { segment } from './segment.js';

export interface UnwrapOptions {
  /** What messages call the mesh. */
  name: string;
  /** The side of the map, which decides the gaps between charts. */
  size: number;
  /** Whether to cut between a half-edge and its twin. */
  isSeam?: (edge: number, twin: number) => boolean;
  /** The relative texels per unit of length for a chart's triangles. By default all are equal. */
  densityOf?: (triangles: Uint32Array) => number;
}

export interface Unwrapping {
  /** For each corner. */
  uvs: Float32Array;
  /** For each half-edge, from `pairHalfEdges`. */
  twins: Int32Array;
  charts: number;
}

/** Flattens some triangles. Where that fails they are halved, down to single triangles if need be. */
function chartsOf(mesh: Mesh, triangles: Uint32Array): Chart[] {
  const corners = pickTriangles(mesh.indices, triangles);
  const slots = new Map<number, number>();
  for (const vertex of corners) if (!slots.has(vertex)) slots.set(vertex, slots.size);
  const indices = corners.map((vertex) => slots.get(vertex) ?? 0);
  const twins = pairHalfEdges(indices, slots.size);
  const { labels, count } = labelShells(twins);
  if (count > 1)
    return groupBy(triangles.length, count, (i) => labels[i])
      .lists()
      .flatMap((shell) => chartsOf(mesh, gather(triangles, shell)));

  const positions = remapAttribute(mesh.positions, 3, Uint32Array.from(slots.keys()));
  const outline = sequence(indices.length).filter((edge) => twins[edge] < 0);
  const chart = { triangles, indices, outline, uvs: flatten({ positions, indices }) };
  if (triangles.length === 1 || (outline.length > 0 && !overlapsItself(chart))) return [chart];
  return splitSpatially(mesh, triangles, triangles.length - 1).flatMap((half) =>
    chartsOf(mesh, half),
  );
}

/** @param mesh Welded: triangles are neighbours only if they share indices. */
export async function unwrap(
  mesh: Mesh,
  { name, size, isSeam, densityOf }: UnwrapOptions,
  progress: Progress,
): Promise<Unwrapping> {
  const faces = facesOf(mesh);
  const twins = pairHalfEdges(mesh.indices, mesh.positions.length / 3, faces.normals);
  const { labels, count } = segment(mesh, faces, twins, isSeam);
  const charts = [];
  for (const [i, region] of groupBy(labels.length, count, (t) => labels[t])
    .lists()
    .entries()) {
    await progress.reach(0.3 + (0.3 * i) / count);
    for (const chart of chartsOf(mesh, region))
      charts.push(aligned(chart, densityOf?.(chart.triangles) ?? 1));
  }

  const packed = await packCharts(charts, size, progress.span(0.6, 1));
  if (!packed)
    throw new InputError(
      name,
      `its ${formatCount(charts.length)} UV charts do not fit in a map of ${size}×${size}; use a larger size or fewer triangles`,
    );
  const uvs = new Float32Array(mesh.indices.length * 2);
  for (const chart of packed)
    chart.indices.forEach((vertex, corner) => {
      const at = (chart.triangles[Math.floor(corner / 3)] * 3 + (corner % 3)) * 2;
      uvs[at] = chart.uvs[vertex * 2];
      uvs[at + 1] = chart.uvs[vertex * 2 + 1];
    });
  return { uvs, twins, charts: charts.length };
}
