// The CPU's part of the GPU engine: which triangles each vertex gathers from.
import { dotAt } from '../../mesh/triangles.js';
import { weldNearby } from '../../mesh/weld.js';
import { sequence, type Geometry } from '../../scene/geometry.js';
import type { Probe } from '../profile/probe.js';
import { loadIndices, loadMesh, readSplits, type Splits } from '../topology/load-mesh.js';
import { OUTPUT, type TopologyModule } from '../topology/module.js';
import type { TangentMethod } from '../types.js';
import { throwInvalidValue } from '../validate.js';
import { RingWriter, type Rings } from './rings.js';

/** Position, normal and UV, as at the start of an interleaved vertex. */
export const WELDED_FLOATS = 8;

export interface Plan {
  /** They name welded vertices. In scratch memory, until the next mesh. */
  rings: Rings;
  /** The fan of each output vertex. Absent when each has its own, under its own number. */
  fanOfVertex?: Uint32Array;
}

export interface TangentPlan extends Plan {
  /** In the module's memory, until the next mesh. */
  weldedVertices: Float32Array;
  splits?: Splits;
}

/** `geometry` has passed `validateLayout` under `name`. */
export function planTangents(
  module: TopologyModule,
  geometry: Geometry,
  name: string,
  method: TangentMethod,
  probe: Probe,
): TangentPlan {
  if (!probe.stage('weld', () => loadMesh(module, geometry, method)))
    throwInvalidValue(geometry, name);
  return probe.stage('adjacency', () => {
    const rings = collectRings(module, () => {
      if (!module.exports.findFans()) throwInvalidValue(geometry, name);
    });
    const weldedCount = module.read(OUTPUT.weldedCount);
    const first = module.read(OUTPUT.vertices) / 4;
    const outputCount = geometry.positions.length / 3 + module.read(OUTPUT.copyCount);
    return {
      rings,
      fanOfVertex:
        weldedCount < outputCount
          ? module.wordsAt(module.read(OUTPUT.fanOfVertex), outputCount).slice()
          : undefined,
      weldedVertices: module.floats.subarray(first, first + weldedCount * WELDED_FLOATS),
      splits: readSplits(module),
    };
  });
}

/** One fan for each set of input vertices that share a smooth normal. No vertex splits. */
export function planNormals(module: TopologyModule, geometry: Geometry): Required<Plan> {
  const { weldedCount, weldRemap } = weldSmooth(geometry);
  loadIndices(module, geometry, 'summed', false);
  module.words.set(weldRemap, module.exports.useWelding(weldedCount) >>> 2);
  const rings = collectRings(module, () =>
    module.exports.findUniformFans(windsClockwise(geometry)),
  );
  return { rings, fanOfVertex: weldRemap };
}

/** The cosine of 1°, within which two normals count as one. */
const SAME_NORMAL = 0.99985;

/** Merges vertices that are nearly equal in position and normal, and numbers what is left from 0. */
function weldSmooth({ positions, normals }: Geometry) {
  const lengthOf = (vertex: number) => Math.sqrt(dotAt(normals, vertex, normals, vertex));
  const weldRemap = weldNearby(positions, {
    matches: (a, b) =>
      dotAt(normals, a, normals, b) > SAME_NORMAL * lengthOf(a) * lengthOf(b) ||
      lengthOf(a) + lengthOf(b) === 0,
  });
  let weldedCount = 0;
  weldRemap.forEach((first, vertex) => {
    weldRemap[vertex] = first === vertex ? weldedCount++ : weldRemap[first];
  });
  return { weldedCount, weldRemap };
}

function collectRings(module: TopologyModule, findFans: () => void): Rings {
  const writer = new RingWriter('rings');
  module.onRings = (records, slots) => writer.add(records, slots);
  try {
    findFans();
  } finally {
    module.onRings = undefined;
  }
  return writer.finish();
}

/** Whether the mesh's normals, on the whole, point out of its triangles' clockwise sides. */
function windsClockwise(geometry: Geometry): boolean {
  const { positions, normals, indices = sequence(positions.length / 3) } = geometry;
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
