// Arrays in, arrays out.
import { createBuffer, maxBindingBytes } from '../gpu/buffers.js';
import { assertDeviceAlive, checked } from '../gpu/errors.js';
import type { Kernel } from '../gpu/kernel.js';
import { withResources, type Resources } from '../gpu/resources.js';
import { fanCount } from '../mesh/fans.js';
import type { Geometry } from '../mesh/geometry.js';
import type { Topology } from '../mesh/topology.js';
import type { Kernels } from './kernels.js';
import { packLoads, type Load } from './loads.js';
import { planTangents } from './plan.js';
import type { Probe } from './probe.js';
import type { TangentOptions, TangentResult } from './types.js';

const TASK = 'generating tangents';

/** A mesh whose fans' tangents are on their way back. */
type Pending = Omit<Topology, 'fans'> & { fanCount: number };

export async function generate(
  kernels: Kernels,
  geometries: readonly Geometry[],
  options: Required<TangentOptions>,
  probe: Probe,
): Promise<TangentResult[]> {
  const { device } = kernels;
  const kernel = await kernels.tangentsToList(options);
  const pending: Pending[] = [];

  function* planAll(): Generator<Load> {
    for (const geometry of geometries) {
      const { welding, fans, ...rest } = planTangents(geometry, options.method, probe);
      pending.push({ ...rest, fanCount: fanCount(fans) });
      yield { points: welding.points, fans };
    }
  }

  return withResources(async (resources) => {
    const stagings: GPUBuffer[] = [];
    let mapped: Promise<unknown> | undefined;
    await checked(device, TASK, () => {
      // Each load is submitted at once, so the GPU works on it while the next is planned.
      for (const load of packLoads(planAll(), maxBindingBytes(device))) {
        stagings.push(
          probe.stage('upload', () => submitLoad(device, kernel, load, resources, probe)),
        );
      }
      // Asked for now, so that the mapping and the error check share one round trip.
      mapped = Promise.all(stagings.map((staging) => staging.mapAsync(GPUMapMode.READ)));
      mapped.catch(() => undefined);
    });
    await mapped?.catch((error: Error) => {
      assertDeviceAlive(device, TASK);
      throw new Error(`${TASK}: the GPU gave no result (${error.message})`, { cause: error });
    });
    return probe.stage('readback', () =>
      collect(
        pending,
        stagings.map((staging) => new Int32Array(staging.getMappedRange())),
      ),
    );
  });
}

/** Returns the buffer that will hold the tangent of each fan. */
function submitLoad(
  device: GPUDevice,
  kernel: Kernel,
  { points, fans }: Load,
  resources: Resources,
  probe: Probe,
): GPUBuffer {
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const buffer = (label: string, usage: GPUBufferUsageFlags, contents: number | ArrayBufferView) =>
    probe.buffer(resources.add(createBuffer(device, label, usage, contents)));
  const size = fanCount(fans) * 16;
  const tangents = buffer('fan tangents', STORAGE | COPY_SRC, size);
  const staging = buffer('fan tangents readback', MAP_READ | COPY_DST, size);
  const inputs = [
    buffer('points', STORAGE, points),
    buffer('fan headers', STORAGE, fans.headers),
    buffer('fan rings', STORAGE, fans.rings),
  ];

  const encoder = device.createCommandEncoder({ label: TASK });
  const pass = encoder.beginComputePass({
    label: kernel.label,
    timestampWrites: probe.pass(kernel.label),
  });
  kernel.dispatch(pass, kernel.bind([...inputs, tangents]), fanCount(fans));
  pass.end();
  encoder.copyBufferToBuffer(tangents, 0, staging, 0, size);
  device.queue.submit([encoder.finish()]);
  return staging;
}

/** Hands each vertex its fan's tangent. `parts` hold those of all meshes, end to end. */
function collect(meshes: Pending[], parts: Int32Array[]): TangentResult[] {
  let part = 0;
  let used = 0;
  function take(length: number): Int32Array {
    if (length === 0) return new Int32Array(0);
    if (used === parts[part].length) [part, used] = [part + 1, 0];
    const here = parts[part].subarray(used, used + length);
    used += here.length;
    if (here.length === length) return here;
    const joined = new Int32Array(length);
    joined.set(here);
    for (let filled = here.length; filled < length; filled += used) {
      used = parts[++part].length;
      joined.set(parts[part], filled);
    }
    return joined;
  }
  return meshes.map(({ fanCount, fanOfVertex, indices, remap }) => ({
    tangents: spread(take(fanCount * 4), fanOfVertex),
    indices,
    remap,
  }));
}

function spread(fanTangents: Int32Array, fanOfVertex: Int32Array): Float32Array<ArrayBuffer> {
  const bits = new Int32Array(fanOfVertex.length * 4);
  for (let vertex = 0; vertex < fanOfVertex.length; vertex++) {
    const source = fanOfVertex[vertex] * 4;
    bits[vertex * 4] = fanTangents[source];
    bits[vertex * 4 + 1] = fanTangents[source + 1];
    bits[vertex * 4 + 2] = fanTangents[source + 2];
    bits[vertex * 4 + 3] = fanTangents[source + 3];
  }
  return new Float32Array(bits.buffer);
}
