// Makes clips smaller. Exporters key every joint's every property, and each such
// channel costs far more in JSON than in keys.
import type { Channel } from '../../scene/animation/clips.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Scene } from '../../scene/scene.js';

/**
 * The share of its size by which a constant channel varies. Rounding gives the first. Baked constraints
 * and IK give the second to a bone's length and scale, which is under a pixel.
 */
const NOISE = { rounding: 1e-5, bone: 2e-3 };

/**
 * A constant channel becomes one key. It goes altogether only if no clip ever moves that property,
 * since some players leave a joint where the last clip put it.
 *
 * @param isLossy Whether a bone that stretches too little to see counts as constant.
 */
export function withCompactClips(scene: Scene, isLossy: boolean): Scene {
  const { nodes, clips, skins = [] } = scene;
  if (!nodes || !clips) return scene;
  const joints = new Set<number | undefined>(skins.flatMap((skin) => skin.joints));
  const staysAt = (channel: Channel, value: ArrayLike<number>) => {
    const { node, property, values, interpolation } = channel;
    // A root's translation is a place and no length, so a small share of it may be a long way.
    const isBone = joints.has(node) && joints.has(nodes[node].parent) && property !== 'rotation';
    const size = Math.max(...Array.from(value, Math.abs));
    const tolerance = size * (isLossy && isBone ? NOISE.bone : NOISE.rounding);
    const isNear = (key: number, i: number) => Math.abs(key - value[i % value.length]) <= tolerance;
    return interpolation !== 'cubic' && values.every(isNear);
  };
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
