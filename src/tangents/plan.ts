// What the CPU works out about a mesh, once: which triangles each vertex gathers from.
import { sequence, type Geometry } from '../mesh/geometry.js';
import { groupByEdges, groupByHandedness } from '../mesh/tangled-fans.js';
import { buildTopology, cornerPoints, type Topology } from '../mesh/topology.js';
import { classifyTriangles, MIRRORED, UPRIGHT } from '../mesh/triangle-kinds.js';
import { weldSmooth } from '../mesh/weld-smooth.js';
import { keepApart, weld, type WeldedPoints, type Welding } from '../mesh/weld.js';
import type { Probe } from './probe.js';
import type { TangentMethod } from './types.js';

export interface Plan<W extends Welding = Welding> extends Topology {
  welding: W;
}

const copyOfIndices = ({ indices, positions }: Geometry) =>
  indices ? new Uint32Array(indices) : sequence(positions.length / 3);

export function planTangents(
  geometry: Geometry,
  method: TangentMethod,
  probe: Probe,
): Plan<WeldedPoints> {
  const isMikkTSpace = method === 'mikktspace';
  // The other methods trust the indices, as three.js does, where there are any.
  const welding = probe.stage('weld', () =>
    (isMikkTSpace || !geometry.indices ? weld : keepApart)(geometry),
  );
  return probe.stage('adjacency', () => {
    const indices = copyOfIndices(geometry);
    const corners = cornerPoints(welding, indices);
    const triangleKinds = classifyTriangles(welding.points, corners, !isMikkTSpace);
    const grouping = isMikkTSpace ? groupByEdges : groupByHandedness;
    return { welding, ...buildTopology({ welding, indices, corners, triangleKinds, grouping }) };
  });
}

/** One fan for each smooth point. No vertex splits. */
export function planNormals(geometry: Geometry): Plan {
  const welding = weldSmooth(geometry);
  const indices = copyOfIndices(geometry);
  const corners = cornerPoints(welding, indices);
  const triangleKinds = new Uint8Array(indices.length / 3).fill(
    windsClockwise(geometry, indices) ? MIRRORED : UPRIGHT,
  );
  return {
    welding,
    ...buildTopology({ welding, indices, corners, triangleKinds, grouping: groupByHandedness }),
  };
}

/** Whether the mesh's normals, on the whole, point out of its triangles' clockwise sides. */
function windsClockwise({ positions, normals }: Geometry, indices: Uint32Array): boolean {
  let agreement = 0;
  for (let corner = 0; corner < indices.length; corner += 3) {
    const a = indices[corner] * 3;
    const b = indices[corner + 1] * 3;
    const c = indices[corner + 2] * 3;
    for (let x = 0; x < 3; x++) {
      const y = (x + 1) % 3;
      const z = (x + 2) % 3;
      const faceNormal =
        (positions[b + y] - positions[a + y]) * (positions[c + z] - positions[a + z]) -
        (positions[b + z] - positions[a + z]) * (positions[c + y] - positions[a + y]);
      agreement += faceNormal * normals[a + x];
    }
  }
  return agreement < 0;
}
