// The CPU engine: arrays in, arrays out, on the calling thread. wasm/cpu/ has its arithmetic.
import { sequence, type Geometry } from '../../scene/geometry.js';
import { vDirection, type ResolvedOptions } from '../options.js';
import type { Probe } from '../profile/probe.js';
import { applySplits, loadMesh, readSplits } from '../topology/load-mesh.js';
import {
  OUTPUT,
  webAssemblyBuild,
  type ModuleCache,
  type TopologyModule,
} from '../topology/module.js';
import type { TangentResult } from '../types.js';
import { throwInvalidValue } from '../validate.js';

export const hasCpuEngine = (): boolean => !(webAssemblyBuild() instanceof Error);

/** Throws where WebAssembly is not allowed. */
export function cpuEngine(): ModuleCache {
  const build = webAssemblyBuild();
  if (build instanceof Error) throw build;
  return build;
}

/** The tangent of each output vertex. `geometry` has passed `validateLayout` under `name`. */
export function cpuTangents(
  module: TopologyModule,
  geometry: Geometry,
  name: string,
  options: ResolvedOptions,
  probe: Probe,
): Float32Array<ArrayBuffer> {
  const isValid =
    probe.stage('weld', () => loadMesh(module, geometry, options.method)) &&
    probe.stage('adjacency and tangents', () =>
      module.exports.computeTangents(vDirection(options)),
    );
  if (!isValid) throwInvalidValue(geometry, name);
  const count = geometry.positions.length / 3 + module.read(OUTPUT.copyCount);
  return probe.stage('results', () => readTangents(module, count));
}

export function generateOnCpu(
  module: TopologyModule,
  geometry: Geometry,
  name: string,
  options: ResolvedOptions,
  probe: Probe,
): TangentResult {
  const tangents = cpuTangents(module, geometry, name, options, probe);
  if (!geometry.indices && tangents.length > LAZY_FLOATS) return withLazySequences(tangents);
  const { indices, remap } = probe.stage('results', () =>
    applySplits(geometry, readSplits(module)),
  );
  return { tangents, indices, remap };
}

/** Past this length, `withLazySequences` is cheaper than filling its arrays. */
const LAZY_FLOATS = 4096;

/**
 * The result for unindexed input. Its indices and remap are both 0, 1, 2…, which few callers read and
 * which would take a third of the result's memory, so each is made on first use.
 */
function withLazySequences(tangents: Float32Array<ArrayBuffer>): TangentResult {
  const count = tangents.length / 4;
  let indices: Uint32Array<ArrayBuffer> | undefined;
  let remap: Uint32Array<ArrayBuffer> | undefined;
  return {
    tangents,
    get indices() {
      return (indices ??= sequence(count));
    },
    set indices(values) {
      indices = values;
    },
    get remap() {
      return (remap ??= sequence(count));
    },
    set remap(values) {
      remap = values;
    },
  };
}

/** The most tangents that the module gathers at once: 1 MiB, which stays in cache. */
const GATHERED = 2 ** 16;

function readTangents(module: TopologyModule, count: number): Float32Array<ArrayBuffer> {
  // Copying a view skips the zeroing of a new array.
  if (count <= GATHERED) return new Float32Array(gather(module, 0, count));
  const tangents = new Float32Array(count * 4);
  for (let first = 0; first < count; first += GATHERED)
    tangents.set(gather(module, first, Math.min(GATHERED, count - first)), first * 4);
  return tangents;
}

function gather(module: TopologyModule, first: number, count: number): Float32Array {
  const start = module.exports.gatherTangents(first, count) >>> 2;
  return module.floats.subarray(start, start + count * 4);
}
