// Keyframe animation, interpolated as in appendix C of the glTF 2.0 specification.
import { quatd } from 'wgpu-matrix';
import type { SceneNode } from './nodes.js';

export interface Clip {
  name: string;
  /** The time of its last keyframe, in seconds. */
  duration: number;
  channels: Channel[];
}

/** The keyframes of one property of one node. */
export interface Channel {
  /** An index into `Scene.nodes`. */
  node: number;
  property: 'translation' | 'rotation' | 'scale' | 'weights';
  interpolation: 'step' | 'linear' | 'cubic';
  /** In seconds, in order. There is at least one. */
  times: Float32Array;
  /** The property at each keyframe. A cubic keyframe is an in-tangent, a value and an out-tangent. */
  values: Float32Array;
}

/** The last keyframe at or before `time`, or else the first. */
function keyframeAt(times: Float32Array, time: number): number {
  let low = 0;
  let high = times.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

function interpolate({ property, interpolation, times, values }: Channel, time: number): number[] {
  const isCubic = interpolation === 'cubic';
  const stride = values.length / times.length;
  const size = isCubic ? stride / 3 : stride;
  /** @param part −1 for the in-tangent, 0 for the value, 1 for the out-tangent. */
  const read = (key: number, part = 0) => {
    const start = key * stride + (isCubic ? (part + 1) * size : 0);
    return [...values.subarray(start, start + size)];
  };
  const key = keyframeAt(times, time);
  const from = read(key);
  if (interpolation === 'step' || time <= times[key] || key === times.length - 1) return from;

  const to = read(key + 1);
  const span = times[key + 1] - times[key];
  const t = (time - times[key]) / span;
  if (isCubic) {
    // A Hermite spline. Its tangents are stored per second, so they scale by the span.
    const outTangent = read(key, 1);
    const inTangent = read(key + 1, -1);
    return from.map(
      (value, i) =>
        value +
        t * t * (3 - 2 * t) * (to[i] - value) +
        span * t * (1 - t) * ((1 - t) * outTangent[i] - t * inTangent[i]),
    );
  }
  if (property === 'rotation') return [...quatd.slerp(from, to, t)];
  return from.map((value, i) => value + t * (to[i] - value));
}

/** A channel's value at `time`. Outside its keyframes, the nearest one holds. */
export function sampleChannel(channel: Channel, time: number): number[] {
  const value = interpolate(channel, time);
  return channel.property === 'rotation' ? [...quatd.normalize(value)] : value;
}

/** A copy of the nodes as a clip has them at `time`, in seconds. */
export function sampleClip(nodes: readonly SceneNode[], clip: Clip, time: number): SceneNode[] {
  const posed = [...nodes];
  for (const channel of clip.channels) {
    const { node, property } = channel;
    posed[node] = { ...posed[node], [property]: sampleChannel(channel, time) };
    if (property !== 'weights') delete posed[node].matrix;
  }
  return posed;
}
