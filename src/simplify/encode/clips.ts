// Makes clips smaller without changing them. Exporters key every joint's every property, and each such
// channel costs far more in JSON than in keys.
import type { Channel } from '../../scene/animation/clips.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Scene } from '../../scene/scene.js';

/** Exporters' rounding makes a constant channel vary by about this share of its size. */
const TOLERANCE = 1e-5;

function staysAt({ values, interpolation }: Channel, value: ArrayLike<number>): boolean {
  const size = Math.max(...Array.from(value, Math.abs));
  const isNear = (key: number, i: number) =>
    Math.abs(key - value[i % value.length]) <= TOLERANCE * size;
  return interpolation !== 'cubic' && values.every(isNear);
}

/**
 * A constant channel becomes one key. It goes altogether only if no clip ever moves that property,
 * since some players leave a joint where the last clip put it.
 */
export function withCompactClips(scene: Scene): Scene {
  const { nodes, clips } = scene;
  if (!nodes || !clips) return scene;
  const targetOf = ({ node, property }: Channel) => `${node} ${property}`;
  const isAtRest = (channel: Channel) =>
    staysAt(channel, nodes[channel.node][channel.property] ?? [0]);
  const moved = new Set(
    clips.flatMap(({ channels }) => channels.filter((each) => !isAtRest(each)).map(targetOf)),
  );
  // Equal arrays become one, which the writer then stores once.
  const arrays = new Map<string, Float32Array>();
  const shared = (kind: string, array: Float32Array) =>
    getOrAdd(arrays, kind + array.join(), () => array);

  const compacted = clips.map((clip) => {
    const needed = clip.channels.filter((channel) => moved.has(targetOf(channel)));
    const channels = (needed.length > 0 ? needed : clip.channels.slice(0, 1)).map((channel) => {
      const first = channel.values.slice(0, channel.values.length / channel.times.length);
      const isConstant = staysAt(channel, first);
      return {
        ...channel,
        // The one key lies at the end, which keeps the clip's length.
        times: shared('times', isConstant ? Float32Array.of(clip.duration) : channel.times),
        values: shared(
          channel.property + channel.interpolation,
          isConstant ? first : channel.values,
        ),
      };
    });
    const isWhole = channels.some(({ times }) => times.at(-1) === Math.fround(clip.duration));
    return isWhole ? { ...clip, channels } : clip;
  });
  return { ...scene, clips: compacted };
}
