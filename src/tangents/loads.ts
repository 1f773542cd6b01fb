// A load is what one dispatch takes. Small meshes share a load, and a large one is cut into several.
import { copyFans, fanCount, FanWriter, type Fans } from '../mesh/fans.js';
import { POINT_FLOATS } from '../mesh/weld.js';

export interface Load {
  points: Float32Array;
  fans: Fans;
}

const POINT_BYTES = POINT_FLOATS * 4;
const TANGENT_BYTES = 16;

/** Above this, a mesh costs more to copy into a shared load than to dispatch alone. */
const SHARED_LOAD_BYTES = 1 << 20;

/** The size of a load's largest buffer. */
function bytesOf({ points, fans }: Load): number {
  return Math.max(points.byteLength, fans.rings.byteLength, (fanCount(fans) + 1) * TANGENT_BYTES);
}

/** The same fans in the same order, in loads whose buffers are at most `maxBytes` each. */
export function* packLoads(meshes: Iterable<Load>, maxBytes: number): Generator<Load> {
  let waiting: Load[] = [];
  let waitingBytes = 0;
  for (const mesh of meshes) {
    const bytes = bytesOf(mesh);
    if (waitingBytes > 0 && waitingBytes + bytes > Math.min(SHARED_LOAD_BYTES, maxBytes)) {
      yield merge(waiting);
      waiting = [];
      waitingBytes = 0;
    }
    if (bytes > maxBytes) {
      yield* cut(mesh, maxBytes);
    } else if (fanCount(mesh.fans) > 0) {
      waiting.push(mesh);
      waitingBytes += bytes;
    }
  }
  if (waitingBytes > 0) yield merge(waiting);
}

function merge(loads: Load[]): Load {
  if (loads.length === 1) return loads[0];
  const total = (size: (load: Load) => number) => loads.reduce((sum, load) => sum + size(load), 0);
  const points = new Float32Array(total((load) => load.points.length));
  const writer = new FanWriter(
    total((load) => fanCount(load.fans)),
    total((load) => load.fans.rings.length),
  );
  let firstPoint = 0;
  for (const load of loads) {
    points.set(load.points, firstPoint * POINT_FLOATS);
    copyFans(writer, load.fans, 0, fanCount(load.fans), (point) => firstPoint + point);
    firstPoint += load.points.length / POINT_FLOATS;
  }
  return { points, fans: writer.finish() };
}

/** Runs of fans, each with a copy of just the points that it names. */
function* cut({ points, fans }: Load, maxBytes: number): Generator<Load> {
  const maxPoints = Math.floor(maxBytes / POINT_BYTES);
  // A run names at most one point for each fan and each ring entry.
  const namedBefore = (fan: number) => fan + fans.headers[fan * 2 + 1];
  // Where each point was last copied to, counting through all runs, so that it needs no clearing.
  const copiedTo = new Int32Array(points.length / POINT_FLOATS).fill(-1);
  let copied = 0;

  for (let first = 0, end = 0; first < fanCount(fans); first = end) {
    while (end < fanCount(fans) && namedBefore(end + 1) - namedBefore(first) <= maxPoints) end++;
    if (end === first) {
      throw new RangeError(
        `over ${maxPoints} triangles meet at one vertex, which is more than this device can bind`,
      );
    }
    const named = namedBefore(end) - namedBefore(first);
    const runPoints = new Float32Array(named * POINT_FLOATS);
    const writer = new FanWriter(end - first, named);
    const runStart = copied;
    copyFans(writer, fans, first, end, (point) => {
      if (copiedTo[point] < runStart) {
        const at = (copied - runStart) * POINT_FLOATS;
        for (let i = 0; i < POINT_FLOATS; i++) runPoints[at + i] = points[point * POINT_FLOATS + i];
        copiedTo[point] = copied++;
      }
      return copiedTo[point] - runStart;
    });
    yield {
      points: runPoints.subarray(0, (copied - runStart) * POINT_FLOATS),
      fans: writer.finish(),
    };
  }
}
