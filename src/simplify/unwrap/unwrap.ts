// Gives a mesh UVs that do not overlap and are evenly dense.
//
// xatlas cannot be interrupted, and its time grows faster than the mesh. So it gets one bounded,
// manifold piece at a time, and between pieces the time limit and the abort signal are checked.
import { formatCount } from '../../scene/format-number.js';
import { triangleOf } from '../../scene/geometry.js';
import { InputError } from '../../scene/input-error.js';
import { pairHalfEdges } from '../../mesh/edges.js';
import { groupBy } from '../../mesh/group-by.js';
import { labelShells } from '../../mesh/pieces.js';
import {
  dotAt,
  facesOf,
  splitSpatially,
  sum,
  type Faces,
  type Mesh,
} from '../../mesh/triangles.js';
import { DEFAULT_UNWRAP_SECONDS } from '../options.js';
import type { Progress } from '../progress.js';
import { aligned, cornerArea, withTrueScale, type Chart } from './charts.js';
import { packCharts } from './pack.js';
import { projectedCharts } from './projection.js';
import { startXatlas, xatlasCharts } from './xatlas.js';

const MAX_PIECE = 2500;
/** Faces that meet at over 70° are in different pieces, unless they also join some other way. */
const CREASE_COSINE = 0.34;
/** A chart is rejected if over `share` of its area is folded, or has under `density` of its due UV area. */
const DISTORTION = { share: 0.03, density: 0.2 };

export interface UnwrapOptions {
  /** What messages call the mesh. */
  name: string;
  /** The side of the map, which decides the gaps between charts. */
  size: number;
  /** Seconds. */
  timeLimit?: number;
  /** Whether to cut between a half-edge and its twin. */
  isSeam?: (edge: number, twin: number) => boolean;
}

export interface Unwrapping {
  /** For each corner. */
  uvs: Float32Array;
  /** For each half-edge, from `pairHalfEdges`. */
  twins: Int32Array;
  charts: number;
  warnings: string[];
}

function isDistorted({ triangles, uvs }: Chart, { areas }: Faces): boolean {
  const own = Array.from(triangles, (triangle) => areas[triangle]);
  const poor = own.filter((area, i) => -cornerArea(uvs, i) < DISTORTION.density * area);
  return sum(poor) > DISTORTION.share * sum(own);
}

/** @param mesh Welded: triangles are neighbours only if they share indices. */
export async function unwrap(
  mesh: Mesh,
  options: UnwrapOptions,
  progress: Progress,
): Promise<Unwrapping> {
  const { name, size, timeLimit = DEFAULT_UNWRAP_SECONDS, isSeam } = options;
  const faces = facesOf(mesh);
  const { normals, areas } = faces;
  const twins = pairHalfEdges(mesh.indices, mesh.positions.length / 3, normals);
  if (isSeam)
    twins.forEach(
      (twin, edge) => twin >= 0 && isSeam(edge, twin) && (twins[edge] = twins[twin] = -1),
    );
  const patches = labelShells(
    twins,
    (edge) => dotAt(normals, triangleOf(edge), normals, triangleOf(twins[edge])) > CREASE_COSINE,
  );
  const pieces = groupBy(areas.length, patches.count, (triangle) => patches.labels[triangle])
    .lists()
    .flatMap((patch) => splitSpatially(mesh, patch, MAX_PIECE))
    .sort((a, b) => b.length - a.length);

  const charts: Chart[] = [];
  const warnings: string[] = [];
  const isCharted = new Uint8Array(areas.length);
  const deadline = performance.now() + timeLimit * 1000;
  let xatlas = await startXatlas();
  if (!xatlas)
    warnings.push(
      `${name}: xatlas cannot run here, so the UV charts are projected, and there are more of them`,
    );
  let done = 0;
  for (const piece of pieces) {
    // A piece of one or two triangles is as good projected.
    if (!xatlas || piece.length <= 2) break;
    if (performance.now() >= deadline) {
      warnings.push(
        `${name}: unwrapping took its limit of ${timeLimit} s, so ${formatCount(areas.length - done)} triangles got projected UV charts, of which there are more`,
      );
      break;
    }
    await progress.reach((0.8 * done) / areas.length);
    done += piece.length;
    try {
      for (const raw of xatlasCharts(xatlas, mesh, piece)) {
        const chart = withTrueScale(mesh, raw);
        if (!chart || isDistorted(chart, faces)) continue;
        charts.push(chart);
        for (const triangle of chart.triangles) isCharted[triangle] = 1;
      }
    } catch {
      // An instance that has trapped is in an unknown state. The piece is projected below.
      xatlas = await startXatlas();
    }
  }
  const left = [...isCharted.keys()].filter((triangle) => !isCharted[triangle]);
  for (const chart of projectedCharts(mesh, faces, twins, left))
    charts.push(withTrueScale(mesh, chart) ?? chart);

  const packed = await packCharts(charts.map(aligned), size, progress.span(0.8, 1));
  if (!packed)
    throw new InputError(
      name,
      `its ${formatCount(charts.length)} UV charts do not fit in a map of ${size}×${size}; use a larger size or fewer triangles`,
    );
  const uvs = new Float32Array(mesh.indices.length * 2);
  for (const chart of packed)
    chart.triangles.forEach((triangle, i) =>
      uvs.set(chart.uvs.subarray(i * 6, i * 6 + 6), triangle * 6),
    );
  return { uvs, twins, charts: charts.length, warnings };
}
