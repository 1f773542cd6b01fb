import { describeAdapter, type AdapterDescription } from '../../gpu/device.js';
import { checked } from '../../gpu/errors.js';
import { withResources } from '../../gpu/resources.js';
import { completionInterval, PassTimer, spreadOf, type Spread } from '../../gpu/timing.js';
import type { Geometry } from '../../scene/geometry.js';
import { hasCpuEngine } from '../cpu/generate.js';
import { autoEngine, createProbedGenerator } from '../generator.js';
import type { TangentMethod } from '../types.js';
import { Recorder, type Run } from './recorder.js';

export interface ProfileOptions {
  method?: TangentMethod;
  /** Measured runs, after two that warm up. Default 9. */
  runs?: number;
  onProgress?: (fraction: number) => void;
}

/** Times are in milliseconds. */
export interface Stage extends Spread {
  name: string;
  where: 'cpu' | 'gpu';
  clock: 'wall' | 'timestamp';
}

export interface CallProfile {
  stages: Stage[];
  /** From the call until its work is done, by the wall clock unless `totalIsSum`. */
  total: Spread;
  /** Set if `total` is the sum of the stages, to leave out the wait for `completionInterval`. */
  totalIsSum?: boolean;
  trianglesPerSecond: number;
  /** All GPU buffers that the call needs, which is also their peak. */
  gpuBytes: number;
}

export interface Profile {
  adapter: AdapterDescription;
  method: TangentMethod;
  meshes: number;
  triangles: number;
  vertices: number;
  runs: number;
  /** The engine that `generate` takes by default, for these meshes on this adapter. */
  engine: 'cpu' | 'gpu';
  /** Arrays in, arrays out, for all meshes as one batch, on the GPU engine. */
  generate: CallProfile;
  /** The same on the CPU engine. Absent where WebAssembly is not allowed. */
  generateOnCpu?: CallProfile;
  /** Recomputing the tangents of meshes that are already on the GPU. */
  encode: CallProfile;
  /** Set where the browser reports finished GPU work only this often, as Firefox does. */
  completionInterval?: number;
}

const WARM_UP_RUNS = 2;

/** Times `generate`, on both engines, and `encode` on the meshes, stage by stage. */
export function profileTangents(
  device: GPUDevice,
  geometries: readonly Geometry[],
  options: ProfileOptions = {},
): Promise<Profile> {
  const { method = 'mikktspace', runs = 9, onProgress } = options;
  const total = (count: (geometry: Geometry) => number) =>
    geometries.reduce((sum, geometry) => sum + count(geometry), 0);
  const triangles = total(
    ({ indices, positions }) => (indices?.length ?? positions.length / 3) / 3,
  );
  const vertices = total(({ positions }) => positions.length / 3);

  return withResources(async (resources) => {
    const timer = device.features.has('timestamp-query')
      ? resources.add(new PassTimer(device))
      : undefined;
    const interval = await completionInterval(device);
    const recorder = new Recorder(timer);
    const generator = createProbedGenerator(device, recorder);
    let done = 0;

    const calls = hasCpuEngine() ? 3 : 2;

    async function measure(work: () => Promise<unknown>, usesGpu = true): Promise<CallProfile> {
      const totalIsSum = usesGpu && timer !== undefined && interval !== undefined;
      const recorded: Run[] = [];
      for (let run = -WARM_UP_RUNS; run < runs; run++) {
        const result = await recorder.record(work, usesGpu);
        if (run >= 0) recorded.push(totalIsSum ? withStagesAsTotal(result) : result);
        onProgress?.(++done / (calls * (runs + WARM_UP_RUNS)));
      }
      const summary = summarize(recorded, triangles, Boolean(timer));
      return { ...summary, gpuBytes: recorder.gpuBytes, ...(totalIsSum && { totalIsSum }) };
    }

    const generate = await measure(() => {
      recorder.gpuBytes = 0;
      return generator.generateBatch(geometries, { method, engine: 'gpu' });
    });

    recorder.gpuBytes = 0;
    const generateOnCpu = hasCpuEngine()
      ? await measure(() => generator.generateBatch(geometries, { method, engine: 'cpu' }), false)
      : undefined;

    const merged = resources.add(await generator.prepareMerged(geometries, { method }));
    const submitAll = () => {
      const encoder = device.createCommandEncoder({ label: 'profile' });
      merged.encode(encoder);
      device.queue.submit([encoder.finish()]);
    };
    const encode = await measure(() =>
      Promise.all([
        checked(device, 'profiling', () => recorder.stage('record', submitAll)),
        device.queue.onSubmittedWorkDone(),
      ]),
    );
    return {
      adapter: describeAdapter(device),
      method,
      meshes: geometries.length,
      triangles,
      vertices,
      runs,
      engine: autoEngine(),
      generate,
      generateOnCpu,
      encode,
      completionInterval: interval,
    };
  });
}

function withStagesAsTotal(run: Run): Run {
  const times = [...run.cpu.values(), ...run.gpu.values()];
  return { ...run, total: times.reduce((sum, time) => sum + time, 0) };
}

function summarize(
  runs: Run[],
  triangles: number,
  hasTimestamps: boolean,
): Omit<CallProfile, 'gpuBytes'> {
  const stagesOn = (where: Stage['where'], clock: Stage['clock']): Stage[] =>
    [...runs[0][where].keys()].map((name) => ({
      name,
      where,
      clock,
      ...spreadOf(runs.map((run) => run[where].get(name) ?? 0)),
    }));
  const stages = stagesOn('cpu', 'wall');
  const readback = stages.findIndex((stage) => stage.name === 'readback');
  stages.splice(
    readback < 0 ? stages.length : readback,
    0,
    ...stagesOn('gpu', hasTimestamps ? 'timestamp' : 'wall'),
  );
  const total = spreadOf(runs.map((run) => run.total));
  return {
    stages,
    total,
    trianglesPerSecond: total.median > 0 ? (triangles / total.median) * 1000 : 0,
  };
}
