// Cuts a piece of a mesh into charts and flattens them, with xatlas.
import type { Atlas, ChartOptions } from 'watlas';
import { startCodec } from '../../formats/codec.js';
import { groupBy } from '../../mesh/group-by.js';
import { compact, boxOf, pickTriangles, type Mesh } from '../../mesh/triangles.js';
import { remapAttribute, triangleOf } from '../../scene/geometry.js';
import type { Chart } from './charts.js';

export interface Xatlas {
  Atlas: new () => Atlas;
}

/** xatlas has absolute tolerances, so every piece is scaled to this size. */
const PIECE_SIZE = 100;
const CHART_OPTIONS: ChartOptions = { maxCost: 4 };

/** Undefined where it cannot run: its bindings need `eval`, which a content security policy may forbid. */
export async function startXatlas(): Promise<Xatlas | undefined> {
  const codec = await import('codec:xatlas');
  return startCodec<Xatlas>(codec).catch(() => undefined);
}

/** Triangles that xatlas gives up on are in no chart. */
export function xatlasCharts({ Atlas }: Xatlas, mesh: Mesh, triangles: Uint32Array): Chart[] {
  const { used, indices } = compact(
    pickTriangles(mesh.indices, triangles),
    mesh.positions.length / 3,
  );
  const positions = remapAttribute(mesh.positions, 3, used);
  const { center, diagonal } = boxOf({ positions, indices });
  const atlas = new Atlas();
  try {
    atlas.addMesh({
      vertexPositionData: positions.map(
        (value, i) => ((value - center[i % 3]) * PIECE_SIZE) / (diagonal || 1),
      ),
      vertexCount: used.length,
      vertexPositionStride: 12,
      indexData: indices,
      indexCount: indices.length,
    });
    // UVs can be read only after packing. Its packing is not used, so it is made as coarse as can be.
    atlas.generate(CHART_OPTIONS, { texelsPerUnit: 0.3, bilinear: false, rotateCharts: false });
    const output = atlas.getMesh(0);
    const corners = new Uint32Array(output.indexCount);
    output.getIndexArray(corners);
    const vertices = Array.from({ length: output.vertexCount }, (_, i) => output.getVertex(i));
    const chartOf = (triangle: number) => vertices[corners[triangle * 3]].chartIndex + 1;
    return groupBy(corners.length / 3, output.chartCount + 1, chartOf)
      .lists()
      .slice(1)
      .map((own) => ({
        triangles: own.map((i) => triangles[i]),
        uvs: Float64Array.from({ length: own.length * 6 }, (_, i) => {
          const corner = i >> 1;
          return vertices[corners[own[triangleOf(corner)] * 3 + (corner % 3)]].uv[i & 1];
        }),
      }));
  } finally {
    atlas.delete();
  }
}
