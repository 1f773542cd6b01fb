// The tangent benchmark's half in the browser, or in Deno. We and the peers take turns on the same meshes.
import { BufferAttribute, BufferGeometry } from 'three';
import * as threePort from 'three/addons/libs/mikktspace.module.js';
import { describeAdapter } from '../../src/gpu/device.js';
import { spreadOf } from '../../src/gpu/timing.js';
import { sequence } from '../../src/scene/geometry.js';
import { createTangentGenerator } from '../../src/tangents/index.js';
import { seamedTorus, shuffled, torus, unweld } from '../../test/meshes.js';
import {
  cornerTangents,
  meshoptTangents,
  missedCorners,
  referenceTangents,
} from '../../test/reference.js';

const SHAPES = {
  grid: (geometry) => geometry,
  seamed: seamedTorus,
  shuffled,
  unindexed: unweld,
};

/** Work is repeated for at least this long, since a browser's clock is coarse. */
const SAMPLE_MILLISECONDS = 10;
/** Frames that are submitted before one wait, which in Deno adds 10 ms however little is left to do. */
const STREAM_FRAMES = 8;
/** The slow peers take seconds for a million triangles, and the reference runs out of memory on ten. */
const MOST_FOR_SLOW_PEERS = 2e6;

function threeTangents({ positions, normals, uvs, indices = sequence(positions.length / 3) }) {
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('normal', new BufferAttribute(normals, 3))
    .setAttribute('uv', new BufferAttribute(uvs, 2))
    .setIndex(new BufferAttribute(indices, 1));
  geometry.computeTangents();
  return { tangents: geometry.attributes.tangent.array, indices };
}

const portTangents = ({ positions, normals, uvs }) =>
  threePort.generateTangents(positions, normals, uvs);

/** The milliseconds that one call takes. */
async function sample(work) {
  const start = performance.now();
  let calls = 0;
  // The clock is read rarely, since reading it costs as much as a tiny mesh does.
  for (let batch = 1; performance.now() - start < SAMPLE_MILLISECONDS || calls === 0; batch *= 2)
    for (let i = 0; i < batch; i++, calls++) await work();
  return (performance.now() - start) / calls;
}

/** Each contender's median milliseconds, after a round that warms up. */
async function takeTurns(contenders, rounds) {
  const samples = {};
  for (let round = -1; round < rounds; round++) {
    for (const [name, work] of Object.entries(contenders)) {
      const time = await sample(work);
      if (round >= 0) (samples[name] ??= []).push(time);
      // Lets the collector finish with one contender's garbage before the next starts.
      await new Promise((resolve) => setTimeout(resolve, Math.min(time, 30)));
    }
  }
  return Object.fromEntries(
    Object.entries(samples).map(([name, times]) => [name, spreadOf(times).median]),
  );
}

/** The times of the two MikkTSpace peers, and how many corners each contender misses it on. */
async function againstReference(generator, geometries) {
  const unindexed = geometries.map(unweld);
  let expected, ported;
  const mikktspace = await sample(() => (expected = unindexed.map(referenceTangents)));
  const port = await sample(() => (ported = unindexed.map(portTangents)));
  const count = (tangents) =>
    unindexed.reduce(
      (sum, geometry, i) => sum + missedCorners(geometry, tangents[i], expected[i]).length,
      0,
    );
  const ours = async (engine) =>
    (await generator.generateBatch(geometries, { uvOrigin: 'bottom-left', engine })).map(
      cornerTangents,
    );
  const missed = {
    cpu: count(await ours('cpu')),
    gpu: count(await ours('gpu')),
    meshoptimizer: count(geometries.map(meshoptTangents)),
    port: count(ported),
    three: count(geometries.map(threeTangents).map(cornerTangents)),
  };
  return { mikktspace, port, missed };
}

/** `generate` runs with default limits. The largest prepared meshes need the adapter's own. */
let generators;
/** Deno panics if a device's adapter is collected. */
let adapter;

export default async function benchmark(
  { given, shape = 'grid', size = 0, copies = 1, rounds, checked, isScene },
  { device },
) {
  const geometries =
    given ??
    Array.from({ length: copies }, () =>
      SHAPES[shape](torus(size, (u, v) => [u, v + 0.2 * u * u])),
    );
  const triangles = geometries.reduce(
    (sum, { indices, positions }) => sum + (indices?.length ?? positions.length / 3) / 3,
    0,
  );
  adapter ??= await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  generators ??= await Promise.all(
    [await adapter.requestDevice(), device].map(createTangentGenerator),
  );
  const [generator, preparer] = generators;
  const merged = await preparer.prepareMerged(geometries);
  const apart = isScene && geometries.length > 1 ? await preparer.prepareBatch(geometries) : [];
  function submit(passes, frames = 1) {
    for (let frame = 0; frame < frames; frame++) {
      const encoder = device.createCommandEncoder();
      for (const pass of passes) pass.encode(encoder);
      device.queue.submit([encoder.finish()]);
    }
    return device.queue.onSubmittedWorkDone();
  }

  const times = await takeTurns(
    {
      meshoptimizer: () => geometries.map(meshoptTangents),
      generate: () => generator.generateBatch(geometries),
      gpu: () => generator.generateBatch(geometries, { engine: 'gpu' }),
      encode: () => submit([merged]),
      ...(isScene && { stream: () => submit([merged], STREAM_FRAMES) }),
      ...(apart.length > 0 && { apart: () => submit(apart) }),
    },
    rounds,
  );
  if (isScene) times.stream /= STREAM_FRAMES;
  for (const mesh of [merged, ...apart]) mesh.destroy();
  const isChecked = checked && triangles <= MOST_FOR_SLOW_PEERS;
  return {
    adapter: describeAdapter(device),
    runtime: navigator.userAgent.match(/(Chrome|Deno)\/\d+/)[0].replace('/', ' '),
    triangles,
    ...times,
    ...(isChecked ? await againstReference(generator, geometries) : {}),
  };
}
